"""Charts over calendar time: failures by bin with their causes, the backtest, and SAIDI by year."""

import datetime as dt
import math
from collections.abc import Sequence

import matplotlib.dates as dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from awaria.analysis.observation.period import BIN_DAYS
from awaria.report.charts.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    cause_label,
    figure,
    number_ticks,
    to_svg,
)
from awaria.report.facts import Row
from awaria.report.wording import Wording

WHOLE = 0.88
"""A bin observed for less than this share of the usual length is drawn pale."""
_MOST_BARS = 130


def failures(say: Wording, series: Sequence[Row], bin_: str, causes: Sequence[Row]) -> str:
    drawn = figure(1.45)
    if causes:
        axes, beside = drawn.subplots(1, 2, width_ratios=[5, 2])
        _causes(beside, say, causes)
    else:
        axes = drawn.subplots()
    together = math.ceil(len(series) / _MOST_BARS)
    together = next((size for size in (1, 2, 3, 4, 6, 12) if size >= together), together)
    edges = np.arange(0, len(series), together)
    counts, exposure, coverage = (
        np.add.reduceat([row[name] for row in series], edges) for name in ("count", "exposure", "coverage")
    )
    starts = dates.date2num([series[i]["bin_start"] for i in edges.tolist()])
    width = BIN_DAYS[bin_] * together
    whole = coverage >= WHOLE * together
    axes.bar(starts, counts, width * 0.8, align="edge", color=np.where(whole, BLUE, PALE), linewidth=0)
    steady = exposure * counts.sum() / exposure.sum()
    # One line through each run of bins, broken where nothing was observed.
    for run in np.split(np.arange(len(starts)), np.flatnonzero(np.diff(starts) > 1.5 * width) + 1):
        axes.stairs(
            steady[run], [*starts[run], starts[run[-1]] + width], baseline=None, color=ORANGE, linewidth=0.9
        )
    title = say("classes.chart_bin", bin=bin_) if together == 1 else say(f"classes.chart_{bin_}s", n=together)
    axes.set_title(title)
    axes.margins(x=0.01)
    _count_axis(axes, say)
    _date_axis(axes)
    return to_svg(drawn)


def backtest(say: Wording, points: Sequence[Row]) -> str:
    drawn = figure(1.7)
    axes = drawn.subplots()
    when = dates.date2num([row["bin_start"] for row in points])
    low, high, expected, actual = (
        np.array([row[name] for row in points]) for name in ("low", "high", "expected", "actual")
    )
    held = (low <= actual) & (actual <= high)
    axes.vlines(when, low, high, color=PALE, linewidth=7, label=say("outlook.chart_interval"))
    axes.plot(when, expected, "_", color=BLUE, markersize=7, label=say("outlook.chart_expected"))
    axes.plot(when[held], actual[held], "o", color=INK, markersize=3, label=say("outlook.chart_held"))
    if not held.all():
        axes.plot(
            when[~held], actual[~held], "x", color=ORANGE, markersize=5, label=say("outlook.chart_missed")
        )
    axes.set(ylim=(0, None), ylabel=say("columns.failures"))
    _count_axis(axes, say)
    _date_axis(axes)
    drawn.legend(loc="outside upper right", ncols=4, borderpad=0)
    return to_svg(drawn)


def next_year(say: Wording, past: Sequence[Row], ahead: Sequence[Row], bin_: str) -> str:
    drawn = figure(1.9)
    axes, width = drawn.subplots(), BIN_DAYS[bin_] * 0.8
    before, after = (dates.date2num([row["bin_start"] for row in rows]) for rows in (past, ahead))
    low, high, expected = (np.array([row[name] for row in ahead]) for name in ("low", "high", "expected"))
    colours = [GREY if row["coverage"] >= WHOLE else PALE for row in past]
    axes.bar(
        before,
        [row["count"] for row in past],
        width,
        align="edge",
        color=colours,
        label=say("outlook.chart_held"),
    )
    axes.bar(after, expected, width, align="edge", color=BLUE, label=say("outlook.chart_expected"))
    axes.vlines(after + width / 2, low, high, color=INK, linewidth=0.8, label=say("outlook.chart_interval"))
    axes.set_title(say("classes.chart_bin", bin=bin_))
    axes.margins(x=0.01)
    _count_axis(axes, say)
    _date_axis(axes)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderpad=0, borderaxespad=0.2)
    return to_svg(drawn)


def indices(say: Wording, years: Sequence[Row]) -> str:
    drawn = figure(1.7)
    for axes, name in zip(drawn.subplots(1, 2), ("saidi_min", "saifi"), strict=True):
        colours = [PALE if row["is_part_year"] else BLUE for row in years]
        axes.bar([row["year"] for row in years], [row[name] or 0 for row in years], 0.7, color=colours)
        axes.set_title(say(f"columns.{name}"))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.grid(axis="y")
        number_ticks(axes.yaxis, say)
    return to_svg(drawn)


def _causes(axes: Axes, say: Wording, causes: Sequence[Row]) -> None:
    """Each name above its bar, so that long names take no room from the chart beside."""
    for place, cause in enumerate(causes):
        axes.barh(place + 0.28, cause["share"], 0.3, color=GREY)
        axes.text(
            0,
            place - 0.16,
            f"{say.as_pct(cause['share'])}  {cause_label(cause['cause'], 30)}",
            va="center",
            fontsize=6.5,
            in_layout=False,
        )
    axes.set(ylim=(max(len(causes), 5) - 0.4, -0.5), xlim=(0, causes[0]["share"]))
    axes.set_title(say("classes.chart_causes"))
    axes.axis("off")


def _count_axis(axes: Axes, say: Wording) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.grid(axis="y")
    number_ticks(axes.yaxis, say)


def _date_axis(axes: Axes) -> None:
    """ISO dates, which read the same in every language."""
    first, last = axes.get_xlim()
    days = last - first
    if days > 1300:
        locator: dates.DateLocator = dates.YearLocator(max(1, math.ceil(days / 365 / 9)))
        form = "%Y"
    elif days > 120:
        step = next(months for months in (1, 2, 3, 4, 6) if days / 30 / months <= 7)
        locator, form = dates.MonthLocator(range(1, 13, step)), "%Y-%m"
    else:
        axes.set_xticks(np.arange(math.ceil(first), last, max(1, math.ceil(days / 5))))
        axes.xaxis.set_major_formatter(dates.DateFormatter("%Y-%m-%d", tz=dt.UTC))
        return
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.DateFormatter(form, tz=dt.UTC))
