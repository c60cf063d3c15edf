"""The gain curve of the watch list."""

from collections.abc import Mapping, Sequence

from matplotlib.ticker import PercentFormatter

from awaria.report.charts.canvas import BLUE, GREY, ORANGE, PALE, WIDTH, figure, to_svg
from awaria.report.facts import Row
from awaria.report.wording import Wording

_LINES = {"model": (ORANGE, "-"), "past_failures": (BLUE, "--"), "class_rate": (GREY, ":")}


def gains(say: Wording, units: Mapping[str, Sequence[Row]]) -> str:
    drawn = figure(2.1, WIDTH)
    for axes, (unit, rows) in zip(
        drawn.subplots(1, len(units), squeeze=False)[0], units.items(), strict=True
    ):
        axes.plot([0, 1], [0, 1], color=PALE, linewidth=0.8, label=say("mending.at_random"))
        for method, (colour, style) in _LINES.items():
            shares, caught = (
                [0, *(row[name] for row in rows if row["method"] == method)] for name in ("share", "caught")
            )
            axes.plot(shares, caught, style, color=colour, label=say.as_term(f"listed_by_{method}"))
        axes.set(
            xlim=(0, 1),
            ylim=(0, 1.02),
            xlabel=say(f"mending.axis_{'km' if unit == 'km' else 'units'}"),
            ylabel=say("mending.caught"),
        )
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1))
        axes.grid()
    axes.legend(loc="lower right", borderpad=0)
    return to_svg(drawn)
