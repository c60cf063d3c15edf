"""Public logs from file to report, with the report's figures against pandas."""

import json

import pandas as pd
import pytest
from pypdf import PdfReader

from awaria import Workspace
from support import awaria, one


def run(real_logs, name, folder):
    """The text of page one."""
    expected = json.loads((real_logs / "expected.json").read_text())[name]
    options = [f"--map={field}={column}" for field, column in expected["map"].items()]
    done = awaria("run", real_logs / name, *options, "--direct", "-w", folder)
    assert done.returncode == 0, done.stderr
    assert len(Workspace(folder).sql("select 1 from outages")) == expected["outages"]
    assert one(Workspace(folder), "from site_ranking where rank = 1")["site"] == expected["busiest_site"][0]
    pages = PdfReader(folder / "reports" / "report.pdf").pages
    assert len(pages) <= 20
    return " ".join(pages[0].extract_text().split())


def test_ausgrid(real_logs, tmp_path):
    page = run(real_logs, "ausgrid_2020_2021.csv", tmp_path)
    log = pd.read_csv(real_logs / "ausgrid_2020_2021.csv")
    hours, counts = log["Ave Dur. (min)"] / 60, log["LGA"].value_counts()
    for figure in (
        f"{len(log):,}",
        f"{round(hours.sum(), -1):,.0f} h",
        f"lasts {hours.mean():.1f} h on average",
        f"within {hours.median():.1f} h",
        f"{log['Reason'].value_counts(normalize=True).max():.0%} of failures",
        "sizes were not allowed for",
    ):
        assert figure in page
    ranking = Workspace(tmp_path).sql("from site_ranking").set_index("site")
    assert ranking["ratio_raw"].to_dict() == pytest.approx((counts / counts.mean()).to_dict())


def test_aneel(real_logs, tmp_path):
    assert "The log covers only 7 days" in run(real_logs, "aneel_2017_sample.xlsx", tmp_path)
    found = Workspace(tmp_path).sql("from supply_indices where scope = 'unplanned'").set_index("site")
    assert found.loc["GRAVATA", ["saifi", "saidi_min"]].tolist() == pytest.approx(
        [0.170587, 50.2056], rel=1e-5
    )
    assert found.loc["LAJEDO", ["saifi", "saidi_min"]].tolist() == pytest.approx([0.041736, 5.5351], rel=2e-5)


def test_excavators(real_logs, tmp_path):
    page = run(real_logs, "uwa_excavators.csv", tmp_path)
    assert "The log gives no durations" in page
    # One order is dated a year after the rest. It must not turn the forecast into a year of silence.
    ahead = one(
        Workspace(tmp_path),
        "from forecasts where site is null and device_class is null and horizon_bins = 12",
    )
    assert 150 < ahead["expected"] < 400


def test_lanl(real_logs, tmp_path):
    assert "silences too long to be chance" in run(real_logs, "lanl_failures_1996_2005.csv", tmp_path)
