"""Public logs from file to report: what page one tells each owner, against figures computed with pandas."""

import json

import pandas as pd
import pytest
from pypdf import PdfReader

from awaria import Workspace
from support import one, prepared


def reported(folder, *files, **options):
    """The workspace, and the text of the PDF's first page."""
    workspace = Workspace(prepared(folder))
    workspace.ingest(files, **options)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(workspace.report()[1]).pages]
    assert len(pages) <= 20
    assert "How far the data can be trusted" in pages[0]
    return workspace, pages[0]


def as_expected(real_logs, name, folder):
    expected = json.loads((real_logs / "expected.json").read_text())[name]
    workspace, page = reported(folder, real_logs / name, map=expected["map"])
    assert len(workspace.sql("select 1 from outages")) == expected["outages"]
    busiest = one(workspace, "from site_ranking order by failures desc limit 1")
    assert busiest["site"] == expected["busiest_site"][0]
    return workspace, page


def test_ausgrid_learns_what_cost_its_customers_most_minutes(real_logs, tmp_path):
    workspace, page = as_expected(real_logs, "ausgrid_2020_2021.csv", tmp_path)
    log = pd.read_csv(real_logs / "ausgrid_2020_2021.csv")
    hours, counts = log["Ave Dur. (min)"] / 60, log["LGA"].value_counts()
    lost = (log["Ave Dur. (min)"] * log["Customers Interrupted"]).groupby(log["Reason"]).sum()
    for figure in (
        f"{len(log):,}",
        f"{round(hours.sum(), -1):,.0f} h",
        f"{hours.median():.1f} h median",
        f"“{lost.idxmax()}” brought {lost.max() / lost.sum():.0%} of the customer-minutes",
        "sizes were not allowed for",
    ):
        assert figure in page
    ranking = workspace.sql("from site_ranking").set_index("site")
    assert ranking["ratio_raw"].to_dict() == pytest.approx((counts / counts.mean()).to_dict())


def test_a_week_of_aneel_gets_indices_and_no_forecast(real_logs, tmp_path):
    workspace, page = as_expected(real_logs, "aneel_2017_sample.xlsx", tmp_path)
    assert "The log covers only 7 days" in page
    assert "expect" not in page
    found = workspace.sql("from supply_indices where scope = 'unplanned'").set_index("site")
    assert found.loc["GRAVATA", ["saifi", "saidi_min"]].tolist() == pytest.approx(
        [0.170587, 50.2056], rel=1e-5
    )
    assert found.loc["LAJEDO", ["saifi", "saidi_min"]].tolist() == pytest.approx([0.041736, 5.5351], rel=2e-5)


def test_the_excavators_are_compared(real_logs, tmp_path):
    workspace, page = reported(tmp_path, real_logs / "uwa_excavators.csv")
    assert "The log gives no durations" in page
    assert "Of the 5 assets" in page
    assert "The words that weigh most" in page
    assert not ("rose" in page and "fell" in page)
    # One order is dated a year after the rest. It must not turn the forecast into a year of silence.
    ahead = one(workspace, "from forecasts where site is null and device_class is null and horizon_bins = 12")
    assert 150 < ahead["expected"] < 400


def test_lanls_systems_come_and_go(real_logs, tmp_path):
    _, page = as_expected(real_logs, "lanl_failures_1996_2005.csv", tmp_path)
    assert "began logging late" in page


def test_syracuse_learns_of_winter_and_where(real_logs, tmp_path):
    _, page = reported(tmp_path, real_logs / "syracuse_main_breaks.csv")
    # 420 breaks in February's 28 days are a higher rate than 424 in January's 31.
    for words in ("February has", "winter", "Failures return to the same places", "Where the failures are"):
        assert words in page


def test_kitchener_learns_of_winter_cast_iron_age_and_which_pipes_come_first(real_logs, tmp_path):
    files = (real_logs / f"kitchener_{name}.csv" for name in ("main_breaks", "mains_register"))
    workspace, page = reported(tmp_path, *files)
    assert "median outage" not in page  # the log has only bands, such as "8-12 hours"
    for words in (
        "winter",
        "“CI” has 32 failures per 100 km",
        "as it ages",
        "Earlier failures",
        "these first",
    ):
        assert words in page
    rates = workspace.sql("from reliability_indicators where site is null").set_index("device_class")
    assert rates.loc[["CI", "DI", "PVC"], "rate_per_100_year"].tolist() == pytest.approx(
        [32, 6.3, 1.0], rel=0.05, abs=0.1
    )
    assert one(workspace, "from asset_risk_backtest where method = 'model' and share = 0.1")["caught"] > 0.49
