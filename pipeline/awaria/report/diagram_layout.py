"""Where the boxes and wires of a block diagram go. Lengths are in inches, and y runs downward."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from awaria.systems.networks import SINK, SOURCE, distances

BOX_HEIGHT = 0.32
GAP = 0.1
_ROW_GAP = 0.09


@dataclass(frozen=True)
class Mark:
    """A wire or bar runs from (x, y) to (x + dx, y + dy). Other marks are dx wide and centred on y."""

    kind: str  # wire, bar, dot, box, more, vote, switch, label or heading
    x: float
    y: float
    dx: float = 0.0
    dy: float = 0.0
    text: str = ""


@dataclass(frozen=True)
class Piece:
    """Marks that the supply enters at (0, 0) and leaves at (width, 0)."""

    width: float
    above: float
    below: float
    marks: tuple[Mark, ...]

    @property
    def height(self) -> float:
        return self.above + self.below

    def at(self, x: float, y: float) -> list[Mark]:
        return [replace(mark, x=mark.x + x, y=mark.y + y) for mark in self.marks]

    def between(self, start: float, end: float, y: float, x: float) -> list[Mark]:
        """The piece at x, with wires to reach start and end."""
        leaves = x + self.width
        return [Mark("wire", start, y, x - start), *self.at(x, y), Mark("wire", leaves, y, end - leaves)]


def single(kind: str, text: str, width: float) -> Piece:
    return Piece(width, BOX_HEIGHT / 2, BOX_HEIGHT / 2, (Mark(kind, 0, 0, width, text=text),))


def with_leads(piece: Piece) -> Piece:
    width = piece.width + 2 * GAP
    return replace(piece, width=width, marks=tuple(piece.between(0, width, 0, GAP)))


def in_series(pieces: Sequence[Piece]) -> Piece:
    marks, x = pieces[0].at(0, 0), pieces[0].width
    for piece in pieces[1:]:
        marks += [Mark("wire", x, 0, GAP), *piece.at(x + GAP, 0)]
        x += GAP + piece.width
    return Piece(x, max(p.above for p in pieces), max(p.below for p in pieces), tuple(marks))


def _levels(rows: Sequence[Sequence[Piece]], gap: float) -> tuple[list[float], float, float]:
    """The y of each row, from 0 for the first, and the room needed above the first and below the last."""
    above = [max(piece.above for piece in row) for row in rows]
    below = [max(piece.below for piece in row) for row in rows]
    steps = (under + gap + over for under, over in zip(below, above[1:], strict=False))
    return [0.0, *accumulate(steps)], above[0], below[-1]


def in_parallel(pieces: Sequence[Piece]) -> Piece:
    width = max(piece.width for piece in pieces) + 2 * GAP
    levels, above, below = _levels([[piece] for piece in pieces], _ROW_GAP)
    middle = levels[-1] / 2
    marks = [Mark("wire", x, -middle, dy=levels[-1]) for x in (0, width)]
    for piece, y in zip(pieces, levels, strict=True):
        marks += piece.between(0, width, y - middle, (width - piece.width) / 2)
    return Piece(width, middle + above, middle + below, tuple(marks))


def with_transfer(first: Piece, reserve: Piece, label: Piece) -> Piece:
    """Two paths, the reserve ending in an open switch, and the node's name over the wire that leaves."""
    closed, opened = single("wire", "", 0.2), single("switch", "", 0.2)
    paths = in_parallel([in_series([first, closed]), in_series([reserve, opened])])
    marks = (Mark("wire", paths.width, 0, label.width + GAP / 2), *label.at(paths.width + GAP / 2, -0.09))
    return replace(paths, width=paths.width + label.width + GAP / 2, marks=paths.marks + marks)


def wrapped(pieces: Sequence[Piece], width: float) -> Piece:
    """A series in as many lines as it needs, with its own leads. Nothing can follow it."""
    lines: list[list[Piece]] = [[]]
    for piece in pieces:
        if lines[-1] and sum(p.width + GAP for p in lines[-1]) + piece.width + 2 * GAP > width:
            lines.append([])
        lines[-1].append(piece)
    levels, above, below = _levels(lines, 2 * _ROW_GAP)
    marks = []
    for i, (line, y) in enumerate(zip(map(in_series, lines), levels, strict=True)):
        end = line.width + 2 * GAP
        marks += with_leads(line).at(0, y)
        if i + 1 < len(lines):
            turn = y + line.below + _ROW_GAP
            marks += [Mark("wire", end, y, dy=turn - y), Mark("wire", 0, turn, end)]
            marks.append(Mark("wire", 0, turn, dy=levels[i + 1] - turn))
    return Piece(width, above, levels[-1] + below, tuple(marks))


def as_network(links: Sequence[Sequence[str]], pieces: Sequence[Piece]) -> Piece:
    """Each junction is an upright busbar, and each link runs level between two. A dot marks a joint."""
    pairs = [(start, end) for start, end in links]
    near, far = distances(pairs), distances(pairs, SINK)
    inner = {junction: None for pair in pairs for junction in pair if junction not in (SOURCE, SINK)}
    junctions = [SOURCE, *sorted(inner, key=lambda j: near.get(j, 0) - far.get(j, 0)), SINK]
    drawn = [(sorted(map(junctions.index, pair)), piece) for pair, piece in zip(pairs, pieces, strict=True)]
    spans = [(left, right) for (left, right), _ in drawn if left != right]
    pieces = [piece for (left, right), piece in drawn if left != right]

    # A link's piece stands in the first gap that it passes, or in the last if it ends at the sink.
    gaps = [right - 1 if junctions[right] == SINK else left for left, right in spans]
    widths = [GAP] * (len(junctions) - 1)
    for gap, piece in zip(gaps, pieces, strict=True):
        widths[gap] = max(widths[gap], piece.width + 2 * GAP)
    xs = [0.0, *accumulate(widths)]

    rows = _rows(spans)
    used = sorted(set(rows))
    by_row = [[piece for piece, row in zip(pieces, rows, strict=True) if row == wanted] for wanted in used]
    levels, above, below = _levels(by_row, _ROW_GAP)
    middle = levels[-1] / 2
    joints: dict[int, list[float]] = {0: [0.0], len(junctions) - 1: [0.0]}
    marks = []
    for (left, right), gap, row, piece in zip(spans, gaps, rows, pieces, strict=True):
        y = levels[used.index(row)] - middle
        marks += piece.between(xs[left], xs[right], y, xs[gap] + (widths[gap] - piece.width) / 2)
        for column in (left, right):
            joints.setdefault(column, []).append(y)
            marks.append(Mark("dot", xs[column], y))
    marks += [Mark("bar", xs[column], min(ys), dy=max(ys) - min(ys)) for column, ys in joints.items()]
    return Piece(xs[-1], middle + above, middle + below, tuple(marks))


def _rows(spans: Sequence[tuple[int, int]]) -> list[float]:
    """A row for each link, found by moving one link at a time while that makes the picture simpler."""
    rows = [float(i) for i in range(len(spans))]

    def clutter(trial: list[float]) -> tuple[int, int, float]:
        placed = list(zip(spans, trial, strict=True))
        bars: dict[int, list[float]] = {}
        for span, row in placed:
            for column in span:
                bars.setdefault(column, []).append(row)
        crossings = sum(
            min(bars[column]) <= row <= max(bars[column])
            for (left, right), row in placed
            for column in range(left + 1, right)
            if column in bars
        )
        used = sorted(set(trial))
        inner = [bars[column] for column in sorted(bars)[1:-1]]
        return crossings, len(used), sum(used.index(max(bar)) - used.index(min(bar)) for bar in inner)

    while True:
        before = clutter(rows)
        for i, (left, right) in enumerate(spans):
            taken = {rows[j] for j, (a, b) in enumerate(spans) if j != i and a < right and left < b}
            used = sorted(set(rows))
            between = [(a + b) / 2 for a, b in zip([used[0] - 2, *used], [*used, used[-1] + 2], strict=True)]
            free = [rows[i], *(row for row in used + between if row not in taken)]
            rows = min(([*rows[:i], row, *rows[i + 1 :]] for row in free), key=clutter)
        if clutter(rows) == before:
            return rows
