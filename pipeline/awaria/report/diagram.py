"""The block diagram of a system's result. It has names and numbers only, so it serves any language.

Each box gives a name and its unavailability q. The element to improve first is orange, and one that is
drawn more than once has a dashed edge. A block too large to open is a blue box, and is drawn further
down under its own name while there is room.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from awaria.report import diagram_layout as layout
from awaria.report.charts.drawing import BLUE, GREY, INK, ORANGE, Drawing, text_width
from awaria.report.diagram_layout import BOX_HEIGHT, GAP, Mark, Piece

_INCH = 72
_WIDTH, _MOST_HEIGHT = 6.7, 7.5
_MARGIN, _HEADING = 0.05, 0.24
_ROOM = _WIDTH - 2 * _MARGIN
_PANEL_HEIGHT = 4.5
_MOST_DEPTH, _MOST_MEMBERS, _MOST_LETTERS = 12, 16, 24
_NAME_PT, _NUMBER_PT = 7.0, 6.0


def draw_diagram(result: dict[str, Any], number: Callable[[float], str] = "{:.2g}".format) -> str:
    """`number` writes an unavailability in the report's language."""
    plan = _Plan(result, number)
    marks, height = plan.page()
    drawing = Drawing(height * _INCH, _WIDTH * _INCH)
    for kind, width in (("wire", 0.8), ("bar", 2.0)):
        ends = [[(m.x, m.y), (m.x + m.dx, m.y + m.dy)] for m in marks if m.kind == kind]
        drawing.lines(np.array(ends) * _INCH, GREY, width)
    drawn = Counter(mark.text for mark in marks if mark.kind == "box")
    for mark in marks:
        if mark.kind == "box":
            _draw_box(drawing, mark, plan, repeated=drawn[mark.text] > 1)
        else:
            _draw_symbol(drawing, mark)
    return drawing.svg()


class _Plan:
    """Decides how far each block is opened."""

    def __init__(self, result: dict[str, Any], number: Callable[[float], str]) -> None:
        self.top, self.blocks = result["top"], result["blocks"]
        self.q = {element["name"]: element["unavailability"] for element in result["elements"]}
        self.q |= {name: block["unavailability"] for name, block in self.blocks.items()}
        self.chances = {name: f"q = {number(q)}" for name, q in self.q.items()}
        # The element to improve first, and the blocks that hold it; a block follows its members.
        self.accented = {result["improve_first"]}
        for name, block in self.blocks.items():
            if self.accented.intersection(block["members"]):
                self.accented.add(name)

    def page(self) -> tuple[list[Mark], float]:
        marks: list[Mark] = []
        y, names = _MARGIN, [self.top]
        for name in names:
            room = min(_PANEL_HEIGHT, _MOST_HEIGHT - y - _HEADING - GAP)
            if room < BOX_HEIGHT:
                break
            panel = self._opened(name, room) or self._abridged(name, room)
            if panel is None and name != self.top:
                continue
            panel = panel or layout.with_leads(self._piece(name, 0))
            marks.append(Mark("heading", _MARGIN, y + _HEADING / 3, text=name))
            marks += panel.at(_MARGIN, y + _HEADING + panel.above)
            y += _HEADING + panel.height + 2 * GAP
            closed = {mark.text: None for mark in panel.marks if mark.kind == "box"}
            names += [other for other in closed if other in self.blocks and other not in names]
        return marks, y - GAP

    def _opened(self, name: str, room: float) -> Piece | None:
        """The block with as many levels open as fit, or None if not even one does."""
        best, last = None, self._piece(name, 0)
        for depth in range(1, _MOST_DEPTH):
            piece = self._piece(name, depth)
            if piece == last or piece.width + 2 * GAP > _ROOM or piece.height > room:
                break
            best, last = layout.with_leads(piece), piece
        return best

    def _abridged(self, name: str, room: float) -> Piece | None:
        """A long or tall block with as many of its members as fit, the worst ones kept."""
        if name not in self.blocks or self.blocks[name]["kind"] in ("network", "dual_feed"):
            return None
        members, series = self.blocks[name]["members"], self.blocks[name]["kind"] == "series"
        ranks = [(member not in self.accented, -self.q[member]) for member in members]
        worst_first = sorted(range(len(members)), key=ranks.__getitem__)
        for count in range(min(len(members), 3 * _MOST_MEMBERS), 0, -1):
            pieces = [self._piece(members[i], 0) for i in sorted(worst_first[:count])]
            if count < len(members):
                pieces.append(layout.single("more", f"+{len(members) - count}", 0.5))
            piece = layout.wrapped(pieces, _ROOM) if series else layout.with_leads(self._joined(name, pieces))
            if piece.height <= room:
                return piece
        return None

    def _piece(self, name: str, depth: int) -> Piece:
        if depth and name in self.blocks and len(self.blocks[name]["members"]) <= _MOST_MEMBERS:
            return self._joined(
                name, [self._piece(member, depth - 1) for member in self.blocks[name]["members"]]
            )
        width = max(_text_width(_short(name), _NAME_PT), _text_width(self.chances[name], _NUMBER_PT))
        return layout.single("box", name, width + 0.1)

    def _joined(self, name: str, pieces: list[Piece]) -> Piece:
        block = self.blocks[name]
        if block["kind"] == "series":
            return layout.in_series(pieces)
        if block["kind"] == "network":
            return layout.as_network(block["links"], pieces)
        if block["kind"] == "dual_feed":
            label = layout.single("label", name, _text_width(_short(name), _NUMBER_PT))
            return layout.with_transfer(pieces[0], pieces[1], label)
        if block["kind"] == "parallel":
            return layout.in_parallel(pieces)
        vote = f"{block['at_least']}/{len(block['members'])}"
        sign = layout.single("vote", vote, _text_width(vote, _NAME_PT) + 0.1)
        return layout.in_series([layout.in_parallel(pieces), sign])


def _short(name: str) -> str:
    return name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 9]}…{name[-8:]}"


def _text_width(text: str, points: float) -> float:
    return text_width(text, points) / _INCH


def _outline(mark: Mark, height: float) -> np.ndarray:
    corners = np.array([(0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5), (0, -0.5), (0.01, -0.5)])
    return ((mark.x, mark.y) + corners * (mark.dx, height)) * _INCH


def _draw_box(drawing: Drawing, mark: Mark, plan: _Plan, *, repeated: bool) -> None:
    name, x, y = mark.text, (mark.x + mark.dx / 2) * _INCH, mark.y * _INCH
    edge, fill = (BLUE, "#e4eef5") if name in plan.blocks else (GREY, "#f4f4f4")
    if name in plan.accented:
        edge, fill = ORANGE, fill if name in plan.blocks else "#fae6dc"
    drawing.areas([_outline(mark, BOX_HEIGHT)], fill)
    drawing.lines([_outline(mark, BOX_HEIGHT)], edge, 1.3 if name in plan.accented else 0.8, "3 2" * repeated)
    drawing.text(x, y - 4.5, _short(name), "middle", _NAME_PT, BLUE if name in plan.blocks else INK)
    drawing.text(x, y + 5.5, plan.chances[name], "middle", _NUMBER_PT, GREY)


def _draw_symbol(drawing: Drawing, mark: Mark) -> None:
    x, y, end = mark.x * _INCH, mark.y * _INCH, (mark.x + mark.dx) * _INCH
    if mark.kind == "dot":
        drawing.marks([(x, y)], GREY, size=4)
    elif mark.kind == "switch":
        drawing.lines([[(x, y), (end, y - 7)]], INK, 1.1)
        drawing.marks([(x, y), (end, y)], INK, size=2.5)
    elif mark.kind in ("vote", "more"):
        drawing.areas([_outline(mark, 0.2)], "white")
        drawing.lines([_outline(mark, 0.2)] * (mark.kind == "vote"), BLUE, 0.8)
        drawing.text((x + end) / 2, y, mark.text, "middle", _NAME_PT, BLUE)
    elif mark.kind == "label":
        drawing.text((x + end) / 2, y, _short(mark.text), "middle", _NUMBER_PT, BLUE)
    elif mark.kind == "heading":
        drawing.text(x, y, _short(mark.text), size=_NAME_PT + 1, colour=BLUE, bold=True)
