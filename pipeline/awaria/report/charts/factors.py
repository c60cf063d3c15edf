"""Charts of the model's factors, a panel for each class: the season, and the rate against age."""

from collections.abc import Sequence

import numpy as np

from awaria.report.charts.axes import Axis, linear
from awaria.report.charts.drawing import BLUE, ORANGE, PALE, SMALL, Drawing, label
from awaria.report.charts.panel import Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

Panels = Sequence[tuple[str, Sequence[Row]]]


def seasons(say: Wording, panels: Panels) -> str:
    drawing = Drawing(115)
    y = linear(0, 1.05 * max(row["ratio_high"] for _, rows in panels for row in rows), say.as_plain, most=5)
    names = {float(n): say.as_month(n)[:3] if len(panels) < 3 else str(n) for n in range(1, 13)}
    for box, (title, rows) in zip(boxes(drawing, len(panels)), panels, strict=True):
        month, ratio, low, high = columns(rows, "value", "ratio", "ratio_low", "ratio_high")
        panel = Panel(drawing, box, Axis(0.3, 12.7, names), y, label(title, 28), SMALL)
        panel.bars(month - 0.37, 0, month + 0.37, ratio, np.where(low > 1, ORANGE, BLUE))
        panel.segments(month, low, month, high)
        panel.level(1)
    return drawing.svg()


def ages(say: Wording, panels: Panels) -> str:
    drawing = Drawing(130)
    for box, (title, rows) in zip(boxes(drawing, len(panels)), panels, strict=True):
        age, rate, *ratios = columns(rows, "value", "rate_per_100_year", "ratio", "ratio_low", "ratio_high")
        low, high = rate * ratios[1:] / ratios[0]
        per = say("patterns.rate_axis", per=f"per_{rows[0]['exposure_unit']}")
        x = linear(0, 1.05 * age.max(), say.as_plain, say("patterns.age_axis"), grid=False)
        y = linear(0, min(high.max(), 1.8 * rate.max()), say.as_plain, per, 5)
        panel = Panel(drawing, box, x, y, label(title, 28))
        panel.band(age, low, high, PALE)
        panel.line(age, rate, BLUE)
        panel.marks(age, rate, BLUE, size=3)
    return drawing.svg()
