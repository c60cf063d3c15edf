"""The dual-feed formulas against worked figures, and against Markov chains that share nothing with them."""

import numpy as np
import pytest
from pytest import approx

from awaria import evaluate_system
from support import ROOT

T = 8760
# Paths as (failures a year, repair hours), then s, t_p, planned hours and overlap hours.
CASES = [
    ((0.24, 6.85), (0.24, 6.85), 0.07, 0.3, [80, 80], [4, 4]),
    ((0.24, 6.85), (0.24, 6.85), 1, 0.3, [80, 80], [4, 4]),
    ((0.9, 10), (0.3, 20), 0.05, 0.5, [24, 60], [3, 6]),
]
WORKED = [(0.020960, 0.022789), (0.24, 0.088501), (0.052402, 0.051835)]


def typed(**paths):
    return {name: {"rate_per_year": rate, "repair_h": hours} for name, (rate, hours) in paths.items()}


def node(first, second, s, switching_h=0.3, **rest):
    return {"dual_feed": [first, second], "transfer_failure": s, "switching_h": switching_h} | rest


def figures(result):
    return result["interruptions_per_year"], result["downtime_h_per_year"]


def codes(result):
    return {note["code"]: note["names"] for note in result["notes"]}


def steady_state(start, moves, is_down):
    """Interruptions and hours out a year of the chain in which moves(state) yields (rate an hour, state)."""
    index, states, flows = {start: 0}, [start], []
    for state in states:
        for rate, to in moves(state):
            if rate and to not in index:
                index[to] = len(states)
                states.append(to)
            flows += [(index[state], index[to], rate)] if rate else []
    rates = np.zeros((len(states), len(states)))
    for i, j, rate in flows:
        rates[i, j] += rate
    balance = rates.T - np.diag(rates.sum(axis=1))
    balance[0] = 1
    chance = np.linalg.solve(balance, np.eye(len(states))[0])
    down = np.array([is_down(state) for state in states])
    return chance[~down] @ rates[~down][:, down].sum(axis=1) * T, chance[down].sum() * T


def one_node(path1, path2, s, switching_h, planned_h, overlap_h, k):
    """Planned outages come once a year. After a dependent failure both paths return with the failed one."""
    (l1, m1), (l2, m2) = ((rate / T, 1 / hours) for rate, hours in (path1, path2))
    chain = {
        "sound": [
            (l1 * (1 - k) * (1 - s), "1 failed"),
            (l1 * (1 - k) * s, "OFF switching"),
            (l2 * (1 - k), "2 failed"),
            (l1 * k, "OFF 1 took 2"),
            (l2 * k, "OFF 2 took 1"),
            (1 / T, "1 planned"),
            (1 / T, "2 planned"),
        ],
        "1 failed": [(m1, "sound"), (l2, "OFF both")],
        "2 failed": [(m2, "sound"), (l1, "OFF both")],
        "1 planned": [(1 / planned_h[0], "sound"), (l2, "OFF 2 during planned")],
        "2 planned": [(1 / planned_h[1], "sound"), (l1, "OFF 1 during planned")],
        "OFF switching": [(1 / switching_h, "1 failed")],
        "OFF both": [(m1, "2 failed"), (m2, "1 failed")],
        "OFF 1 took 2": [(m1, "sound")],
        "OFF 2 took 1": [(m2, "sound")],
        "OFF 1 during planned": [(1 / overlap_h[0], "1 failed")],
        "OFF 2 during planned": [(1 / overlap_h[1], "2 failed")],
    }
    return steady_state("sound", chain.get, lambda state: state.startswith("OFF"))


def whole_layout(elements, blocks):
    """Any nest of series, parallel and dual-feed blocks, with up to three things wrong at once.

    A state holds the failed elements, dependent failures as (element, node), and nodes being switched.
    """
    nodes = {name: block for name, block in blocks.items() if "dual_feed" in block}

    def up(name, state):
        if name in elements:
            return name not in state
        if name in nodes:
            blocked = name in state or any((element, name) in state for element in elements)
            return not blocked and any(up(path, state) for path in nodes[name]["dual_feed"])
        ((kind, members),) = blocks[name].items()
        return (all if kind == "series" else any)(up(member, state) for member in members)

    def outcomes(element, before):
        found = [(1.0, before | {element})]
        for name, block in nodes.items():  # those that feed others come first
            first, _ = block["dual_feed"]
            k = block["dependence"] if element in block.get("together", ()) else 0
            found = [
                c for p, state in found for c in ((p * (1 - k), state), (p * k, state | {(element, name)}))
            ]
            following = []
            for p, state in found:
                called = up(first, before) and not up(first, state) and up(name, state)
                s = block["transfer_failure"] if called else 0
                following += [(p * (1 - s), state), (p * s, state | {name})]
            found = [(p, state) for p, state in following if p]
        return found

    def moves(state):
        for name, element in elements.items():
            if name in state:
                yield 1 / element["repair_h"], state - {name, *((name, other) for other in nodes)}
            elif len(state) < 3:
                yield from ((element["rate_per_year"] / T * p, to) for p, to in outcomes(name, state))
        yield from (
            (1 / block["switching_h"], state - {name}) for name, block in nodes.items() if name in state
        )

    return steady_state(frozenset(), moves, lambda state: not up(list(blocks)[-1], state))


def solve_case(solve, case, k=0):
    first, second, s, switching_h, planned_h, overlap_h = case
    block = node("a", "b", s, switching_h, planned_h=planned_h, overlap_h=overlap_h, dependence=k)
    return solve(typed(a=first, b=second), {"node": block})


@pytest.mark.parametrize(("case", "expected"), list(zip(CASES, WORKED, strict=True)))
def test_worked_figures(solve, case, expected):
    result = solve_case(solve, case)
    assert figures(result) == approx(expected, abs=3e-6)
    assert codes(result) == {"first_order": ["node"]}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("k", [0, 0.02, 0.15, 0.5, 1])
def test_one_node_against_a_markov_chain(solve, case, k):
    assert figures(solve_case(solve, case, k)) == approx(one_node(*case, k), rel=0.02)


def test_the_substation_has_the_worked_110_kv_path_and_node():
    result = evaluate_system(ROOT / "data" / "systems" / "substation.toml")
    path, section = result["blocks"]["path_110_a"], result["blocks"]["node_15_a"]
    assert (path["interruptions_per_year"], path["unavailability"] * T / 0.24) == approx(
        (0.24, 6.85), rel=1e-3
    )
    assert (section["interruptions_per_year"], section["unavailability"] * T) == approx(WORKED[0], rel=1e-3)
    # Both 15 kV sections go dark together, so the second feed at 0.4 kV is no help then.
    assert ["node_15_a/planned"] in [cut["members"] for cut in result["cut_sets"]["listed"]]
    assert set(codes(result)) == {"first_order", "old_reference"}


LAYOUTS = {
    "two levels": {
        "a": node("p", "q", 0.07),
        "b": node("q", "p", 0.07),
        "first": {"series": ["a", "x"]},
        "second": {"series": ["b", "y"]},
    },
    "one node feeds both paths": {
        "a": node("p", "q", 0.5),
        "first": {"series": ["a", "x"]},
        "second": {"series": ["a", "y"]},
    },
    "one node feeds one path": {
        "a": node("p", "q", 0.07),
        "first": {"series": ["a", "x"]},
        "second": {"series": ["y"]},
    },
    "a shared element": {"first": {"series": ["p", "x"]}, "second": {"series": ["p", "y"]}},
    "a shared pair": {
        "pair": {"parallel": ["p", "q"]},
        "first": {"series": ["pair", "x"]},
        "second": {"series": ["pair", "y"]},
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("s", [0, 0.07, 1])
@pytest.mark.parametrize("k", [0, 0.1])
def test_nested_and_shared_paths_against_a_markov_chain(solve, layout, s, k):
    elements = typed(p=(0.9, 30), q=(0.6, 40), x=(0.05, 25), y=(0.1, 50))
    blocks = LAYOUTS[layout] | {"top": node("first", "second", s, 0.2, dependence=k, together=["x", "y"])}
    result = solve(elements, blocks)
    assert figures(result) == approx(whole_layout(elements, blocks), rel=0.02)
    assert "shared_with_node" not in codes(result)


def test_importance_counts_what_an_element_adds_through_the_node(solve):
    blocks = {"first": {"series": ["a", "b"]}, "top": node("first", "c", 1, 2)}
    whole = solve(typed(a=(3, 3), b=(0.1, 200), c=(1, 5)), blocks)
    mended = solve(typed(a=(0, 3), b=(0.1, 200), c=(1, 5)), blocks)
    assert whole["improve_first"] == "a"
    assert whole["elements"][0]["fussell_vesely"] == approx(
        1 - mended["unavailability"] / whole["unavailability"]
    )


def test_where_the_formulas_are_rough_the_result_says_so(solve):
    elements = typed(a=(1, 10), b=(1, 10))
    two_nodes = {"x": node("a", "b", 1), "y": node("a", "b", 1), "top": {"series": ["x", "y"]}}
    assert codes(solve(elements, two_nodes))["shared_with_node"] == ["a", "b"]
    assert codes(solve(typed(a=(20, 40), b=(1, 10)), {"x": node("a", "b", 1)}))["long_outages"] == ["x"]
