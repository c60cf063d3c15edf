"""Charts of the model's factors, a panel for each class: the season, and the rate against age."""

from collections.abc import Sequence

import numpy as np

from awaria.report.charts.canvas import BLUE, INK, ORANGE, PALE, figure, label, number_ticks, to_svg
from awaria.report.facts import Row
from awaria.report.wording import Wording

Panels = Sequence[tuple[str, Sequence[Row]]]


def _ratios(rows: Sequence[Row]) -> np.ndarray:
    return np.array([[row[name] for name in ("value", "ratio", "ratio_low", "ratio_high")] for row in rows]).T


def seasons(say: Wording, panels: Panels) -> str:
    drawn = figure(1.6)
    for axes, (title, rows) in zip(
        drawn.subplots(1, len(panels), squeeze=False, sharey=True)[0], panels, strict=True
    ):
        month, ratio, low, high = _ratios(rows)
        axes.bar(month, ratio, 0.75, color=np.where(low > 1, ORANGE, BLUE))
        axes.vlines(month, low, high, color=INK, linewidth=0.6)
        axes.axhline(1, color=INK, linewidth=0.6)
        names = [say.as_month(int(number))[:3] if len(panels) < 3 else f"{number:.0f}" for number in month]
        axes.set_xticks(month, names, fontsize=6.5)
        axes.set_title(label(title, 28))
        axes.grid(axis="y")
        number_ticks(axes.yaxis, say)
    return to_svg(drawn)


def ages(say: Wording, panels: Panels) -> str:
    drawn = figure(1.8)
    for axes, (title, rows) in zip(drawn.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        age, ratio, low, high = _ratios(rows)
        rate = np.array([row["rate_per_100_year"] for row in rows])
        axes.fill_between(age, rate * low / ratio, rate * high / ratio, color=PALE, linewidth=0)
        axes.plot(age, rate, ".-", color=BLUE, markersize=4)
        axes.set(
            xlabel=say("patterns.age_axis"),
            ylabel=say("patterns.rate_axis", per=f"per_{rows[0]['exposure_unit']}"),
        )
        axes.set_ylim(0, min((rate * high / ratio).max(), 1.8 * rate.max()))
        axes.set_title(label(title, 28))
        axes.grid(axis="y")
        number_ticks(axes.xaxis, say)
        number_ticks(axes.yaxis, say)
    return to_svg(drawn)
