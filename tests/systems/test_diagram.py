import itertools

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.patches import Rectangle

from awaria import evaluate_system
from awaria.report.diagram import draw_diagram
from support import ROOT


def checked_texts(result):
    """The diagram's texts, once it is known that all is on the page and no text or wire runs into a box."""
    figure = draw_diagram(result)
    FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    assert figure.get_figheight() <= 7.5
    texts = [text.get_window_extent() for text in axes.texts]
    boxes = [patch.get_window_extent() for patch in axes.patches if isinstance(patch, Rectangle)]
    for extents in (texts, boxes):
        assert all(figure.bbox.contains(*corner) for extent in extents for corner in extent.corners())
        assert not any(a.padded(-0.5).overlaps(b) for a, b in itertools.combinations(extents, 2))
    for wire in (wire for wires in axes.collections for wire in wires.get_paths()):
        extent = wire.get_extents(axes.transData)
        assert not any(box.padded(-1).overlaps(extent) for box in boxes)
    accented = [p for p in axes.patches if to_hex(p.get_edgecolor()) == "#c8501e"]
    assert accented
    return [text.get_text() for text in axes.texts]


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
    figure = draw_diagram(result, lambda q: str(q).replace(".", ","))
    assert {"0.4 kV", "q = 0,25"} <= {text.get_text() for text in figure.axes[0].texts}
