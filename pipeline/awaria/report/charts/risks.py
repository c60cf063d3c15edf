"""The gain curve of the watch list."""

from collections.abc import Mapping, Sequence

from awaria.report.charts.axes import linear
from awaria.report.charts.drawing import BLUE, GREY, ORANGE, PALE, Drawing, Key, legend_width
from awaria.report.charts.panel import Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

_LINES = {"model": (ORANGE, ""), "past_failures": (BLUE, "4 2"), "class_rate": (GREY, "1 2")}


def gains(say: Wording, units: Mapping[str, Sequence[Row]]) -> str:
    drawing = Drawing(160)
    for box, (unit, rows) in zip(boxes(drawing, len(units), top=10), units.items(), strict=True):
        x = linear(0, 1, say.as_percent, say(f"mending.axis_{'km' if unit == 'km' else 'units'}"))
        panel = Panel(drawing, box, x, linear(0, 1, say.as_percent, say("mending.caught")))
        panel.line([0, 1], [0, 1], PALE)
        for method, (colour, dashes) in _LINES.items():
            shares, caught = columns([row for row in rows if row["method"] == method], "share", "caught")
            panel.line([0, *shares], [0, *caught], colour, dashes=dashes)
    keys = [
        Key(say.as_term(f"listed_by_{name}"), colour, None, dashes)
        for name, (colour, dashes) in _LINES.items()
    ]
    keys.append(Key(say("mending.at_random"), PALE))
    drawing.legend(drawing.width - legend_width(keys), 5, keys)
    return drawing.svg()
