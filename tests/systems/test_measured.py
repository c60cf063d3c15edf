"""Elements whose rates come from a workspace, and the limits that these put on the result."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from awaria import AwariaError
from awaria.analysis.systems import evaluate_folder
from awaria.files import Folder
from awaria.warehouse.database import reading, writing

PUMP = {"site": "North", "device_class": "Pump"}
FAN = {"site": "North", "device_class": "Fan"}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("workspace"))
    with writing(folder) as con:
        con.execute("""
            insert into results.reliability_indicators
                (site, device_class, failures_rated, exposure, exposure_unit, dispersion,
                 repairs, mttr_h, mttr_sd_h)
            values ('North', 'Pump', 20, 40, 'unit', 1, 20, 8, 8),
                   ('North', 'Fan', 20, 40, 'unit', 1, 20, 8, 8),
                   ('North', 'Cable', 80, 400, 'km', 4, 0, null, null),
                   ('North', 'Breaker', 0, 50, 'unit', 1, 0, null, null),
                   ('North', null, null, null, null, 1, 40, 8, 8),
                   ('Łąka', 'Pump', 30, 2, 'site', 1, 1, 3, null),
                   (null, 'Pump', 25, 100, 'unit', 1, 25, 8, 8);
            insert into results.lifetime_fits
                (site, device_class, quantity, family, status, shape, scale, chosen)
            values ('North', 'Pump', 'uptime', 'weibull', 'ok', 2, 20000, true),
                   ('North', 'Pump', 'uptime', 'exponential', 'ok', null, 17000, false);
        """)
    return folder.root


def limits(result, name):
    return [result[f"{name}_low"], result[f"{name}_high"]]


def poisson_limits(count):
    return np.array([stats.chi2.ppf(0.025, 2 * count), stats.chi2.ppf(0.975, 2 * count + 2)]) / 2


def test_one_element_has_the_exact_limits_of_its_rate_and_of_an_exponential_mean(solve, workspace):
    result = solve({"x": PUMP}, workspace=workspace)
    assert [result["interruptions_per_year"], result["downtime_h_per_year"]] == approx([0.5, 4])
    assert limits(result, "interruptions_per_year") == approx(poisson_limits(20) / 40, rel=2e-3)
    assert limits(result, "mean_outage_h") == approx(
        2 * 20 * 8 / stats.chi2.ppf([0.975, 0.025], 40), rel=2e-3
    )
    # Rate times mean is a ratio of two gammas, so an F.
    low, high = 4 * stats.f.ppf(0.025, 40, 40), 4 * 21 / 20 * stats.f.ppf(0.975, 42, 40)
    assert limits(result, "downtime_h_per_year") == approx([low, high], rel=0.04)
    assert result == solve({"x": PUMP}, workspace=workspace)


def test_bursts_widen_the_limits_and_length_scales_them(solve, workspace):
    cable = {"site": "north", "device_class": "CABLE", "quantity": 2.5, "repair_h": 10}
    result = solve({"x": cable}, workspace=workspace)
    assert result["interruptions_per_year"] == approx(0.5)
    assert limits(result, "interruptions_per_year") == approx(poisson_limits(20) / 40, rel=2e-3)
    assert [result["elements"][0][key] for key in ("site", "unit", "failures")] == ["North", "km", 80]


def test_elements_of_one_group_share_their_draws(solve, workspace):
    series = {"top": {"series": ["a", "b"]}}
    same = solve({"a": PUMP, "b": PUMP}, series, workspace)
    apart = solve({"a": PUMP, "b": FAN}, series, workspace)
    assert limits(same, "interruptions_per_year") == approx(2 * poisson_limits(20) / 40, rel=5e-3)
    assert limits(apart, "interruptions_per_year") == approx(poisson_limits(40) / 40, rel=0.04)


def test_limits_pass_through_a_dual_feed_and_missed_trips(solve, workspace):
    missed = {"faults_of": ["pump"], "protection_failure": 0.1, "repair_h": 1}
    node = {"dual_feed": ["missed", "reserve"], "transfer_failure": 0.5, "switching_h": 1}
    elements = {"pump": PUMP, "missed": missed, "reserve": {"rate_per_year": 0.01, "repair_h": 1}}
    result = solve(elements, {"top": node}, workspace)
    assert limits(result, "interruptions_per_year") == approx(0.05 * poisson_limits(20) / 40, rel=2e-3)


def test_a_saving_within_its_limits_of_nothing_is_unclear(solve, workspace):
    pair = {"top": "pair", "elements": {"b": PUMP}, "blocks": {"pair": {"parallel": ["a", "b"]}}}
    variants = {str(cost): pair | {"yearly_cost": cost} for cost in (100, 390, 1000)} | {"same": {}}
    result = solve({"a": PUMP}, None, workspace, cost={"cost_per_kwh": 1, "power_kw": 100}, variants=variants)
    assert [row["verdict"] for row in result["variants"][:3]] == ["pays", "unclear", "does_not_pay"]
    assert limits(result["variants"][3], "saving_per_year") == [0, 0]


def test_no_failures_still_gives_an_upper_limit(solve, workspace):
    result = solve({"x": {"site": "North", "device_class": "Breaker", "repair_h": 5}}, workspace=workspace)
    assert limits(result, "interruptions_per_year") == approx([0, -np.log(0.025) / 50], rel=5e-3)
    assert [note["code"] for note in result["notes"]] == ["no_failures"]


def test_a_rate_without_a_register_is_warned_of(solve, workspace):
    result = solve({"x": {"site": "Łąka", "device_class": "Pump"}}, workspace=workspace)
    assert [(note["code"], note["names"]) for note in result["notes"]] == [("no_register", ["x"])]


def test_a_class_over_all_sites(solve, workspace):
    assert solve({"x": {"device_class": "Pump"}}, workspace=workspace)["interruptions_per_year"] == 0.25


def test_life_from_the_chosen_fit(solve, workspace):
    result = solve({"x": PUMP | {"life": "uptime"}}, workspace=workspace)
    assert result["mean_life_h"] == approx(stats.weibull_min(2, scale=20000).mean())
    assert result["elements"][0]["life_family"] == "weibull"


@pytest.mark.parametrize(
    ("element", "words"),
    [
        (PUMP | {"site": "Nort"}, 'Did you mean "North"'),
        ({"site": "Łąka", "device_class": "Fan"}, "not a device class of Łąka"),
        ({"site": "North"}, "Name a site and a device_class"),
        ({"site": "North", "device_class": "Cable"}, "Add repair_h"),
        ({"site": "North", "device_class": "Cable", "repair_h": 1, "life": "age"}, "not of one km"),
        (PUMP | {"life": "age"}, "no family was fitted"),
    ],
)
def test_what_was_not_measured_is_refused(solve, workspace, element, words):
    with pytest.raises(AwariaError, match=rf"system\.toml: elements\.x: .*{words}"):
        solve({"x": element}, workspace=workspace)


def test_measuring_needs_a_workspace_and_makes_none(solve, tmp_path):
    with pytest.raises(AwariaError, match="no workspace was given"):
        solve({"x": PUMP})
    with pytest.raises(AwariaError, match="is not a workspace"):
        solve({"x": PUMP}, workspace=tmp_path / "nowhere")
    assert not (tmp_path / "nowhere").exists()


def test_one_bad_file_in_the_folder_stops_no_other(workspace):
    folder = Folder(workspace)
    with reading(folder) as con:
        assert evaluate_folder(con, folder).empty
        folder.systems.mkdir()
        (folder.systems / "a.toml").write_bytes(b"top = \xff")
        (folder.systems / "b.TOML").write_text(
            'top = "x"\nelements.x.device_class = "Pump"', encoding="utf-8"
        )
        (folder.systems / "notes.txt").write_text("not a system", encoding="utf-8")
        bad, good = evaluate_folder(con, folder).itertuples()
    assert (bad.status, bad.message, bad.result) == (
        "refused",
        "a.toml: is not UTF-8 text. Save it as UTF-8.",
        None,
    )
    assert (good.source_file, good.status, good.message) == ("b.TOML", "ok", None)
    assert json.loads(good.result)["downtime_h_per_year"] == approx(2)
