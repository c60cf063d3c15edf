"""Shapes and text as SVG, in points, with y running downward; and the look that all charts share.

Orange and blue stay apart for colour-blind readers, and shapes repeat them.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from html import escape
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

BLUE, ORANGE, GREY, PALE, INK, GRID = "#1f5f8b", "#c8501e", "#6b7480", "#c9d6e2", "#1c2430", "#e6eaee"
WIDTH, PHONE_WIDTH = 497, 245
TEXT, SMALL, TITLE = 7.5, 6.5, 8.0

Shape = Literal["dot", "up", "down", "square", "cross", "dash", "ring"]
_OUTLINES = {
    "up": [(0, -1.1), (1.1, 0.9), (-1.1, 0.9)],
    "down": [(0, 1.1), (1.1, -0.9), (-1.1, -0.9)],
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
}
# In DejaVu Sans, as shares of the size. Other letters go by their case.
_LETTER_WIDTHS = {
    **dict.fromkeys("ijlIJ'|", 0.28),
    **dict.fromkeys(" .,:;/\u00a0", 0.33),
    **dict.fromkeys("ftr()[]-!", 0.39),
    **dict.fromkeys("mwMW%@…<>+=#−", 0.95),
}


class Key(NamedTuple):
    """An entry of a legend: a shape, or else a line with these dashes."""

    text: str
    colour: str
    shape: Shape | None = None
    dashes: str = ""


class Drawing:
    def __init__(self, height: float, width: float = WIDTH) -> None:
        self.width, self.height = width, height
        self._parts: list[str] = []

    def svg(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width:.0f} {self.height:.0f}">'
            f'<g font-family="DejaVu Sans" font-size="{TEXT}" fill="{INK}">{"".join(self._parts)}</g></svg>'
        )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Literal["start", "middle", "end"] = "start",
        size: float = TEXT,
        colour: str = INK,
        *,
        bold: bool = False,
        angle: float = 0,
    ) -> None:
        """`y` is the middle of the letters. They turn around (x, y), anticlockwise."""
        style = f' text-anchor="{anchor}"' * (anchor != "start") + f' font-size="{size}"' * (size != TEXT)
        style += f' fill="{colour}"' * (colour != INK) + ' font-weight="bold"' * bool(bold)
        style += f' transform="rotate({-angle} {x:.1f} {y:.1f})"' * bool(angle)
        shown = escape(printable(text), quote=False)
        self._parts.append(f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}"{style}>{shown}</text>')

    def lines(self, lines: Iterable[ArrayLike], colour: str, width: float, dashes: str = "") -> None:
        """Each line is a run of (x, y)."""
        style = f' stroke-dasharray="{dashes}"' * bool(dashes)
        self._path(lines, "", f'fill="none" stroke="{colour}" stroke-width="{width}"{style}')

    def areas(self, outlines: Iterable[ArrayLike], colour: str) -> None:
        self._path(outlines, "z", f'fill="{colour}"')

    def marks(self, points: ArrayLike, colour: str, shape: Shape = "dot", size: float = 4.5) -> None:
        centres, radius = np.reshape(points, (-1, 1, 2)), size / 2
        if shape in _OUTLINES:
            self.areas(centres + radius * np.array(_OUTLINES[shape]), colour)
        elif shape in ("cross", "dash"):
            for slope in (1, -1) if shape == "cross" else (0,):
                self.lines(centres + radius * np.array([(-1, -slope), (1, slope)]), colour, 1)
        else:
            paint = f'fill="none" stroke="{colour}"' if shape == "ring" else f'fill="{colour}"'
            circles = (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>' for x, y in centres[:, 0].tolist())
            self._parts.append(f"<g {paint}>{''.join(circles)}</g>")

    def legend(self, x: float, y: float, keys: Sequence[Key], *, down: bool = False) -> None:
        for key in keys:
            if key.shape:
                self.marks([(x + 8, y)], key.colour, key.shape, 5.5)
            else:
                self.lines([[(x, y), (x + 12, y)]], key.colour, 1.2, key.dashes)
            self.text(x + 15, y, key.text)
            x, y = (x, y + 11) if down else (x + legend_width([key]), y)

    def _path(self, runs: Iterable[ArrayLike], ending: str, style: str) -> None:
        steps = (" ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(run).tolist()) for run in runs)
        if path := "".join(f"M{run}{ending}" for run in steps if run):
            self._parts.append(f'<path d="{path}" {style}/>')


def legend_width(keys: Sequence[Key]) -> float:
    return sum(21 + text_width(key.text) for key in keys)


def text_width(text: str, size: float = TEXT) -> float:
    """A near guess. The text is set later, by the browser or by Typst."""

    def width(char: str) -> float:
        if unicodedata.east_asian_width(char) in "WF":
            return 1
        return _LETTER_WIDTHS.get(char, 0.72 if char.isupper() else 0.61 if char.islower() else 0.64)

    return size * sum(map(width, text))


def printable(text: str) -> str:
    return "".join(char if char.isprintable() or char == "\u00a0" else " " for char in text)


def label(name: str, longest: int = 38) -> str:
    """A long name loses its middle, as names often differ only at the end."""
    return name if len(name) <= longest + 2 else f"{name[: longest // 2]}…{name[-(longest // 2 - 1) :]}"


def cause_label(cause: str, longest: int) -> str:
    """Of a long code like "INTERNAL - WEATHER - WIND", the end tells most."""
    longest = longest * 4 // 5 if cause.isupper() else longest
    if len(cause) > longest and " - " in cause:
        return label("… " + cause.rpartition(" - ")[2], longest)
    return label(cause, longest)
