"""Charts over calendar time: failures by bin with their causes, the backtest, and SAIDI by year."""

import math
from collections.abc import Sequence

import numpy as np

from awaria.analysis.observation.period import BIN_DAYS
from awaria.report.charts.axes import Axis, calendar, days, linear
from awaria.report.charts.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    SMALL,
    TITLE,
    Drawing,
    Key,
    cause_label,
    legend_width,
)
from awaria.report.charts.panel import Box, Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

WHOLE = 0.88
"""A bin observed for less than this share of the usual length is drawn pale."""
_MOST_BARS = 130
_CAUSES_WIDTH = 135


def failures(say: Wording, series: Sequence[Row], bin_: str, causes: Sequence[Row]) -> str:
    drawing = Drawing(104)
    together = math.ceil(len(series) / _MOST_BARS)
    together = next((size for size in (1, 2, 3, 4, 6, 12) if size >= together), together)
    edges = np.arange(0, len(series), together)
    counts, exposure, coverage = np.add.reduceat(
        columns(series, "count", "exposure", "coverage"), edges, axis=1
    )
    starts, width = _starts(series)[edges], BIN_DAYS[bin_] * together
    steady = exposure * counts.sum() / exposure.sum()
    title = say("classes.chart_bin", bin=bin_) if together == 1 else say(f"classes.chart_{bin_}s", n=together)
    box = Box(0, 0, drawing.width - _CAUSES_WIDTH * bool(causes), drawing.height)
    panel = Panel(drawing, box, calendar(starts[0], starts[-1] + width), _counts(say, counts, steady), title)
    panel.bars(starts, 0, starts + width * 0.8, counts, np.where(coverage >= WHOLE * together, BLUE, PALE))
    # One line through each run of bins, broken where nothing was observed.
    for run in np.split(np.arange(len(starts)), np.flatnonzero(np.diff(starts) > 1.5 * width) + 1):
        steps = np.r_[starts[run], starts[run[-1]] + width].repeat(2)[1:-1]
        panel.line(steps, steady[run].repeat(2), ORANGE, 0.9)
    if causes:
        _causes(drawing, box.right + 4, say, causes)
    return drawing.svg()


def backtest(say: Wording, points: Sequence[Row]) -> str:
    drawing, when = Drawing(122), _starts(points)
    low, high, expected, actual = columns(points, "low", "high", "expected", "actual")
    held, gap = (low <= actual) & (actual <= high), np.diff(when).min()
    y = _counts(say, high, actual, title=say("columns.failures"))
    panel = Panel(drawing, boxes(drawing, top=10)[0], calendar(when[0] - gap, when[-1] + gap), y)
    panel.segments(when, low, when, high, PALE, 7)
    panel.marks(when, expected, BLUE, "dash", 7)
    panel.marks(when[held], actual[held], INK, size=3)
    panel.marks(when[~held], actual[~held], ORANGE, "cross", 5)
    keys = [
        Key(say("outlook.chart_interval"), PALE, "square"),
        Key(say("outlook.chart_expected"), BLUE, "dash"),
        Key(say("outlook.chart_held"), INK, "dot"),
        *[Key(say("outlook.chart_missed"), ORANGE, "cross")] * (not held.all()),
    ]
    drawing.legend(drawing.width - legend_width(keys), 5, keys)
    return drawing.svg()


def next_year(say: Wording, past: Sequence[Row], ahead: Sequence[Row], bin_: str) -> str:
    drawing, width, before, after = Drawing(135), BIN_DAYS[bin_] * 0.8, _starts(past), _starts(ahead)
    counts, coverage = columns(past, "count", "coverage")
    low, high, expected = columns(ahead, "low", "high", "expected")
    x, title = calendar(before[0], after[-1] + width), say("classes.chart_bin", bin=bin_)
    panel = Panel(drawing, boxes(drawing)[0], x, _counts(say, counts, high, expected), title)
    panel.bars(before, 0, before + width, counts, np.where(coverage >= WHOLE, GREY, PALE))
    panel.bars(after, 0, after + width, expected, BLUE)
    panel.segments(after + width / 2, low, after + width / 2, high)
    keys = [
        Key(say("outlook.chart_held"), GREY, "square"),
        Key(say("outlook.chart_expected"), BLUE, "square"),
        Key(say("outlook.chart_interval"), INK),
    ]
    drawing.legend(drawing.width - legend_width(keys), 8, keys)
    return drawing.svg()


def indices(say: Wording, years: Sequence[Row]) -> str:
    drawing, colours = Drawing(120), [PALE if row["is_part_year"] else BLUE for row in years]
    for box, name in zip(boxes(drawing, 2), ("saidi_min", "saifi"), strict=True):
        year, values = columns(years, "year", name)
        x = linear(year.min() - 0.7, year.max() + 0.7, "{:.0f}".format, most=8, whole=True, grid=False)
        panel = Panel(drawing, box, x, linear(0, 1.05 * values.max(), say.as_plain), say(f"columns.{name}"))
        panel.bars(year - 0.35, 0, year + 0.35, values, colours)
    return drawing.svg()


def _causes(drawing: Drawing, left: float, say: Wording, causes: Sequence[Row]) -> None:
    """Each name above its bar, so that long names take no room from the chart beside."""
    drawing.text(left, 8, say("classes.chart_causes"), size=TITLE, bold=True)
    for place, cause in enumerate(causes):
        level, length = 21 + 15.5 * place, (drawing.width - left - 4) * cause["share"] / causes[0]["share"]
        drawing.text(
            left, level, f"{say.as_pct(cause['share'])} {cause_label(cause['cause'], 28)}", size=SMALL
        )
        drawing.lines([[(left, level + 6.5), (left + length, level + 6.5)]], GREY, 4)


def _starts(rows: Sequence[Row]) -> np.ndarray:
    return days(row["bin_start"] for row in rows)


def _counts(say: Wording, *shown: np.ndarray, title: str = "") -> Axis:
    return linear(0, 1.05 * max(map(max, shown)), say.as_plain, title, 5, whole=True)
