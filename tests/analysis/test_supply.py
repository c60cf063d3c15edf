"""Supply indices, against sums done by hand."""

import numpy as np
import pandas as pd
import pytest

from support import analysed, one, write_table

HEADER = "start,duration [min],site,customers,planned,power_kw"


@pytest.fixture(scope="module")
def district(tmp_path_factory):
    folder = tmp_path_factory.mktemp("district")
    log = [
        ("2023-02-01 10:00", 2, "North", 400, "no", 60),
        ("2023-03-01 10:00", 4, "North", 300, "no", 30),
        ("2023-04-01 10:00", 5, "North", 50, "no", 12),
        ("2023-05-01 10:00", 90, "North", 200, "no", 100),
        ("2023-12-31 23:00", 1500, "North", 10, "no", 4),
        ("2023-07-01 10:00", 120, "North", 100, "yes", 50),
        ("2023-08-01 10:00", 30, "South", 600, "no", 200),
    ]
    sites = [("North", 1000, "2023-01-01", "2023-12-31", 10), ("South", 3000, "2023-07-01", "2023-12-31", 2)]
    return analysed(
        folder,
        write_table(folder / "log.csv", HEADER, log),
        write_table(
            folder / "sites.csv", "site,customers_served,observed_from,observed_to,cost_per_kwh", sites
        ),
    )


def indices(workspace, site, scope):
    row = one(workspace, f"from supply_indices where site = '{site}' and scope = '{scope}'")
    return row["saifi"], row["saidi_min"], row["caidi_min"], row["asai"], row["maifi"]


def test_ieee_and_polish_rules(district):
    district.analyse(rules="poland")
    assert indices(district, "North", "unplanned") == pytest.approx(
        (0.56, 34.45, 34.45 / 0.56, 1 - 34.45 / 525_600, 0.4)
    )
    assert indices(district, "North", "unplanned_normal_days")[:2] == pytest.approx((0.55, 19.45))
    district.analyse(rules="ieee")
    assert indices(district, "North", "unplanned") == pytest.approx(
        (0.21, 33, 33 / 0.21, 1 - 33 / 525_600, 0.75)
    )
    assert indices(district, "North", "planned")[:2] == pytest.approx((0.1, 12))


def test_a_part_year_is_labelled_and_not_scaled(district):
    row = one(district, "from supply_indices where site = 'South' and scope = 'unplanned'")
    assert (row["is_part_year"], row["days_observed"]) == (True, 184)
    assert (row["saidi_min"], row["asai"]) == pytest.approx((6, 1 - 6 / (184 * 1440)))


def test_energy_not_supplied_and_its_cost(district):
    row = one(district, "from lost_supply where site is null")
    north, south = 2 + 2 + 1 + 150 + 100, 100
    assert (row["energy_not_supplied_kwh"], row["cost"]) == pytest.approx(
        (north + south, 10 * north + 2 * south)
    )


def test_major_event_days_by_the_beta_method(tmp_path):
    rng = np.random.default_rng(4)
    days = pd.date_range("2016-01-01", "2022-12-31", freq="3D")
    minutes = pd.Series(np.ceil(6 + rng.lognormal(3, 1, len(days))), days)
    minutes[minutes["2022-06"].index[0]] = 1400
    log = [(f"{day:%Y-%m-%d} 00:10", int(length), "North", 100, "no", 1) for day, length in minutes.items()]
    workspace = analysed(
        tmp_path,
        write_table(tmp_path / "log.csv", HEADER, log),
        write_table(tmp_path / "sites.csv", "site,customers_served", [("North", 1000)]),
    )
    saidi = minutes / 10
    history = np.log(saidi["2017":"2021"])
    threshold = np.exp(history.mean() + 2.5 * history.std(ddof=1))
    found = workspace.sql("from major_event_days where site = 'North' and year(day) = 2022 order by day")
    assert found["day"].tolist() == saidi["2022"].index[saidi["2022"] > threshold].tolist()
    assert found["threshold_min"].iloc[0] == pytest.approx(threshold)
    normal = one(
        workspace,
        "from supply_indices where site = 'North' and year = 2022 and scope = 'unplanned_normal_days'",
    )
    assert normal["saidi_min"] == pytest.approx(saidi["2022"][saidi["2022"] <= threshold].sum())
