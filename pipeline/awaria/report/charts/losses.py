"""Charts of where the loss falls: the Pareto chart and the jack-knife diagram."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import FuncFormatter

from awaria.report.charts.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    cause_label,
    figure,
    label,
    name_points,
    number_ticks,
    to_svg,
)
from awaria.report.facts import Row
from awaria.report.wording import Wording

_MARKS = {"acute_chronic": (ORANGE, "^"), "acute": (BLUE, "s"), "chronic": (BLUE, "o"), None: (GREY, ".")}


def pareto(say: Wording, rows: Sequence[Row], axis_title: str) -> str:
    """Bars from the largest down, with the running total as a line."""
    drawn = figure(0.55 + 0.175 * len(rows))
    axes, places = drawn.subplots(), np.arange(len(rows))
    shares = [row["share"] or 0 for row in rows]
    bars = axes.barh(places, shares, 0.7, color=BLUE)
    if rows[0]["running_share"] is not None:
        running = [row["running_share"] for row in rows]
        axes.plot(running, places, ".-", color=ORANGE, linewidth=0.8, markersize=4)
        axes.set_xlim(0, min(1.08, 1.35 * running[-1]))
    axes.bar_label(
        bars,
        [say.as_pct(share) for share in shares],
        padding=5,
        fontsize=6.5,
        bbox={"color": "white", "pad": 0.5},
    )
    names = [say.as_name(row["label"]) for row in rows]
    short = [cause_label(name, 40) for name in names]
    axes.set_yticks(
        places, [label(a, 36) if short.count(b) > 1 else b for a, b in zip(names, short, strict=True)]
    )
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel=axis_title)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{say.as_plain(round(100 * share, 6))}%"))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    return to_svg(drawn)


def jack_knife(say: Wording, rows: Sequence[Row]) -> str:
    """Failures against mean downtime on log axes, so that equal total hours lie on a falling line."""
    drawn = figure(2.7)
    axes = drawn.subplots()
    logs = np.log([[row["failures"], row["mean_h"]] for row in rows])
    limits = np.log([rows[0]["usual_failures"], rows[0]["usual_h"]])
    low, high = np.minimum(logs.min(axis=0), limits), np.maximum(logs.max(axis=0), limits)
    margin = 0.15 + np.array([0.1, 0.16]) * (high - low)
    low, high = low - margin, high + margin
    axes.set(xscale="log", yscale="log", xlim=np.exp([low[0], high[0]]), ylim=np.exp([low[1], high[1]]))
    axes.set(xlabel=say("columns.failures"), ylabel=say("losses.mean_h"))
    axes.axvline(rows[0]["usual_failures"], color=INK, linewidth=0.6)
    axes.axhline(rows[0]["usual_h"], color=INK, linewidth=0.6)
    for zone, (colour, mark) in _MARKS.items():
        axes.plot(*np.exp(logs[[row["zone"] == zone for row in rows]]).T, mark, color=colour, markersize=4.5)
    for zone, x, y in (("acute", 0.01, 0.96), ("acute_chronic", 0.99, 0.96), ("chronic", 0.99, 0.04)):
        align = "left" if x < 0.5 else "right"
        axes.text(
            x,
            y,
            say.as_term(zone),
            transform=axes.transAxes,
            ha=align,
            va="center",
            color=GREY,
            style="italic",
        )
    placed = (logs - low) / (high - low)
    name_points(
        axes,
        [
            (x, y, cause_label(say.as_name(row["label"]), 28))
            for (x, y), row in zip(placed, rows, strict=True)
        ],
        14,
    )
    number_ticks(axes.xaxis, say)
    number_ticks(axes.yaxis, say, 6)
    return to_svg(drawn)
