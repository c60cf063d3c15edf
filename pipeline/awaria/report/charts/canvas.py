"""The look that all charts share.

Orange and blue stay apart for colour-blind readers, and shapes repeat them.
"""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from awaria.report.wording import Wording

BLUE, ORANGE, GREY, PALE, INK = "#1f5f8b", "#c8501e", "#6b7480", "#c9d6e2", "#1c2430"
MARKS = {
    "worse": (ORANGE, "^"),
    "more": (ORANGE, "^"),
    "typical": (GREY, "o"),
    "better": (BLUE, "v"),
    "fewer": (BLUE, "v"),
    "no_verdict": (GREY, "x"),
}
WIDTH, PHONE_WIDTH = 6.9, 3.4

_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "awaria",
    "text.parse_math": False,
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.color": INK,
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e6eaee",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The text is set by the browser or by Typst, which fall back on other fonts.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def to_svg(drawn: Figure) -> str:
    text = io.StringIO()
    drawn.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return text.getvalue()[text.getvalue().index("<svg") :]


def label(name: str, longest: int = 38) -> str:
    """A name on one line. A long one loses its middle, as names often differ only at the end."""
    text = "".join(char if char.isprintable() else " " for char in name)
    return text if len(text) <= longest + 2 else f"{text[: longest // 2]}…{text[-(longest // 2 - 1) :]}"


def cause_label(cause: str, longest: int) -> str:
    """Of a long code like "INTERNAL - WEATHER - WIND", the end tells most."""
    longest = longest * 4 // 5 if cause.isupper() else longest
    if len(cause) > longest and " - " in cause:
        return label("… " + cause.rpartition(" - ")[2], longest)
    return label(cause, longest)


def name_points(axes: Axes, points: Sequence[tuple[float, float, str]], most: int = 8) -> None:
    """Label points, given as shares of the axes, each where it touches no point and no earlier label."""
    taken, named = [(x - 0.006, x + 0.006, y) for x, y, _ in points], 0
    for x, y, text in points:
        width = 0.0085 * len(text)
        beside = [
            (x + 0.012, y),
            (x - 0.012 - width, y),
            (x - width / 2, y + 0.06),
            (x - width / 2, y - 0.06),
        ]
        for left, level in beside * (named < most):
            touches = any(abs(level - at) < 0.05 and left < b and left + width > a for a, b, at in taken)
            if left > 0 and left + width < 1 and not touches:
                taken.append((left, left + width, level))
                anchor, align = {x + 0.012: (left, "left"), x - width / 2: (x, "center")}.get(
                    left, (left + width, "right")
                )
                axes.text(anchor, level, text, transform=axes.transAxes, va="center", ha=align, fontsize=6.5)
                named += 1
                break


def number_ticks(axis: Axis, say: Wording, most: int = 9) -> None:
    """Plain numbers in the report's language; on a logarithmic axis, at most `most` round ones."""
    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for steps in ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3), (1,)):
            ticks = [
                step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high
            ]
            if len(ticks) <= most:
                break
        axis.set_ticks(
            ticks[:: math.ceil(len(ticks) / most)] if ticks else [float(f"{(low + high) / 2:.2g}")]
        )
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(FuncFormatter(lambda value, _: say.as_plain(value)))
