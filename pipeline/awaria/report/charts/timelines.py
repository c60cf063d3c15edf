"""Charts over calendar time: failures by bin with their causes, the backtest, and SAIDI by year."""

import datetime as dt
import math
from collections.abc import Sequence

import matplotlib.dates as dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from awaria.analysis.observation.period import BIN_DAYS
from awaria.report.charts.canvas import BLUE, GREY, INK, ORANGE, PALE, figure, label, number_ticks, to_svg
from awaria.report.facts import Row
from awaria.report.wording import Wording

WHOLE = 0.88
"""A bin observed for less than this share of the usual length is drawn pale."""
_MOST_BARS = 130


def failures(say: Wording, series: Sequence[Row], bin_: str, causes: Sequence[Row]) -> str:
    drawn = figure(1.75)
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
    drawn = figure(2.0)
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
            f"{say.as_pct(cause['share'])}  {_cause_label(cause['cause'])}",
            va="center",
            fontsize=6.5,
            in_layout=False,
        )
    axes.set(ylim=(max(len(causes), 5) - 0.4, -0.5), xlim=(0, causes[0]["share"]))
    axes.set_title(say("classes.chart_causes"))
    axes.axis("off")


def _cause_label(cause: str) -> str:
    """Of a long code like "INTERNAL - WEATHER - WIND", the end tells most."""
    longest = 24 if cause.isupper() else 30
    if len(cause) > longest and " - " in cause:
        return label("… " + cause.rpartition(" - ")[2], longest)
    return label(cause, longest)


def _count_axis(axes: Axes, say: Wording) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.grid(axis="y")
    number_ticks(axes.yaxis, say)


def _date_axis(axes: Axes) -> None:
    """ISO dates, which read the same in every language."""
    first, last = axes.get_xlim()
    days = last - first
    if days > 1000:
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
