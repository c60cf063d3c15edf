"""Binary decision diagrams (Bryant 1986) of "the supply is down", and their probabilities.

A node asks whether one variable is down, and leads to one node if not and to another if so. No
route meets a variable twice, which is what makes the result exact when an element is used twice.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

UP, DOWN = 0, 1
MOST_STEPS = 1_000_000
_CELLS_AT_ONCE = 2_000_000


class TooLargeError(Exception):
    """The structure needs more than MOST_STEPS."""


@contextmanager
def recursion_room(variables: int) -> Iterator[None]:
    """Operations on diagrams go one call deeper for each variable."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + 2 * variables)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


class Nodes:
    """Numbered (variable, if up, if down) nodes, each stored once. Lower variables are asked first."""

    def __init__(self) -> None:
        self.rows = [(sys.maxsize, 0, 0), (sys.maxsize, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._steps = 0

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise TooLargeError

    def store(self, variable: int, up: int, down: int) -> int:
        row = (variable, up, down)
        number = self._numbers.setdefault(row, len(self.rows))
        if number == len(self.rows):
            self.rows.append(row)
        return number

    def below(self, *roots: int) -> list[int]:
        """The inner nodes that the roots lead to, those of the last variable first."""
        seen, waiting = {0, 1}, list(roots)
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                waiting += self.rows[node][1:]
        return sorted(seen - {0, 1}, key=self.rows.__getitem__, reverse=True)

    def variables(self, root: int) -> set[int]:
        return {self.rows[node][0] for node in self.below(root)}


class Diagram(Nodes):
    def __init__(self) -> None:
        super().__init__()
        self._chosen: dict[tuple[int, int, int], int] = {}

    def node(self, variable: int, up: int, down: int) -> int:
        return up if up == down else self.store(variable, up, down)

    def choose(self, test: int, up: int, down: int) -> int:
        """What is `up` while `test` is up and `down` while it is down. Every block is built from this."""
        if test == UP or up == down:
            return up
        if test == DOWN:
            return down
        if (up, down) == (UP, DOWN):
            return test
        key = (test, up, down)
        if (known := self._chosen.get(key)) is None:
            self.spend()
            (i, a0, a1), (j, b0, b1), (k, c0, c1) = self.rows[test], self.rows[up], self.rows[down]
            first = min(i, j, k)
            if i != first:
                a0 = a1 = test
            if j != first:
                b0 = b1 = up
            if k != first:
                c0 = c1 = down
            known = self._chosen[key] = self.node(first, self.choose(a0, b0, c0), self.choose(a1, b1, c1))
        return known

    def at_least(self, needed: int, members: Sequence[int]) -> int:
        """Up while `needed` of the members are up: all for a series, one for a parallel."""
        spare = len(members) - needed
        # wanting[k]: the members taken so far, of which k must be up.
        wanting = {0: UP}
        for taken, member in enumerate(sorted(members, key=self.rows.__getitem__, reverse=True), 1):
            counts = range(max(1, taken - spare), min(needed, taken) + 1)
            wanting = {0: UP} | {k: self.choose(member, wanting[k - 1], wanting.get(k, DOWN)) for k in counts}
        return wanting[needed]

    def given(self, root: int, variable: int, state: int) -> int:
        """The root with one variable held UP or DOWN."""
        held = {UP: UP, DOWN: DOWN}
        for node in self.below(root):
            self.spend()
            asked, up, down = self.rows[node]
            held[node] = (up, down)[state] if asked == variable else self.node(asked, held[up], held[down])
        return held[root]


class Sweep:
    """Some roots laid out for NumPy. Inputs have a row for each variable and a column for each case."""

    def __init__(self, nodes: Nodes, *roots: int) -> None:
        order = nodes.below(*roots)
        row = {node: i for i, node in enumerate([0, 1, *order])}
        self.size = len(row)
        self.roots = [row[root] for root in roots]
        self.layers = []
        for variable, layer in groupby(order, key=lambda node: nodes.rows[node][0]):
            here, up, down = np.array([[row[n] for n in (node, *nodes.rows[node][1:])] for node in layer]).T
            self.layers.append((variable, here, up, down))

    def batches(self, *inputs: Array) -> Iterator[tuple[Array, ...]]:
        """The inputs, a few columns at a time, so that memory stays small."""
        width = max(1, _CELLS_AT_ONCE // self.size)
        for start in range(0, inputs[0].shape[1], width):
            yield tuple(values[:, start : start + width] for values in inputs)

    def _chances(self, p: Array, q: Array, end: int = DOWN) -> Array:
        # Only sums of products, with no subtraction, so the smallest chance keeps its digits.
        chance = np.zeros((self.size, q.shape[1]))
        chance[end] = 1
        for variable, here, up, down in self.layers:
            chance[here] = p[variable] * chance[up] + q[variable] * chance[down]
        return chance

    def availability(self, p: Array, q: Array) -> Array:
        return np.hstack([self._chances(up, down, UP)[self.roots] for up, down in self.batches(p, q)])

    def outages(self, q: Array, rate: Array) -> tuple[Array, Array]:
        """Each root's unavailability, and how often it goes down: Σ rate × Birnbaum importance."""
        chances, rates = [], []
        for some_q, some_rate in self.batches(q, rate):
            chance = self._chances(1 - some_q, some_q)
            often = np.zeros_like(chance)
            for variable, here, up, down in self.layers:
                own = some_rate[variable] * np.maximum(chance[down] - chance[up], 0)
                often[here] = own + (1 - some_q[variable]) * often[up] + some_q[variable] * often[down]
            chances.append(chance[self.roots])
            rates.append(often[self.roots])
        return np.hstack(chances), np.hstack(rates)

    def birnbaum(self, q: Array) -> Array:
        """For the first root and case: the chance that each variable decides between up and down."""
        chance = self._chances(1 - q[:, :1], q[:, :1])[:, 0]
        reached = np.zeros(self.size)
        reached[self.roots[0]] = 1
        importance = np.zeros(len(q))
        for variable, here, up, down in reversed(self.layers):
            importance[variable] = reached[here] @ np.maximum(chance[down] - chance[up], 0)
            np.add.at(reached, up, reached[here] * (1 - q[variable, 0]))
            np.add.at(reached, down, reached[here] * q[variable, 0])
        return importance
