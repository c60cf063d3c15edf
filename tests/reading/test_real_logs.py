"""Public logs against figures computed with pandas."""

import json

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


def test_kitchener_with_its_register(bench, real_logs):
    bench.ingest(real_logs / "kitchener_main_breaks.csv", real_logs / "kitchener_mains_register.csv")
    assert bench.column("select round(sum(quantity), 2) from assets where unit = 'km'") == [928.94]
    counts = "count(*), count(*) filter (site <> '(no site)'), count(*) filter (flags like '%before_inst%')"
    assert bench.rows(f"select {counts} from outages") == [(2766, 2339, 331)]
