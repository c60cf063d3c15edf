"""Two axes on a part of a drawing, and data drawn in their units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from awaria.report.charts.axes import Axis
from awaria.report.charts.drawing import GREY, GRID, INK, SMALL, TEXT, TITLE, Drawing, Shape, text_width

_LINE = 10.0


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def boxes(drawing: Drawing, across: int = 1, down: int = 1, top: float = 0) -> list[Box]:
    """The drawing below `top`, cut into equal parts, row by row."""
    width, height = drawing.width / across, (drawing.height - top) / down
    return [
        Box(column * width, top + row * height, (column + 1) * width, top + (row + 1) * height)
        for row in range(down)
        for column in range(across)
    ]


class Panel:
    """The axes' words take their room from the box, and the data get the rest."""

    def __init__(
        self,
        drawing: Drawing,
        box: Box,
        x: Axis,
        y: Axis,
        title: str = "",
        size: float = TEXT,
        bold: float | None = None,
    ) -> None:
        """`bold` is a tick of `y` to stand out."""
        self.drawing, self.x, self.y = drawing, x, y
        x_title, y_title = x.title.splitlines(), y.title.splitlines()
        names = max(
            (text_width(text, size * (1.15 if at == bold else 1)) for at, text in y.ticks.items()), default=0
        )
        overhang = max((text_width(text, size) / 2 for text in x.ticks.values()), default=0)
        self.left = box.left + max(_LINE * len(y_title) + names + 8, overhang)
        self.right = box.right - max(6, overhang)
        self.top = box.top + (17 if title else 5)
        self.bottom = box.bottom - _LINE * len(x_title) - (17 if x.ticks else 2)
        if title:
            fitting = min(self.left, box.right - 1.12 * text_width(title, TITLE))
            drawing.text(max(box.left, fitting), box.top + 8, title, size=TITLE, bold=True)
        for number, line in enumerate(x_title):
            drawing.text(
                (self.left + self.right) / 2, self.bottom + 20 + number * _LINE, line, "middle", size
            )
        for number, line in enumerate(y_title):
            drawing.text(
                box.left + 5 + number * _LINE, (self.top + self.bottom) / 2, line, "middle", size, angle=90
            )
        across, up = self.at(list(x.ticks), y.low), self.at(x.low, list(y.ticks))
        for (left, _), text in zip(across, x.ticks.values(), strict=True):
            drawing.text(left, self.bottom + 9, text, "middle", size)
        for (_, level), (at, text) in zip(up, y.ticks.items(), strict=True):
            drawing.text(self.left - 5, level, text, "end", size, bold=at == bold)
        self.segments(list(x.ticks) * x.has_grid, y.low, list(x.ticks) * x.has_grid, y.high, GRID, 0.6)
        self.segments(x.low, list(y.ticks) * y.has_grid, x.high, list(y.ticks) * y.has_grid, GRID, 0.6)
        if x.ticks:
            frame = [(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)]
            drawing.lines([frame, *(across[:, None] + [(0, 0), (0, 3)])], GREY, 0.6)

    def at(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """Data as points of the drawing, in the last dimension."""
        left = self.left + self.x.share(x) * (self.right - self.left)
        level = self.bottom - self.y.share(y) * (self.bottom - self.top)
        return np.stack(np.broadcast_arrays(left, level), axis=-1)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 1.2, dashes: str = "") -> None:
        self.drawing.lines([self.at(x, y)], colour, width, dashes)

    def marks(self, x: ArrayLike, y: ArrayLike, colour: str, shape: Shape = "dot", size: float = 4.5) -> None:
        self.drawing.marks(self.at(x, y), colour, shape, size)

    def segments(
        self,
        x: ArrayLike,
        y: ArrayLike,
        to_x: ArrayLike,
        to_y: ArrayLike,
        colour: str = INK,
        width: float = 0.7,
    ) -> None:
        ends = np.stack(np.broadcast_arrays(self.at(x, y), self.at(to_x, to_y)), axis=-2)
        self.drawing.lines(ends.reshape(-1, 2, 2), colour, width)

    def level(self, y: float) -> None:
        self.segments(self.x.low, y, self.x.high, y)

    def upright(self, x: float) -> None:
        self.segments(x, self.y.low, x, self.y.high)

    def bars(self, x: ArrayLike, y: ArrayLike, to_x: ArrayLike, to_y: ArrayLike, colours: ArrayLike) -> None:
        """Rectangles from corner to corner, in one colour or each in its own."""
        corners = (self.at(*corner) for corner in ((x, y), (to_x, y), (to_x, to_y), (x, to_y)))
        outlines = np.stack(np.broadcast_arrays(*corners), axis=-2).reshape(-1, 4, 2)
        each = np.broadcast_to(colours, len(outlines))
        for colour in dict.fromkeys(each.tolist()):
            self.drawing.areas(outlines[each == colour], colour)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> None:
        self.drawing.areas([np.concatenate([self.at(x, low), self.at(x, high)[::-1]])], colour)

    def name_points(self, x: ArrayLike, y: ArrayLike, names: Sequence[str], most: int = 8) -> None:
        """Each name goes where it touches no point and no earlier name, or is left out. It hides any line."""
        points = self.at(x, y).tolist()
        taken, named = [(left - 3, left + 3, level) for left, level in points], 0
        for (centre, level), name in zip(points, names, strict=True):
            width = text_width(name, SMALL)
            beside = (5, 0), (-5 - width, 0), (-width / 2, -8), (-width / 2, 8)
            for left, at in [(centre + right, level + down) for right, down in beside] * (named < most):
                touches = any(abs(at - other) < 7 and left < b and left + width > a for a, b, other in taken)
                if self.left < left < self.right - width and not touches:
                    taken.append((left, left + width, at))
                    xs, ys = np.array([0, width, width, 0]), np.array([-3, -3, 3, 3])
                    self.drawing.areas([np.column_stack([left + xs, at + ys])], "white")
                    self.drawing.text(left + width / 2, at, name, "middle", SMALL)
                    named += 1
                    break


def columns(rows: Sequence[dict], *names: str) -> np.ndarray:
    """A line of numbers for each name. What is unknown is 0."""
    return np.array([[row[name] or 0 for row in rows] for name in names], float)
