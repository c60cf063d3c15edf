"""Charts of where the loss falls: the Pareto chart and the jack-knife diagram."""

from collections.abc import Sequence

import numpy as np

from awaria.report.charts.axes import linear, listing, logarithmic
from awaria.report.charts.drawing import BLUE, GREY, ORANGE, SMALL, Drawing, Shape, cause_label, label
from awaria.report.charts.panel import Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

_MARKS: dict[str | None, tuple[str, Shape]] = {
    "acute_chronic": (ORANGE, "up"),
    "acute": (BLUE, "square"),
    "chronic": (BLUE, "dot"),
    None: (GREY, "ring"),
}


def pareto(say: Wording, rows: Sequence[Row], axis_title: str) -> str:
    """Bars from the largest down, with the running total as a line."""
    drawing, places = Drawing(36 + 12.5 * len(rows)), np.arange(len(rows))
    shares, running = columns(rows, "share", "running_share")
    names = [say.as_name(row["label"]) for row in rows]
    short = [cause_label(name, 40) for name in names]
    shown = (label(name, 36) if short.count(end) > 1 else end for name, end in zip(names, short, strict=True))
    x = linear(0, 1.09 * max(shares.max(), running.max()), say.as_percent, axis_title, 8)
    panel = Panel(drawing, boxes(drawing)[0], x, listing(places, shown))
    panel.bars(0, places - 0.35, shares, places + 0.35, BLUE)
    if running.any():
        # From the lower corner of each bar, which keeps it clear of the figures.
        panel.line(running, places + 0.35, ORANGE, 0.8)
        panel.marks(running, places + 0.35, ORANGE, size=3)
    for (left, level), share in zip(panel.at(shares, places), shares, strict=True):
        drawing.text(left + 4, level - 1, say.as_pct(share), size=SMALL)
    return drawing.svg()


def jack_knife(say: Wording, rows: Sequence[Row]) -> str:
    """Failures against mean downtime on log axes, so that equal total hours lie on a falling line."""
    drawing, points = Drawing(195), columns(rows, "failures", "mean_h")
    limits = columns(rows[:1], "usual_failures", "usual_h")
    logs = np.log(np.hstack([points, limits]))
    margin = 0.15 + np.array([0.1, 0.16]) * np.ptp(logs, axis=1)
    low, high = np.exp(logs.min(axis=1) - margin), np.exp(logs.max(axis=1) + margin)
    x = logarithmic(low[0], high[0], say.as_plain, say("columns.failures"))
    y = logarithmic(low[1], high[1], say.as_plain, say("losses.mean_h"), 6)
    panel = Panel(drawing, boxes(drawing)[0], x, y)
    panel.upright(limits[0, 0])
    panel.level(limits[1, 0])
    for zone, (colour, shape) in _MARKS.items():
        failures, hours = points[:, [row["zone"] == zone for row in rows]]
        panel.marks(failures, hours, colour, shape, 4.5 if zone else 3)
    drawing.text(panel.left + 4, panel.top + 4, say.as_term("acute"), colour=GREY)
    drawing.text(panel.right, panel.top + 4, say.as_term("acute_chronic"), "end", colour=GREY)
    drawing.text(panel.right, panel.bottom - 6, say.as_term("chronic"), "end", colour=GREY)
    panel.name_points(points[0], points[1], [cause_label(say.as_name(row["label"]), 28) for row in rows], 14)
    return drawing.svg()
