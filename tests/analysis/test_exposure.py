"""Counts, exposure and indicators, against figures worked out by hand or day by day."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from awaria import AwariaError, Workspace
from support import analysed, one, random_log, write_table

FLEET = "from reliability_indicators where site is null and device_class is null"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    log = write_table(
        folder / "log.csv",
        "start,end,site,device_class,planned,repair_time [h]",
        [
            ("2023-01-10 08:00", "2023-01-10 12:00", "North", "Pump", "no", 1),
            ("2023-03-05 08:00", "2023-03-05 16:00", "North", "Pump", "no", 3),
            ("2023-03-06 08:00", "2023-03-09 08:00", "North", "Pump", "yes", 9),
            ("2023-11-20 00:00", "2023-11-20 10:00", "North", "Cable", "no", 5),
            ("2023-12-01 00:00", "2023-12-01 06:00", "South", "Pump", "no", 2),
        ],
    )
    assets = write_table(
        folder / "assets.csv",
        "site,device_class,quantity,unit",
        [
            ("North", "Pump", 4, "unit"),
            ("North", "Cable", 2500, "m"),
            ("South", "Pump", 2, "unit"),
            ("Quiet", "Pump", 6, "unit"),
        ],
    )
    return analysed(folder, log, assets, bin="month", from_="2023-01-01", to="2023-12-31")


def test_empty_bins_are_zeros_and_months_carry_their_own_exposure(small):
    bins = small.sql("from failure_counts where site = 'North' and device_class = 'Pump' order by bin_start")
    assert bins["failures"].tolist() == [1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    assert bins["exposure"].tolist() == pytest.approx(
        [4 * days / 365 for days in (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)]
    )


def test_indicators(small):
    row = one(small, "from reliability_indicators where site = 'North' and device_class = 'Pump'")
    up_h = (4 * 8760 - 12) / 2
    assert row["rate_per_100_year"] == pytest.approx(50)
    assert row["rate_per_100_year_low"] == pytest.approx(100 * stats.chi2.ppf(0.025, 4) / 2 / 4)
    assert row["rate_per_100_year_high"] == pytest.approx(100 * stats.chi2.ppf(0.975, 6) / 2 / 4)
    assert (row["mtbf_h"], row["mttr_h"]) == pytest.approx((up_h, 6))
    assert row["unavailability"] == pytest.approx(12 / (4 * 8760))
    assert row["availability"] == pytest.approx(1 - 12 / (4 * 8760))
    assert row["technical_availability"] == pytest.approx(up_h / (up_h + 2))


def test_kilometres_and_units_are_never_added(small):
    assert one(small, "from reliability_indicators where site is null and device_class = 'Cable'")[
        "rate_per_100_year"
    ] == pytest.approx(40)
    fleet = one(small, FLEET)
    assert fleet["failures"] == 4
    assert pd.isna(fleet["rate_per_100_year"])


def test_expected_is_exposure_at_the_fleets_rates_and_a_site_without_failures_is_ranked(small):
    ranking = small.sql("from site_ranking").set_index("site")
    assert ranking["expected"].to_dict() == pytest.approx(
        {"North": 4 * 3 / 12 + 1, "South": 0.5, "Quiet": 1.5}
    )
    assert set(ranking["verdict"]) == {"typical"}
    assert ranking.loc["Quiet", "rank"] == 3


def test_a_group_that_cannot_be_fitted_says_why(small):
    fits = small.sql(
        "from lifetime_fits where site = 'South' and quantity = 'duration' and family = 'weibull'"
    )
    assert len(fits) > 0
    assert (fits["status"] != "ok").all()
    assert fits["shape"].isna().all()


def test_exposure_follows_assets_in_and_out_of_service(tmp_path):
    rng = np.random.default_rng(3)
    first = dt.date(2021, 1, 1)
    assets = []
    for number in range(40):
        start = first + dt.timedelta(int(rng.integers(-400, 700)))
        stop = start + dt.timedelta(int(rng.integers(1, 600))) if number % 2 else None
        assets.append((f"C{number}", "North", "(no class)", round(rng.uniform(0.1, 9), 2), "km", start, stop))
    register = write_table(
        tmp_path / "a.csv", "asset_id,site,device_class,quantity,unit,in_service,retired", assets
    )
    workspace = analysed(
        tmp_path,
        register,
        random_log(tmp_path / "log.csv", ["North"], 200),
        bin="quarter",
        from_="2021-02-10",
        to="2022-11-20",
    )
    by_day = pd.Series(
        {
            day: sum(a[3] for a in assets if a[5] <= day.date() and (a[6] is None or day.date() < a[6])) / 365
            for day in pd.date_range("2021-02-10", "2022-11-20")
        }
    )
    found = workspace.sql("select exposure from failure_counts order by bin_start")["exposure"]
    assert found.tolist() == pytest.approx(by_day.resample("QS").sum().tolist())


@pytest.mark.parametrize(("days", "bin_days"), [(30, {1}), (300, {7}), (2000, {28, 29, 30, 31})])
def test_the_bin_suits_the_span(tmp_path, days, bin_days):
    workspace = analysed(tmp_path, random_log(tmp_path / "log.csv", ["North"], 80, days))
    assert (
        set(workspace.sql("select day(bin_end - bin_start) as days from failure_counts")["days"]) == bin_days
    )


def test_a_missing_export_is_not_time_without_failures(tmp_path):
    files = [
        random_log(tmp_path / f"{year}.csv", ["North"], 700, 365, seed=year, first=f"{year}-01-01")
        for year in (2019, 2021)
    ]
    workspace = analysed(tmp_path, *files)
    assert one(workspace, FLEET)["failures_per_year"] == pytest.approx(700, rel=0.01)
    assert workspace.sql("from failure_counts where year(bin_start) = 2020 and month(bin_start) = 6").empty


@pytest.mark.parametrize("stray", ["2011-05-05 10:00", "2023-05-05 10:00"])
def test_a_stray_row_does_not_dilute_the_rate_but_can_be_asked_for(tmp_path, stray):
    log = random_log(tmp_path / "log.csv", ["North"], 800)
    log.write_text(log.read_text() + f"{stray},North,1\n")
    workspace = analysed(tmp_path, log)
    assert one(workspace, FLEET)["failures_per_year"] == pytest.approx(400, rel=0.01)
    assert one(workspace, "from data_quality where finding = 'stray'")["records"] == 1
    workspace.analyse(from_="2011-01-01", to="2023-12-31")
    assert one(workspace, FLEET)["failures"] == 801


def test_a_small_later_file_is_no_stray(tmp_path):
    late = write_table(tmp_path / "late.csv", "start,site,duration [h]", [("2025-05-05 10:00", "North", 1)])
    fleet = one(analysed(tmp_path, random_log(tmp_path / "log.csv", ["North"], 800), late), FLEET)
    assert fleet["failures"] == 801
    assert fleet["observed_years"] == pytest.approx(2, abs=0.02)


def test_refusals_leave_the_results_as_they_were(small):
    for options, words in [
        ({"from_": "2030-01-01"}, "No outage falls in the period"),
        ({"from_": "2023-05-01", "to": "2023-01-01"}, "is after"),
        ({"bin": "fortnight"}, "bin"),
    ]:
        with pytest.raises(AwariaError, match=words):
            small.analyse(**options)
    assert one(small, FLEET)["failures"] == 4


def test_too_many_bins_are_refused(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.ingest(random_log(tmp_path / "log.csv", ["North"], 100, days=22_000, first="1960-01-01"))
    with pytest.raises(AwariaError, match="longer --bin"):
        workspace.analyse(bin="day")


def test_sites_that_send_their_own_logs_have_their_own_periods(tmp_path):
    spans = {"North": 1095, "South": 1055, "East": 365}
    logs = [
        random_log(tmp_path / f"{site}.csv", [site], days // 5, days, seed=days)
        for site, days in spans.items()
    ]
    workspace = analysed(tmp_path, *logs)
    years = workspace.sql("from reliability_indicators where site is not null and device_class is null")
    assert dict(zip(years["site"], years["observed_years"] * 365, strict=True)) == pytest.approx(
        spans, abs=15
    )
    assert set(workspace.sql("from site_ranking")["verdict"]) == {"typical"}
    assert one(workspace, "from data_quality where finding = 'log_ended'")["site"] == "East"
    # South's export is merely a month behind: the fleet's year ahead is that of two sites, at 73 each.
    ahead = one(workspace, "from forecasts where site is null and device_class is null and horizon_bins = 12")
    assert ahead["expected"] == pytest.approx(146, rel=0.15)


def test_a_sparse_log_is_not_observed_only_from_failure_to_failure(tmp_path):
    logs = [random_log(tmp_path / f"{n}.csv", [f"Site {n}"], 5, seed=n) for n in range(4)]
    rows = [("2021-12-30 10:00", "Unlucky", 1), ("2022-01-02 10:00", "Unlucky", 1)]
    workspace = analysed(tmp_path, *logs, write_table(tmp_path / "two.csv", "start,site,duration [h]", rows))
    assert one(workspace, "from site_ranking where site = 'Unlucky'")["ratio_raw"] < 1


@pytest.mark.parametrize(
    ("first", "last", "hours", "days"),
    [
        ("07-01", "12-31", 49 * 24 + 12 + 6 + 24, 184),
        ("01-01", "06-30", 10 + 48 + 11 * 24, 181),
        ("07-01", "07-31", 744, 31),
    ],
)
def test_hours_are_cut_at_the_periods_edges(tmp_path, first, last, hours, days):
    """One of two pumps is out from 20 June to 19 August."""
    files = (Path(__file__).with_name(f"cut_{name}.csv") for name in ("log", "assets"))
    workspace = analysed(tmp_path, *files, from_=f"2023-{first}", to=f"2023-{last}")
    row = one(workspace, FLEET)
    assert (row["downtime_h"], row["availability"]) == pytest.approx((hours, 1 - hours / (2 * 24 * days)))
    assert workspace.sql("from failure_counts")["downtime_h"].sum() == pytest.approx(hours)
    assert workspace.report()[1].exists()
