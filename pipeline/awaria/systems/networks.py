"""A two-terminal network as a decision diagram, by the frontier method (Hardy, Lucet and Limnios 2007).

Links are decided one at a time. All that matters of those already decided is which of the junctions
that still have undecided links are joined, so the work grows with a network's width, not its length.
"""

from collections import defaultdict
from collections.abc import Sequence

from awaria.systems.decisions import DOWN, UP, Diagram

SOURCE, SINK = "in", "out"

Links = Sequence[tuple[str, str]]
# For each open junction, the number of its group of joined junctions: 0 is the source's, 1 the sink's.
Groups = tuple[int, ...]


def _neighbours(links: Links) -> dict[str, dict[str, None]]:
    near: dict[str, dict[str, None]] = defaultdict(dict)
    for start, end in links:
        if start != end:
            near[start][end] = near[end][start] = None
    return near


def distances(links: Links, origin: str = SOURCE) -> dict[str, int]:
    """The fewest links from the origin to each junction that it can reach."""
    near, found, queue = _neighbours(links), {origin: 0}, [origin]
    for junction in queue:
        for other in near[junction]:
            if other not in found:
                found[other] = found[junction] + 1
                queue.append(other)
    return found


def link_order(links: Links) -> list[int]:
    """The links' positions, in an order that keeps few junctions open at once."""
    _, turn = min((_visit(links, deep) for deep in (False, True)), key=lambda visit: visit[0])
    turns = [sorted((turn.get(end, len(turn)) for end in link), reverse=True) for link in links]
    return sorted(range(len(links)), key=turns.__getitem__)


def _visit(links: Links, deep: bool) -> tuple[int, dict[str, int]]:
    """Visit next the junction that leaves fewest open; among equals the first found, or if deep the last."""
    near = _neighbours(links)
    unvisited = {junction: set(others) for junction, others in near.items()}
    closes: dict[str, int] = defaultdict(int)
    turn: dict[str, int] = {}
    found = {SOURCE: None}
    width = work = 0
    while found:
        junction = min(reversed(found) if deep else found, key=lambda j: bool(unvisited[j]) - closes[j])
        del found[junction]
        turn[junction] = len(turn)
        width += bool(unvisited[junction]) - closes[junction]
        work += 3**width
        for other in near[junction]:
            unvisited[other].discard(junction)
            if other not in turn:
                found[other] = None
        for other in (junction, *near[junction]):
            if other in turn and len(unvisited[other]) == 1:
                closes[next(iter(unvisited[other]))] += 1
    return work, turn


def network(diagram: Diagram, links: Links, members: Sequence[int]) -> int:
    """The node for links that are already in a good order, each up while its member is."""
    last = {junction: i for i, link in enumerate(links) for junction in link}
    junctions = [SOURCE, SINK]
    states: list[Groups] = [(0, 1)]
    layers = []
    for i, link in enumerate(links):
        new = [junction for junction in dict.fromkeys(link) if junction not in junctions]
        fresh = tuple(-1 - n for n in range(len(new)))
        junctions += new
        start, end = map(junctions.index, link)
        kept = [n for n, junction in enumerate(junctions) if last[junction] > i]
        diagram.spend(len(states) * len(junctions) // 2)
        layer = {
            state: (_joined(state + fresh, start, end, kept), _narrowed(state + fresh, kept))
            for state in states
        }
        layers.append(layer)
        states = list({state: None for pair in layer.values() for state in pair if isinstance(state, tuple)})
        junctions = [junctions[n] for n in kept]

    ends: dict[Groups | int, int] = {UP: UP, DOWN: DOWN}
    nodes = ends
    for member, layer in zip(reversed(members), reversed(layers), strict=True):
        nodes = ends | {s: diagram.choose(member, nodes[up], nodes[down]) for s, (up, down) in layer.items()}
    return nodes[0, 1]


def _joined(groups: Groups, start: int, end: int, kept: list[int]) -> Groups | int:
    stays, goes = sorted((groups[start], groups[end]), key=lambda group: group not in (0, 1))
    if {stays, goes} == {0, 1}:
        return UP
    return _narrowed(tuple(stays if group == goes else group for group in groups), kept)


def _narrowed(groups: Groups, kept: list[int]) -> Groups | int:
    """The groups of the junctions that stay open, numbered in one way; DOWN once an end is cut off."""
    numbers = {0: 0, 1: 1}
    left = tuple(numbers.setdefault(groups[n], len(numbers)) for n in kept)
    return left if 0 in left and 1 in left else DOWN
