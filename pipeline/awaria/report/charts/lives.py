"""Charts of lifetimes: probability plots, and a system's reliability without repair."""

import math
from collections.abc import Sequence

import numpy as np

from awaria.report.charts.axes import Axis, linear, logarithmic
from awaria.report.charts.drawing import BLUE, GREY, ORANGE, SMALL, Drawing, Key, label, legend_width
from awaria.report.charts.panel import Box, Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording
from awaria.stats.lifetimes.fitted import distribution

_SHARES = np.array([0.0001, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999])
_ACROSS = 3


def probability_plots(say: Wording, panels: Sequence[tuple[str, Row, Sequence[Row]]]) -> str:
    """For each (title, fit, Kaplan-Meier points): the data and the fitted law on Weibull paper."""
    across = min(_ACROSS, max(2, len(panels)))
    down = math.ceil(len(panels) / across)
    drawing = Drawing(120 * down)
    for box, panel in zip(boxes(drawing, across, down), panels, strict=False):
        _probability_plot(drawing, box, say, *panel)
    return drawing.svg()


def _probability_plot(
    drawing: Drawing, box: Box, say: Wording, title: str, fit: Row, points: Sequence[Row]
) -> None:
    law = distribution(fit["family"], fit["shape"], fit["scale"], fit["location"], fit["rate"])
    hours, reliability = columns(points, "time_h", "reliability")
    unit, length = ("in_years", 8760) if np.median(hours) > 8760 else ("in_hours", 1)
    heights, grid = _paper(reliability), np.geomspace(hours.min(), hours.max(), 60)
    fitted, low, high = (
        _paper(np.clip(law.sf(grid), 1e-12, 1 - 1e-12)),
        heights.min() - 0.6,
        heights.max() + 0.6,
    )
    ticks = zip(_paper(1 - _SHARES), map(say.as_percent, _SHARES), strict=True)
    first, last = hours.min() / length / 1.2, hours.max() / length * 1.2
    x = logarithmic(first, last, say.as_plain, say(f"appendix.{unit}", fit), 4, grid=True)
    y = Axis(low, high, {at: text for at, text in ticks if low <= at <= high}, has_grid=True)
    panel = Panel(drawing, box, x, y, label(title, 28), SMALL)
    panel.marks(hours / length, heights, BLUE, size=1.6)
    inside = (low <= fitted) & (fitted <= high)
    panel.line(grid[inside] / length, fitted[inside], ORANGE, 1)


def _paper(reliability: np.ndarray) -> np.ndarray:
    return np.log(-np.log(reliability))


def reliability(say: Wording, points: Sequence[Row]) -> str:
    drawing = Drawing(115)
    hours, chance, bound = columns(points, "time_h", "reliability", "weakest_link")
    x = linear(0, hours.max() / 8760, say.as_plain, say("systems.chart_years"), 9)
    panel = Panel(drawing, boxes(drawing)[0], x, linear(0, 1, say.as_plain))
    panel.line(hours / 8760, chance, BLUE)
    panel.line(hours / 8760, bound, GREY, dashes="4 2")
    keys = [Key("R(t)", BLUE), Key(say("systems.chart_bound"), GREY, None, "4 2")]
    drawing.legend(panel.right - legend_width(keys), 12, keys)
    return drawing.svg()
