"""Seeded random structures, against going through every state of their elements."""

import math
import random

import numpy as np
import pytest
from pytest import approx


def random_structure(rng):
    names = [f"e{i}" for i in range(rng.randint(2, 12))]
    elements = {
        n: {"rate_per_year": rng.uniform(0.1, 30), "repair_h": 10 ** rng.uniform(-1, 2.3)} for n in names
    }
    blocks, loose = {}, list(names)
    while len(loose) > 1:
        rng.shuffle(loose)
        taken = rng.randint(2, 9)
        members = loose[:taken] + rng.choices([*names, *blocks], k=rng.randint(0, 3))
        rng.shuffle(members)
        kind = rng.choice(["series", "parallel", "at_least", "network", "network"])
        block = {kind: members}
        if kind == "at_least":
            block = {kind: rng.randint(1, len(members)), "of": members}
        elif kind == "network":
            junctions = ["in", *"wxyz"[: rng.randint(0, len(members) // 3)], "out"]
            ends = [rng.sample(junctions[i : i + 2], 2) for i in range(len(junctions) - 1)]
            ends += [rng.choices([*junctions, "spur"], k=2) for _ in members[len(ends) :]]
            block = {kind: [[*pair, member] for pair, member in zip(ends, members, strict=True)]}
        loose = [*loose[taken:], f"b{len(blocks)}"]
        blocks[loose[-1]] = block
    return elements, blocks


def works(block, up):
    if "network" in block:
        live = {"in": True}
        for _ in block["network"]:
            for a, b, member in block["network"]:
                live[a] = live.get(a, False) | (live.get(b, False) & up[member])
                live[b] = live.get(b, False) | (live[a] & up[member])
        return live["out"]
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = len(members) if "series" in block else block.get("at_least", 1)
    return sum(up[member].astype(int) for member in members) >= needed


@pytest.mark.parametrize("seed", range(200))
def test_random_structure(solve, seed):
    elements, blocks = random_structure(random.Random(seed))
    names = list(elements)
    states = np.arange(2 ** len(names))
    bits = 1 << np.arange(len(names))
    failed = (states & bits[:, None]) > 0
    up = dict(zip(names, ~failed, strict=True))
    for name, block in blocks.items():
        up[name] = works(block, up)
    down = ~up[name]
    rate = np.array([element["rate_per_year"] for element in elements.values()])
    q = rate * [element["repair_h"] for element in elements.values()] / 8760
    chance = np.where(failed, q[:, None], 1 - q[:, None]).prod(axis=0)
    decides = down[states | bits[:, None]] & ~down[states & ~bits[:, None]]
    cuts = {frozenset(np.compress(failed[:, s], names)) for s in states[down & (decides | ~failed).all(0)]}
    paths = {frozenset(np.compress(~failed[:, s], names)) for s in states[~down & (decides | failed).all(0)]}
    products = sorted((math.prod(q[names.index(name)] for name in cut) for cut in cuts), reverse=True)
    exact = chance[down].sum()

    result = solve(elements, blocks)

    assert result["unavailability"] == approx(exact, 1e-10, 0)
    assert result["interruptions_per_year"] == approx(rate @ decides @ chance, 1e-10, 0)
    assert result["unavailability_textbook"] == approx(sum(products), 1e-10, 0)
    assert [cut["unavailability"] for cut in result["cut_sets"]["listed"]] == approx(products[:50], 1e-10, 0)
    assert [len(path["members"]) for path in result["path_sets"]["listed"]] == sorted(map(len, paths))[:50]
    for key, expected in (("cut_sets", cuts), ("path_sets", paths)):
        listed = {frozenset(row["members"]) for row in result[key]["listed"]}
        assert listed <= expected
        assert (result[key]["total"], len(listed)) == (len(expected), min(50, len(expected)))
    for row in result["elements"]:
        i = names.index(row["name"])
        assert row["birnbaum"] == approx(decides[i] @ chance, 1e-9, 1e-10 * exact)
        assert row["fussell_vesely"] == approx(1 - chance[down[states & ~bits[i]]].sum() / exact, abs=1e-10)
    for name in blocks:
        assert result["blocks"][name]["unavailability"] == approx(chance[~up[name]].sum(), 1e-10, 0)

    # Without repair, the mean life is the mean time spent in each working state on the way down.
    stay, arrive = np.zeros(len(states)), np.eye(1, len(states))[0]
    for state in states[~down]:
        whole = ~failed[:, state]
        stay[state] = arrive[state] / rate[whole].sum()
        arrive[state | bits[whole]] += stay[state] * rate[whole]
    assert result["mean_life_h"] == approx(stay.sum() * 8760, rel=1e-7)
    assert all(point["reliability"] <= point["weakest_link"] + 1e-12 for point in result["reliability"])
