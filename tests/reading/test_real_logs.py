"""Public logs against figures computed with pandas."""

import json

import pandas as pd
import pytest

from support import SHARED

_FIGURES = SHARED / "logs" / "expected.json"
EXPECTED = json.loads(_FIGURES.read_text(encoding="utf-8")) if _FIGURES.exists() else {}


@pytest.mark.parametrize("mapped", [True, False], ids=["mapped", "unaided"])
@pytest.mark.parametrize("name", EXPECTED)
def test_rows_and_hours(bench, real_logs, name, mapped):
    expected = EXPECTED[name]
    [result] = bench.ingest(real_logs / name, map=expected["map"] if mapped else {})
    [(rows, hours)] = bench.rows("select count(*), sum(duration_h) from outages")
    assert (rows, result.rows_rejected) == (expected["outages"], expected["rejected"])
    assert bench.column("select count(*) from rejected_rows") == [expected["rejected"]]
    if expected["hours"]:
        assert hours == pytest.approx(expected["hours"], abs=0.001)
    if expected["busiest_site"] and (mapped or name != "uwa_excavators.csv"):
        [busiest] = bench.rows("select site, count(*) from outages group by all order by 2 desc limit 1")
        assert list(busiest) == expected["busiest_site"]


def test_spellings_of_potosi_are_one_site(bench, real_logs):
    bench.ingest(real_logs / "cndc_bolivia_major_events.csv")
    assert bench.column("select count(*) from outages where site = 'POTOSI'") == [677]


def test_planned_work_in_portuguese(bench, real_logs):
    bench.ingest(real_logs / "aneel_2017_sample.xlsx")
    assert bench.column("select count(*) from outages where planned") == [91]


def test_a_workbook_of_22_years_and_8_headers(bench, real_logs):
    bench.ingest(real_logs / "doe_disturbances_2002_2023.xlsx")
    [(rows, hours)] = bench.rows("select count(*), sum(duration_h) from outages")
    assert (rows, hours) == (3950, pytest.approx(112_800, rel=0.005))


def test_lifts_with_two_options_and_their_register(bench, real_logs):
    reasons = "Maintenance,Inspection,Access Improvements,Cleaning,Modifications In Progress,"
    reasons += "Urgent Con Edison Upgrades,Station Is Under Rehabilitation,Elevator Rehabilitation"
    options = {"map": {"end": "first_missed"}, "planned": {"reason": reasons.split(",")}}
    bench.ingest(real_logs / "mta_lifts_2018.csv", **options)
    bench.ingest(real_logs / "mta_lifts_register.csv")
    figures = "count(*), round(sum(duration_h), 1), count(*) filter (planned), count(cause)"
    assert bench.rows(f"select {figures} from outages") == [(4359, 26463.2, 1466, 4359)]
    stations = pd.read_csv(real_logs / "mta_lifts_register.csv").set_index("mta_id")["station"]
    assert bench.column("select distinct site from outages where asset_id = 'EL244'") == [stations["EL244"]]


def test_breaks_in_unix_time_with_coordinates_and_no_site(bench, real_logs):
    bench.ingest(real_logs / "syracuse_main_breaks.csv")
    months = "count(*) filter (month(started_at) = 1), count(*) filter (month(started_at) = 10)"
    assert bench.rows(f"select site, count(x + y), {months} from failures group by site") == [
        ("(no site)", 3041, 424, 161)
    ]


def test_a_place_in_a_rack_is_no_asset(bench, real_logs):
    bench.ingest(real_logs / "ornl_disk_failures.csv")
    assert bench.rows("select count(*), count(asset_id) from failures") == [(3766, 0)]


def test_kitchener_with_its_register(bench, real_logs):
    bench.ingest(real_logs / "kitchener_main_breaks.csv", real_logs / "kitchener_mains_register.csv")
    assert bench.column("select round(sum(quantity), 2) from assets where unit = 'km'") == [928.94]
    counts = "count(*), count(*) filter (site <> '(no site)'), count(*) filter (flags like '%before_inst%')"
    assert bench.rows(f"select {counts} from outages") == [(2766, 2339, 331)]
