"""Figures from teaching examples, and from formulas that can be checked by hand."""

import math

import pytest
from pytest import approx
from scipy import stats

from awaria import evaluate_system
from support import ROOT

EXAMPLES = ROOT / "data" / "systems"


def members(sets):
    return {frozenset(row["members"]) for row in sets["listed"]}


def test_eleven_elements():
    result = evaluate_system(EXAMPLES / "eleven_elements.toml")
    assert result["unavailability_textbook"] == approx(1.99652e-3, abs=5e-9)
    assert result["unavailability_textbook"] * 8760 == approx(17.49, abs=5e-3)
    assert result["unavailability"] == approx(1.99181e-3, abs=5e-9)
    assert result["downtime_h_per_year"] == approx(17.448, abs=5e-4)
    assert result["textbook_error"] == approx(1.99652 / 1.99181 - 1, abs=1e-5)
    assert result["interruptions_per_year"] is result["mean_life_h"] is result["unavailability_low"] is None
    assert result["weakest_link"]["unavailability"] == approx(0.101 * 0.019)


def test_a_relay_each(solve):
    elements = {"t1": {"q": 0.009}, "t2": {"q": 0.009}, "r1": {"q": 0.001}, "r2": {"q": 0.001}}
    blocks = {"a": {"series": ["t1", "r1"]}, "b": {"series": ["t2", "r2"]}, "top": {"parallel": ["a", "b"]}}
    assert solve(elements, blocks)["unavailability_textbook"] == approx(1e-4)


def test_shared_relay():
    result = evaluate_system(EXAMPLES / "shared_relay.toml")
    assert result["unavailability_textbook"] == approx(1.081e-3)
    assert result["unavailability"] == approx(1.080919e-3)
    assert result["improve_first"] == "relay"
    assert result["variants"][0]["unavailability"] == approx((1 - 0.991 * 0.999) ** 2)
    assert result["variants"][0]["verdict"] is None


def test_bridge(solve):
    result = evaluate_system(EXAMPLES / "bridge.toml")
    assert result["unavailability"] == approx(1.46366e-3, abs=5e-9)
    assert members(result["cut_sets"]) == {frozenset(f"e{i}" for i in s) for s in ("12", "45", "135", "234")}
    assert members(result["path_sets"]) == {frozenset(f"e{i}" for i in s) for s in ("14", "25", "135", "234")}

    bridge = result["blocks"]["bridge"]
    links = [[*link, name] for link, name in zip(bridge["links"], bridge["members"], strict=True)]
    alike = solve({name: {"p": 0.9} for name in bridge["members"]}, {"top": {"network": links}})
    assert alike["availability"] == approx(0.97848)


def test_tiny_unavailabilities_keep_their_digits(solve):
    elements = {name: {"p": 0.999999999999} for name in "abcd"}
    assert solve(elements, {"top": {"series": list("abc")}})["unavailability"] == approx(3e-12, 1e-11, 0)
    result = solve(elements, {"top": {"at_least": 2, "of": list("abcd")}})
    assert result["unavailability"] == approx(4e-36, 1e-11, 0)
    assert result["elements"][0]["birnbaum"] == approx(3e-24, 1e-11, 0)


def test_many_of_very_many_is_binomial(solve):
    elements = {f"e{i}": {"q": 0.3} for i in range(120)}
    result = solve(elements, {"top": {"at_least": 60, "of": list(elements)}})
    assert result["unavailability"] == approx(stats.binom.sf(60, 120, 0.3), 1e-10, 0)
    assert result["cut_sets"]["total"] == math.comb(120, 61)
    assert result["path_sets"]["total"] == math.comb(120, 60)
    assert len(members(result["path_sets"])) == 50


def test_the_deepest_nesting_and_the_longest_network_allowed(solve):
    elements = {f"e{i}": {"q": 1e-5} for i in range(2000)}
    nested = {f"b{i}": {"series": [f"b{i - 1}" if i > 1 else "e0", f"e{i}"]} for i in range(1, 2000)}
    junctions = ["in", *map(str, range(1999)), "out"]
    chain = {"top": {"network": [[junctions[i], junctions[i + 1], f"e{i}"] for i in range(2000)]}}
    for blocks in (nested, chain):
        assert solve(elements, blocks)["availability"] == approx((1 - 1e-5) ** 2000)


def test_a_parallel_pair_is_out_for_the_product_over_the_sum_of_its_repair_times(solve):
    elements = {"a": {"rate_per_year": 2, "repair_h": 10}, "b": {"rate_per_year": 0.5, "repair_h": 40}}
    result = solve(elements, {"top": {"parallel": ["a", "b"]}})
    assert result["interruptions_per_year"] == approx(2 * 0.5 * (10 + 40) / 8760)
    assert result["mean_outage_h"] == approx(10 * 40 / (10 + 40))


@pytest.mark.parametrize(
    "element",
    [
        {"rate_per_year": 0.55, "repair_h": 12},
        {"rate_per_year": 0.22, "repair_h": 12, "quantity": 2.5},
        {"reference": "cable_15kv", "quantity": 2.5},
        {"q": 6.6 / 8760, "repair_h": 12},
        {"q": 6.6 / 8760, "rate_per_year": 0.55},
        {"life": {"family": "exponential", "scale": 8760 / 0.55 - 12}, "repair_h": 12},
    ],
)
def test_ways_to_give_one_element(solve, element):
    result = solve({"cable": element})
    figures = [result[name] for name in ("interruptions_per_year", "mean_outage_h", "downtime_h_per_year")]
    assert figures == approx([0.55, 12, 6.6])


@pytest.mark.parametrize(("key", "q"), [("disconnector_mv", 5.5e-6), ("oil_breaker_mv", 21.3e-5)])
def test_reference_unavailability_follows_from_rate_and_hours(solve, key, q):
    result = solve({"x": {"reference": key}})
    assert result["unavailability"] == approx(q, rel=0.01)
    assert [note["code"] for note in result["notes"]] == ["old_reference"]


def test_faults_carried_in_when_protection_fails_to_trip(solve):
    missed = {"faults_of": ["a", "b"], "protection_failure": 0.03, "repair_h": 0.5}
    result = solve(
        {"a": {"reference": "cable_15kv"}, "b": {"rate_per_year": 0.78, "repair_h": 9}, "x": missed}
    )
    assert result["interruptions_per_year"] == approx(0.03 * (0.22 + 0.78))
    assert result["mean_outage_h"] == approx(0.5)
    assert "unused" not in [note["code"] for note in result["notes"]]


def test_cost_tells_whether_a_second_feed_pays(solve):
    second = {"top": "pair", "elements": {"b": {"q": 0.01}}, "blocks": {"pair": {"parallel": ["a", "b"]}}}
    result = solve(
        {"a": {"q": 0.01}},
        cost={"cost_per_kwh": 5, "power_kw": 200, "working_h_per_year": 6000},
        variants={"cheap": second | {"yearly_cost": 50_000}, "dear": second | {"yearly_cost": 60_000}},
    )
    assert result["lost_supply_cost_per_year"] == approx(5 * 200 * 0.01 * 6000)
    cheap, dear = result["variants"]
    assert [cheap["total_cost_per_year"], cheap["saving_per_year"]] == approx([50_600, 9_400])
    assert dear["saving_per_year"] == approx(-600)
    assert [cheap["verdict"], dear["verdict"]] == ["pays", "does_not_pay"]


def test_parts_that_do_nothing_are_pointed_out(solve):
    elements = {name: {"rate_per_year": 1, "repair_h": 1} for name in "abcd"}
    result = solve(elements, {"top": {"network": [["in", "out", "a"], ["in", "x", "b"], ["X", "out", "c"]]}})
    assert {note["code"]: note["names"] for note in result["notes"]} == {
        "no_effect": ["b", "c"],
        "unused": ["d"],
    }


@pytest.mark.parametrize("q", [0, 1])
def test_a_supply_that_is_always_or_never_there(solve, q):
    result = solve({"a": {"q": q}, "b": {"q": q}}, {"top": {"parallel": ["a", "b"]}})
    assert result["unavailability"] == result["weakest_link"]["unavailability"] == q
    assert (result["improve_first"] is None) == (q == 0)
