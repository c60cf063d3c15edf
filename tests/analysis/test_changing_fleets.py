"""Fleets that change, and registers that lag behind them. All logs are simulated, with a known truth."""

import re

import numpy as np
import pandas as pd
import pytest

from support import analysed, one, page_one, write_table

FIRST, END = pd.Timestamp("2019-01-01"), pd.Timestamp("2024-01-01")
PERIOD = {"from_": "2019-01-01", "to": "2023-12-31"}
LOG = "start,duration [h],site,device_class,asset_id"
REGISTER = "asset_id,site,device_class,in_service,retired"
FLEET = "site is null and device_class is null"
YEAR = pd.Timedelta(days=365)


def moments(rng, count, first=FIRST, end=END):
    return [first + (end - first) * share for share in np.sort(rng.random(count))]


def steady(site, a_year, first=FIRST, end=END, device_class="Pump", assets=("",)):
    """Failures at a constant rate, spread over the assets in turn."""
    rng = np.random.default_rng(list(f"{site}{device_class}{assets[0]}".encode()))
    starts = moments(rng, round(a_year * ((end - first) / YEAR)), first, end)
    return [
        (start.round("min"), 2, site, device_class, assets[n % len(assets)]) for n, start in enumerate(starts)
    ]


def fleet(folder, options=PERIOD, **tables):
    """Each table is its header and its rows."""
    files = [write_table(folder / f"{name}.csv", *table) for name, table in tables.items()]
    return analysed(folder, *files, **options)


def year_ahead(workspace, group=FLEET):
    return one(workspace, f"from forecasts where {group} and horizon_bins = 12")["expected"]


@pytest.fixture(scope="module")
def replaced():
    """Pumps with Weibull lives of shape 3 and scale 4 years, each replaced on the day that it fails."""
    rng, log, assets = np.random.default_rng(2), [], []
    for place in range(150):
        born = (FIRST - rng.uniform(0, 0.1) * YEAR).normalize()
        for turn in range(20):
            name, failed = f"P{place}-{turn}", (born + 4 * rng.weibull(3) * YEAR).normalize()
            assets.append((name, "North", "Pump", born.date(), failed.date() if failed < END else ""))
            if failed >= END:
                break
            log.append((failed + pd.Timedelta(hours=8), 6, "North", "Pump", name))
            born = failed
    return log, assets


def test_a_failure_on_the_day_of_retirement_is_a_failure(tmp_path, replaced):
    log, assets = replaced
    workspace = fleet(tmp_path, log=(LOG, log), assets=(REGISTER, assets))
    fit = one(workspace, "from lifetime_fits where site is null and quantity = 'age' and family = 'weibull'")
    assert fit["failures"] == len(log)
    assert fit["shape_low"] < 3 < fit["shape_high"]
    assert fit["scale_low"] < 4 * 8760 < fit["scale_high"]


def test_failures_on_the_day_of_installation_are_the_predecessors(tmp_path, replaced):
    log = [(*row[:4], row[4].split("-")[0]) for row in replaced[0]]
    today = [(row[0].split("-")[0], *row[1:]) for row in replaced[1] if not row[4]]
    workspace = fleet(tmp_path, log=(LOG, log), assets=(REGISTER, today))
    assert one(workspace, "from data_quality where finding = 'before_installation'")["records"] == len(log)
    assert one(workspace, f"from reliability_indicators where {FLEET}")["failures_rated"] == len(log)
    wear = one(workspace, "from replacement_ages")
    assert wear["shape_low"] < 3 < wear["shape_high"]
    # In the long run, 150 places over a mean life of 3.57 years.
    assert year_ahead(workspace) == pytest.approx(42, rel=0.25)


def test_infant_mortality_is_not_taken_for_predecessors(tmp_path):
    rng, log, assets = np.random.default_rng(3), [], []
    for number in range(400):
        born = FIRST + pd.DateOffset(months=int(rng.integers(0, 48)))
        assets.append((f"P{number}", "North", "Pump", born.date(), ""))
        if (failed := born + YEAR * min(3.5 * rng.weibull(0.5), 9)) < END:
            log.append((failed.round("min"), 2, "North", "Pump", f"P{number}"))
    workspace = fleet(tmp_path, log=(LOG, log), assets=(REGISTER, assets))
    assert one(workspace, f"from reliability_indicators where {FLEET}")["failures_rated"] == len(log)


@pytest.mark.parametrize(
    ("first", "end", "ahead"),
    [(FIRST, pd.Timestamp("2023-07-01"), 120), (pd.Timestamp("2022-01-01"), END, 520)],
    ids=["leaves", "joins"],
)
def test_a_bad_site_that_leaves_or_joins_is_no_trend(tmp_path, first, end, ahead):
    last = (end - pd.Timedelta(days=1)).date()
    workspace = fleet(
        tmp_path,
        log=(LOG, steady("A", 60) + steady("B", 60) + steady("Bad", 400, first, end)),
        assets=("site,device_class,quantity", [(site, "Pump", 20) for site in ("A", "B", "Bad")]),
        sites=("site,observed_from,observed_to", [("Bad", first.date(), last)]),
    )
    assert year_ahead(workspace) == pytest.approx(ahead, rel=0.15)
    assert one(workspace, f"from count_trends where {FLEET}")["trend"] == "none"
    assert workspace.sql("from findings where kind like 'trend%' or kind = 'site_rose'").empty


def test_equipment_retired_in_the_last_bin_is_not_forecast(tmp_path):
    gone = pd.Timestamp("2023-12-20")
    workspace = fleet(
        tmp_path,
        log=(LOG, steady("A", 100) + steady("B", 300, end=gone, device_class="Belt")),
        assets=("site,device_class,quantity,retired", [("A", "Pump", 9, ""), ("B", "Belt", 9, gone.date())]),
    )
    assert workspace.sql("from forecasts where device_class = 'Belt'").empty
    assert year_ahead(workspace) == pytest.approx(100, rel=0.15)
    assert "The sites cannot be compared." in page_one(workspace)


@pytest.mark.parametrize("is_listed", [False, True], ids=["missing", "retired"])
def test_a_lagging_register_makes_no_site_worse(tmp_path, is_listed):
    """Every pump fails once a year, but twenty of A's thirty are not in the register as in service."""
    known, others, at_b = (
        [f"{letter}{n}" for n in range(size)] for letter, size in (("A", 10), ("X", 20), ("B", 30))
    )
    assets = [(name, name[0], "Pump", "2010-01-01", "") for name in known + at_b]
    assets += [(name, "A", "Pump", "2010-01-01", "2018-01-01") for name in others if is_listed]
    log = steady("A", 30, assets=known + others) + steady("B", 30, assets=at_b)
    workspace = fleet(tmp_path, log=(LOG, log), assets=(REGISTER, assets))
    site = one(workspace, "from site_ranking where site = 'A'")
    assert site["verdict"] == "typical"
    assert site["ratio_low"] < 1 < site["ratio_high"]
    assert "100 failures (33%)" in page_one(workspace)


def test_a_site_is_down_only_once_however_many_outages_overlap(tmp_path):
    log = [
        (f"2023-{month:02}-10 00:00", 24, "A", "Pump", f"P{n}") for month in range(1, 13) for n in range(20)
    ]
    workspace = fleet(tmp_path, {"from_": "2023-01-01", "to": "2023-12-31"}, log=(LOG, log))
    row = one(workspace, f"from reliability_indicators where {FLEET}")
    assert (row["availability"], row["downtime_h_per_year"]) == pytest.approx((1 - 288 / 8760, 288))


def test_hours_on_the_other_side_of_the_periods_ends_are_told(tmp_path):
    log = [
        ("2022-12-30 00:00", 148, "A", "Fan", "F1"),
        ("2023-03-01 00:00", "ongoing", "A", "Fan", "F2"),
        ("2023-04-01 00:00", "ongoing", "A", "Fan", "F3"),
        ("2023-06-01 00:00", 1, "A", "Fan", "F3"),
        ("2023-12-31 00:00", 224, "A", "Fan", "F1"),
    ]
    workspace = fleet(tmp_path, {"from_": "2023-01-01", "to": "2023-12-31"}, log=(LOG, log))
    found = workspace.sql("from data_quality").set_index("finding")
    assert found["outage_h"].dropna().to_dict() == pytest.approx(
        {"carried_in": 100, "carried_out": 200, "still_open": 306 * 24}
    )
    assert found.loc["left_open", "records"] == 1
    assert "1 outage, with 7,340 h so far" in page_one(workspace)


def test_a_site_that_stopped_logging_does_not_dilute_saidi(tmp_path):
    rows = steady("A", 100) + steady("B", 400, end=pd.Timestamp("2022-01-01"))
    log = [(row[0], 1, row[2], 10, 1000 if row[2] == "A" else 4000) for row in rows]
    workspace = fleet(tmp_path, log=("start,duration [h],site,customers,customers_served", log))
    found = workspace.sql("from supply_indices where year = 2023 and scope = 'unplanned'")
    assert set(found["site"].fillna("all")) == {"A", "all"}
    assert found["saidi_min"].tolist() == pytest.approx([0.6 * sum(row[0].year == 2023 for row in rows)] * 2)


def test_outages_within_one_bare_date_are_not_momentary(tmp_path):
    days = pd.date_range("2023-01-01", "2023-12-31", freq="7D")
    log = [
        (day.date(), (day + pd.Timedelta(days=int(n % 9 == 0))).date(), 10, 1000)
        for n, day in enumerate(days)
    ]
    workspace = fleet(tmp_path, {}, log=("start,end,customers,customers_served", log))
    row = one(workspace, "from supply_indices where site is null and scope = 'unplanned'")
    assert (row["saifi"], row["maifi"]) == pytest.approx((len(days) / 100, 0))
    assert "Durations are whole days" in page_one(workspace)


def test_the_length_of_old_cables_does_not_pass_for_wear(tmp_path):
    rng, log, assets = np.random.default_rng(6), [], []
    for number in range(600):
        year = int(rng.integers(1970, 2018))
        km = round(0.1 + ((2018 - year) / 24) ** 2, 2)
        assets.append((f"C{number}", "A", "Cable", km, "km", f"{year}-01-01"))
        starts = moments(rng, rng.poisson(0.3 * km))
        log += [(start.round("min"), 2, "A", "Cable", f"C{number}") for start in starts]
    register = ("asset_id,site,device_class,quantity,unit,in_service", assets)
    workspace = fleet(tmp_path, log=(LOG, log), assets=register)
    wear = one(workspace, "from replacement_ages where quantity = 'age'")
    assert wear["shape_low"] < 1 < wear["shape_high"]
    assert workspace.sql("from lifetime_fits where phase = 'wear_out' and quantity = 'age'").empty


@pytest.mark.parametrize("letters", [7, 4], ids=["month", "year"])
def test_a_rough_date_of_retirement_takes_in_its_failure(tmp_path, replaced, letters):
    log, assets = replaced
    rough = [(*row[:4], str(row[4])[:letters]) for row in assets]
    workspace = fleet(tmp_path, log=(LOG, log), assets=(REGISTER, rough))
    assert one(workspace, f"from reliability_indicators where {FLEET}")["failures_rated"] == len(log)


def test_like_sites_that_come_and_go_under_a_trend_are_alike(tmp_path):
    """Every site's rate is 200 a year at first, and rises by 25% a year."""
    rng, log, assets = np.random.default_rng(8), [], []
    for number, (first, end) in enumerate([(0, 5), (0, 5), (0, 2), (0, 3), (2, 5), (3, 5)]):
        years = rng.uniform(first, end, rng.poisson(200 * 1.25**5 * (end - first)))
        kept = years[rng.random(len(years)) < 1.25 ** (years - 5)]
        log += [((FIRST + YEAR * year).round("min"), 2, f"S{number}", "Pump", "") for year in kept]
        gone = (FIRST + YEAR * end).date() if end < 5 else ""
        assets.append((f"S{number}", "Pump", 10, (FIRST + YEAR * first).date(), gone))
    workspace = fleet(
        tmp_path, log=(LOG, log), assets=("site,device_class,quantity,in_service,retired", assets)
    )
    trend = one(workspace, f"from count_trends where {FLEET}")
    assert trend["yearly_ratio_low"] < 1.25 < trend["yearly_ratio_high"]
    assert set(workspace.sql("from site_ranking")["verdict"]) == {"typical"}
    assert workspace.sql("from data_quality where finding = 'silence'").empty


@pytest.fixture(scope="module")
def patchy(tmp_path_factory):
    """Three like sites, but that C's repairs are slow. Belts have no cost, and A no cause and no power."""
    log = [
        (start, 8 if site == "C" else 2, site, kind, "" if kind == "Belt" else 100, *rest)
        for site in "ABC"
        for kind in ("Pump", "Belt")
        for start, *_ in steady(site, 20, device_class=kind)
        for rest in [("", "") if site == "A" else ("Wear", 10)]
    ]
    return fleet(
        tmp_path_factory.mktemp("patchy"),
        log=("start,duration [h],site,device_class,cost,cause,power_kw", log),
        assets=(
            "site,device_class,quantity",
            [(site, kind, 5) for site in "ABC" for kind in ("Pump", "Belt")],
        ),
    )


def test_blank_cells_make_no_money_and_no_excess(patchy):
    assert patchy.sql("from site_comparison where measure = 'cost'")["observed"].tolist() == [10_000] * 3
    causes = patchy.sql("from site_excess where dimension = 'cause' order by site")
    assert (causes["site"].tolist(), causes["excess"].tolist()) == (
        ["B", "C"],
        pytest.approx([0, 0], abs=1e-6),
    )
    lost = patchy.sql("from lost_supply where site is null")
    assert (lost["outages"].sum(), lost["outages_incomplete"].sum()) == (600, 200)


def test_a_site_that_is_worse_only_in_hours_is_on_page_one(patchy):
    found = one(patchy, "from findings where position = 1")
    assert (found["kind"], found["site"], found["measure"]) == ("site_worse_in_amount", "C", "downtime")
    assert found["value_low"] < 8 / 2 < found["value_high"]
    assert re.search(r"C.? has [34]\.\d times the outage hours", page_one(patchy))
