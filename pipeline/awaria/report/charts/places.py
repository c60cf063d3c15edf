"""The map of failures: squares shaded by their count, drawn from the coordinates alone."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from awaria.report.charts.canvas import INK, figure, to_svg
from awaria.report.facts import Row
from awaria.report.wording import Wording

_SHADES = ["#e4ebf1", "#f6dcc4", "#efa978", "#d9682f", "#8f2d0c"]
_CORNERS = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]]) / 2


def squares(say: Wording, rows: Sequence[Row]) -> str:
    """`rows` begin with the square that has most failures, which is marked."""
    drawn = figure(2.8)
    axes, first = drawn.subplots(), rows[0]
    centres, counts = (
        np.array([[row["x"], row["y"]] for row in rows]),
        np.array([row["failures"] for row in rows]),
    )
    # Each shade covers twice the counts of the one before.
    edges = np.unique([1, *np.ceil((counts[0] + 1) / np.array([12, 6, 3, 1.5, 1]))]).astype(int)
    colours = _SHADES[-(len(edges) - 1) :]
    shades = ListedColormap(colours)(BoundaryNorm(edges, len(colours))(counts))
    corners = centres[:, None] + _CORNERS * [first["width"], first["height"]]
    axes.add_collection(PolyCollection(list(corners), facecolors=shades, edgecolors="white", linewidths=0.3))
    axes.plot(first["x"], first["y"], "o", markersize=13, markerfacecolor="none", color=INK)
    axes.autoscale_view()
    axes.set_aspect(first["width"] / first["height"])
    names = ("longitude", "latitude") if first["is_degrees"] else ("x", "y")
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_major_locator(MaxNLocator(4))
        axis.set_major_formatter(FuncFormatter(lambda value, _: say.as_plain(round(value, 6))))
        axis.set_label_text(say(f"patterns.{name}"))
    keys = [
        Patch(color=colour, label=say.as_int(low) + f"–{say.as_int(high - 1)}" * int(high - 1 > low))
        for colour, low, high in zip(colours, edges, edges[1:], strict=False)
    ]
    axes.legend(handles=keys[::-1], title=say("columns.failures"), loc="upper left", bbox_to_anchor=(1.02, 1))
    return to_svg(drawn)
