"""The analysis finds what data/simulate_demo.py planted, and nothing else."""

import runpy

import pandas as pd

from awaria import Workspace
from support import ROOT, awaria, one, random_log


def test_the_one_bad_site_is_found_though_raw_counts_hide_it(demo):
    ranking = Workspace(demo).sql("from site_ranking").set_index("site")
    assert ranking["verdict"][ranking["verdict"] != "typical"].to_dict() == {"Kamienna": "worse"}
    assert ranking.loc["Kamienna", ["rank", "rank_high"]].tolist() == [1, 1]
    assert ranking["failures"].rank(ascending=False)["Kamienna"] > 3


def test_the_old_site_the_bad_actor_and_the_season_are_on_page_one(demo):
    workspace = Workspace(demo)
    found = workspace.sql("from findings where position is not null").set_index("kind")
    assert found.loc["site_old", "site"] == "South"
    assert found.loc["site_old", "value_low"] < 1 < found.loc["site_old", "value_high"]
    assert workspace.sql("from asset_risk where is_bad_actor")["asset_id"].tolist() == [
        found.loc["bad_actor", "asset_id"]
    ]
    assert found.loc["bad_actor", "asset_id"] == "JAS-CV004"
    season = one(
        workspace,
        "from count_trends where site is null and device_class is not null and peak_month is not null",
    )
    assert (season["device_class"], season["peak_month"] in (12, 1, 2)) == (
        found.loc["season", "device_class"],
        True,
    )
    assert season["device_class"] == "Overhead line 15 kV"
    worn = workspace.sql("from findings where kind = 'wear'")
    assert set(worn["device_class"]) == {"Transformer", "Breaker", "Cable 15 kV"}
    assert ((worn["value_low"] < 2.2) & (worn["value_high"] > 2.2)).all()
    assert workspace.sql("from count_trends where site is null and trend <> 'none'").empty


def test_its_cables_stand_out(demo):
    query = (
        "from site_excess where site = 'Kamienna' and dimension = 'class' "
        "order by failures / expected desc limit 1"
    )
    assert one(Workspace(demo), query)["name"] == "Cable 6 kV"


def test_only_pumps_wear_out(demo):
    fit = one(
        Workspace(demo),
        "from lifetime_fits where site is null and quantity = 'uptime' and family = 'weibull' "
        "and phase = 'wear_out'",
    )
    assert (fit["device_class"], fit["chosen"]) == ("Pump", True)
    assert fit["shape_low"] < 2.5 < fit["shape_high"]


def test_only_overhead_lines_fail_in_bursts(demo):
    query = "from count_fits where site is null and device_class is not null and chosen and family = 'polya'"
    assert one(Workspace(demo), query)["device_class"] == "Overhead line 15 kV"


def test_the_bundled_data_are_the_simulators(tmp_path):
    runpy.run_path(str(ROOT / "data" / "simulate_demo.py"))["main"](tmp_path)
    for path in tmp_path.iterdir():
        read = pd.read_excel if path.suffix == ".xlsx" else pd.read_csv
        pd.testing.assert_frame_equal(read(path), read(ROOT / "data" / "demo" / path.name))


def test_the_demo_keeps_out_of_a_real_workspace(tmp_path):
    Workspace(tmp_path).ingest(random_log(tmp_path / "log.csv", ["North"], 5))
    done = awaria("demo", "--direct", "-w", tmp_path)
    assert (done.returncode, "holds your own data" in done.stderr) == (1, True)
    assert len(Workspace(tmp_path).sql("from outages")) == 5
