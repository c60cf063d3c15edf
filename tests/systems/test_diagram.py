import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from awaria import evaluate_system
from awaria.report.diagram import draw_diagram
from support import ROOT


def extent_of_text(text):
    """By the font's own widths."""
    size, x, y = (float(text.get(name)) for name in ("font-size", "x", "y"))
    font = FontProperties(family="DejaVu Sans", size=size, weight=text.get("font-weight"))
    width, _, _ = text_to_path.get_text_width_height_descent(text.text, font, ismath=False)
    return Bbox.from_bounds(
        x - width / 2 * (text.get("text-anchor") == "middle"), y - 0.8 * size, width, size
    )


def outlines(paths):
    runs = (run for path in paths for run in path.get("d").split("M")[1:])
    return [np.array(re.findall(r"([-\d.]+),([-\d.]+)", run), float) for run in runs]


def checked_texts(result, *number):
    """The diagram's texts, once it is known that all is on the page and no text or wire runs into a box."""
    svg = ElementTree.fromstring(draw_diagram(result, *number))
    page, paths = Bbox.from_bounds(*map(float, svg.get("viewBox").split())), svg.findall(".//{*}path")
    assert page.height <= 7.5 * 72
    texts = [extent_of_text(text) for text in svg.findall(".//{*}text")]
    filled = outlines(path for path in paths if path.get("fill") != "none")
    boxes = [Bbox([run.min(axis=0), run.max(axis=0)]) for run in filled]
    for extents in (texts, boxes):
        assert all(page.contains(*corner) for extent in extents for corner in extent.corners())
        assert not any(a.padded(-0.5).overlaps(b) for a, b in itertools.combinations(extents, 2))
    for wire in (run for run in outlines(paths) if len(run) == 2):
        assert not any(box.padded(-1).overlaps(Bbox(wire)) for box in boxes)
    assert any(path.get("stroke") == "#c8501e" for path in paths)
    return [text.text for text in svg.findall(".//{*}text")]


@pytest.mark.parametrize("name", ["bridge", "eleven_elements", "shared_relay", "substation"])
def test_the_examples_show_every_element(name):
    result = evaluate_system(ROOT / "data" / "systems" / f"{name}.toml")
    assert {element["name"] for element in result["elements"]} <= set(checked_texts(result))


@pytest.mark.parametrize("kind", ["series", "parallel", "at_least"])
def test_a_huge_block_keeps_its_worst_members(solve, kind):
    elements = {f"element {i}": {"q": 0.9 if i == 77 else 0.5} for i in range(150)}
    block = {"at_least": 70, "of": list(elements)} if kind == "at_least" else {kind: list(elements)}
    texts = checked_texts(solve(elements, {"top": block}))
    assert "element 77" in texts
    assert f"+{150 - sum(text.startswith('element') for text in texts)}" in texts


@pytest.mark.parametrize("junctions", [3, 6])
def test_meshes(solve, junctions):
    pairs = itertools.combinations(["in", *map(str, range(junctions)), "out"], 2)
    links = [[a, b, f"{a}-{b}"] for a, b in pairs]
    texts = checked_texts(solve({link[2]: {"q": 0.1} for link in links}, {"mesh": {"network": links}}))
    assert ("in-out" in texts) == (junctions == 3)


def test_names_are_drawn_as_typed(solve):
    names = [r"$\frac{a$", "Łącznik <b>", "W" * 300]
    texts = checked_texts(solve({name: {"q": 0.1} for name in names}, {"$x^$": {"series": names}}))
    assert {*names[:2], "$x^$"} <= set(texts)


def test_a_lone_element(solve):
    assert checked_texts(solve({"x": {"q": 0.00002}})) == ["x", "x", "q = 2e-05"]


def test_numbers_are_written_as_the_report_writes_them(solve):
    result = solve({"0.4 kV": {"q": 0.25}}, {"top": {"series": ["0.4 kV"]}})
    assert {"0.4 kV", "q = 0,25"} <= set(checked_texts(result, lambda q: str(q).replace(".", ",")))
