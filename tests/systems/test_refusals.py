"""Each mistake gets a message that names the file and the place."""

import itertools
import json
import re
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from awaria import AwariaError, evaluate_system
from support import ROOT

START = 'top = "a"\nelements.a = { q = 0.1 }\nelements.r = { rate_per_year = 1, repair_h = 2 }\n'
FEED = 'blocks.x = {{ dual_feed = ["r", "a"], {} }}'
LIFE = "elements.x = {{ q = 0.1, life = {{ {} }} }}"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("elements.x = { q = 1.5 }", "elements.x: q is 1.5, but must be between 0 and 1"),
        ("elements.x = { p = -0.1 }", "elements.x: p is -0.1, but must be between 0 and 1"),
        ("elements.x = { q = nan }", "elements.x: q is nan"),
        ("elements.x = { q = true }", "elements.x: q is True, but must be a number"),
        ('elements.x = { q = "0,1" }', "elements.x: q is '0,1', but must be a number"),
        ("elements.x = { q = 0,1 }", "is not valid TOML"),
        ("elements.x = 0.1", "elements.x: is 0.1, but must be a table"),
        ("elements.x = {}", "elements.x: does not say how often it fails"),
        ("elements.x = { q = 0.1, p = 0.9 }", "elements.x: has both p and q"),
        ("elements.x = { q = 0.1, quantity = 0 }", "elements.x: quantity is 0"),
        ("elements.x = { q = 0.1, rate_per_year = 1, repair_h = 1 }", "Keep two of the three"),
        ("elements.x = { q = 0.1, rate_per_year = 0 }", "elements.x: is out some of the time"),
        ("elements.x = { rate_per_year = 1 }", "elements.x: repair_h is missing"),
        ("elements.x = { rate_per_year = 1, repair = 1 }", 'Did you mean "repair_h"?'),
        (
            "elements.x = { rate_per_year = 100, repair_h = 100 }",
            "elements.x: 100 failures a year keep it out",
        ),
        ('elements.x = { q = 0.1, reference = "cable_lv" }', "reference and q each say how often it fails"),
        ('elements.x = { reference = "cable15kv" }', 'reference table. Did you mean "cable_15kv"?'),
        ('elements.x = { faults_of = ["x"], protection_failure = 0.1, repair_h = 1 }', '"x" in faults_of'),
        ('elements.x = { faults_of = ["a"], protection_failure = 0.1, repair_h = 1 }', "needs a rate"),
        ('elements.x = { q = 0.1, life = "age" }', "elements.x: life must be like"),
        (LIFE.format('family = "weibul"'), 'Did you mean "weibull"?'),
        (LIFE.format('family = "weibull", scale = 5'), "a weibull life is given by shape and scale"),
        (LIFE.format('family = "weibull", shape = 0, scale = 5'), "must be above 0"),
        (LIFE.format('family = "normal", location = -1, scale = 5'), "the mean of its life"),
        ('blocks.x = { series = ["a", "A"] }', 'blocks.x: "A" is no element or block. Did you mean "a"?'),
        ("blocks.y = { series = ['a'] }", 'top: "x" is no element or block'),
        ('blocks.x = { series = ["y"] }\nblocks.y = { parallel = ["a", "x"] }', "the cycle x -> y -> x"),
        ("blocks.x = { series = [] }", "blocks.x: series needs a list of one or more names"),
        ('blocks.x = { series = ["a"], parallel = ["a"] }', "blocks.x: needs exactly one of"),
        ('blocks.x = { paralel = ["a"] }', 'Did you mean "parallel"?'),
        ('blocks.x = { series = ["a"] }\nelements.x = { q = 0 }', "also the name of an element"),
        (
            'blocks.x = { at_least = 3, of = ["a", "r"] }',
            "blocks.x: at_least is 3, but must be between 1 and 2",
        ),
        ('blocks.x = { at_least = 1.5, of = ["a", "r"] }', "must be a whole number"),
        ('blocks.x = { network = [["in", "y", "a"], ["z", "out", "r"]] }', "blocks.x: has no path"),
        ('blocks.x = { network = [["in", "out"]] }', "blocks.x: ['in', 'out'] is not a link"),
        ('blocks.x = { dual_feed = ["r"] }', "blocks.x: dual_feed needs two paths"),
        (FEED.format("dependence = 0"), "blocks.x: transfer_failure is missing"),
        (FEED.format("transfer_failure = 7"), "transfer_failure is 7, but must be between 0 and 1"),
        (FEED.format("transfer_failure = 1"), "blocks.x: switching_h is missing"),
        (FEED.format("transfer_failure = 0, planned_h = 80"), "planned_h needs two numbers"),
        (FEED.format("transfer_failure = 0, planned_h = [8, 8]"), "overlap_h is missing"),
        (FEED.format('transfer_failure = 0, dependence = 0.1, together = ["x"]'), '"x" in together'),
        (FEED.format("transfer_failure = 1, switching_h = 1"), 'only a probability for "a"'),
        ("elements.x = { q = 0 }\ncost = { power_kw = 5 }", "cost: cost_per_kwh is missing"),
        ('elements.x = { q = 0 }\nvariants.new.top = "y"', 'variants.new.top: "y" is no element'),
        ("elements.x = { q = 0 }\nvariants.new.elements.x = { q = 2 }", "variants.new.elements.x: q is 2"),
    ],
)
def test_mistakes(tmp_path, line, message):
    path = tmp_path / "wrong.toml"
    path.write_text(START.replace('"a"', '"x"') + line, encoding="utf-8")
    with pytest.raises(AwariaError, match=rf"wrong\.toml: .*{re.escape(message)}"):
        evaluate_system(path)


def test_files_that_are_missing_or_empty(tmp_path):
    with pytest.raises(AwariaError, match=r"gone\.toml: cannot be read"):
        evaluate_system(tmp_path / "gone.toml")
    (tmp_path / "empty.toml").touch()
    with pytest.raises(AwariaError, match=r"empty\.toml: top is missing"):
        evaluate_system(tmp_path / "empty.toml")


def test_too_many_elements(solve):
    with pytest.raises(AwariaError, match="elements: has 2001 elements, and the limit is 2000"):
        solve({f"e{i}": {"q": 0.1} for i in range(2001)})


def test_a_mesh_too_dense_for_an_exact_answer(solve):
    pairs = itertools.combinations(["in", *map(str, range(20)), "out"], 2)
    links = [[a, b, f"{a}-{b}"] for a, b in pairs]
    with pytest.raises(AwariaError, match=r"blocks\.mesh: is too interwoven"):
        solve({link[2]: {"q": 0.1} for link in links}, {"mesh": {"network": links}})


def places(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places(value[key])


@pytest.mark.filterwarnings("error")
@settings(max_examples=400)
@given(st.sampled_from(["substation", "bridge", "shared_relay", "eleven_elements"]), st.data())
def test_any_slip_in_an_example_gives_a_message_or_a_possible_result(tmp_path_factory, name, data):
    document = tomllib.loads((ROOT / "data" / "systems" / f"{name}.toml").read_text(encoding="utf-8"))
    holder, key = data.draw(st.sampled_from(list(places(document))))
    slips = [None, 0, 1, -1, 1e-300, 5000, 1e15, 10**400, "", "in", "node_lv", "e1", [], [[]], {}, True]
    holder[key] = data.draw(st.sampled_from(slips))
    if holder[key] is None:
        del holder[key]
    path = tmp_path_factory.getbasetemp() / "slip.toml"
    path.write_text(tomli_w.dumps(document), encoding="utf-8")
    try:
        result = json.loads(json.dumps(evaluate_system(path), allow_nan=False))
    except AwariaError as error:
        assert str(error).startswith(str(path))
    else:
        assert 0 <= result["unavailability"] <= 1
