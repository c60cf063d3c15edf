"""Charts of lifetimes: probability plots, and a system's reliability without repair."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from awaria.report.charts.canvas import BLUE, GREY, ORANGE, figure, label, number_ticks, to_svg
from awaria.report.facts import Row
from awaria.report.wording import Wording
from awaria.stats.lifetimes.fitted import distribution

_SHARES = np.array([0.0001, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999])
_ACROSS = 3


def probability_plots(say: Wording, panels: Sequence[tuple[str, Row, Sequence[Row]]]) -> str:
    """For each (title, fit, Kaplan-Meier points): the data and the fitted law on Weibull paper."""
    across = min(_ACROSS, max(2, len(panels)))
    down = math.ceil(len(panels) / across)
    drawn = figure(1.8 * down)
    grid = drawn.subplots(down, across, squeeze=False).ravel()
    for axes, panel in zip(grid, panels, strict=False):
        _probability_plot(axes, say, *panel)
    for axes in grid[len(panels) :]:
        axes.axis("off")
    return to_svg(drawn)


def _probability_plot(axes: Axes, say: Wording, title: str, fit: Row, points: Sequence[Row]) -> None:
    law = distribution(fit["family"], fit["shape"], fit["scale"], fit["location"], fit["rate"])
    hours, reliability = (np.array([row[name] for row in points]) for name in ("time_h", "reliability"))
    unit, length = ("in_years", 8760) if np.median(hours) > 8760 else ("in_hours", 1)
    grid = np.geomspace(hours.min(), hours.max(), 60)
    fitted = np.clip(law.sf(grid), 1e-12, 1 - 1e-12)
    heights = _paper(reliability)
    axes.plot(hours / length, heights, "o", color=BLUE, markersize=1.6, markeredgewidth=0)
    axes.plot(grid / length, _paper(fitted), color=ORANGE, linewidth=1)
    axes.set_yticks(_paper(1 - _SHARES), [f"{say.as_plain(100 * share)}%" for share in _SHARES])
    axes.set(xscale="log", ylim=(heights.min() - 0.6, heights.max() + 0.6))
    axes.set_xlabel(say(f"appendix.{unit}", fit))
    axes.set_title(label(title, 30))
    number_ticks(axes.xaxis, say, most=4)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.tick_params(labelsize=6.5)
    axes.grid()


def _paper(reliability: np.ndarray) -> np.ndarray:
    return np.log(-np.log(reliability))


def reliability(say: Wording, points: Sequence[Row]) -> str:
    drawn = figure(1.6)
    axes = drawn.subplots()
    years = [row["time_h"] / 8760 for row in points]
    axes.plot(years, [row["reliability"] for row in points], color=BLUE, label="R(t)")
    axes.plot(
        years, [row["weakest_link"] for row in points], "--", color=GREY, label=say("systems.chart_bound")
    )
    axes.set(xlim=(0, None), ylim=(0, 1.02), xlabel=say("systems.chart_years"))
    axes.grid()
    axes.legend(loc="upper right")
    number_ticks(axes.xaxis, say)
    number_ticks(axes.yaxis, say)
    return to_svg(drawn)
