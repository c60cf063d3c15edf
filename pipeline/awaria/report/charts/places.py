"""The map of failures: squares shaded by their count, drawn from the coordinates alone."""

from collections.abc import Sequence

import numpy as np

from awaria.report.charts.axes import linear
from awaria.report.charts.drawing import INK, Drawing, Key
from awaria.report.charts.panel import Box, Panel, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

_SHADES = np.array(["#e4ebf1", "#f6dcc4", "#efa978", "#d9682f", "#8f2d0c"])
_HEIGHT, _WIDEST = 170, 330
_AXES_WIDTH, _AXES_HEIGHT = 65, 32


def squares(say: Wording, rows: Sequence[Row]) -> str:
    """`rows` begin with the square that has most failures, which is marked."""
    drawing, first = Drawing(_HEIGHT + _AXES_HEIGHT), rows[0]
    centres, counts = columns(rows, "x", "y"), columns(rows, "failures")[0]
    side = np.array([first["width"], first["height"]])
    across, up = np.ptp(centres, axis=1) / side + 2
    scale = min(_WIDEST / across, _HEIGHT / up)
    size = np.array([max(_HEIGHT, across * scale), _HEIGHT])
    middle, reach = (centres.min(axis=1) + centres.max(axis=1)) / 2, side * size / scale / 2
    names = ("longitude", "latitude") if first["is_degrees"] else ("x", "y")
    x, y = (
        linear(low, high, say.as_plain, say(f"patterns.{name}"), 4, grid=False)
        for low, high, name in zip(middle - reach, middle + reach, names, strict=True)
    )
    left = (drawing.width - size[0] - _AXES_WIDTH - 70) / 2
    panel = Panel(drawing, Box(left, 0, left + size[0] + _AXES_WIDTH, drawing.height), x, y)
    # Each shade covers twice the counts of the one before.
    edges = np.unique([1, *np.ceil((counts[0] + 1) / np.array([12, 6, 3, 1.5, 1]))]).astype(int)
    colours = _SHADES[-(len(edges) - 1) :]
    (west, south), (east, north) = (centres + way * side[:, None] for way in (-0.48, 0.48))
    panel.bars(west, south, east, north, colours[edges.searchsorted(counts, "right") - 1])
    panel.marks(first["x"], first["y"], INK, "ring", 13)
    keys = [
        Key(say.as_int(low) + f"–{say.as_int(high - 1)}" * int(high - 1 > low), colour, "square")
        for colour, low, high in zip(colours, edges, edges[1:], strict=False)
    ]
    drawing.text(panel.right + 20, 10, say("columns.failures"))
    drawing.legend(panel.right + 15, 22, keys[::-1], down=True)
    return drawing.svg()
