"""Minimal cut and path sets, held as a zero-suppressed diagram (Rauzy 1993).

A ladder of 200 elements has some 1e20 path sets. In this form they are counted, summed and searched
without being listed. A node stands for the sets without its variable and the sets with it.
"""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from awaria.systems.decisions import DOWN, UP, Array, Diagram, Nodes, Sweep

_NO_SETS, _EMPTY_SET = 0, 1


class MinimalSets(Nodes):
    """The least sets of variables that, all in `state`, put the root in it: DOWN for cuts, UP for paths."""

    def __init__(self, diagram: Diagram, root: int, state: int) -> None:
        super().__init__()
        self._differences: dict[tuple[int, int], int] = {}
        sets = {UP: _NO_SETS, DOWN: _NO_SETS} | {state: _EMPTY_SET}
        for node in diagram.below(root):
            variable, *children = diagram.rows[node]
            without, within = sets[children[1 - state]], sets[children[state]]
            sets[node] = self._node(variable, without, self._difference(within, without))
        self._root = sets[root]
        self._order = self.below(self._root)

    def _node(self, variable: int, without: int, within: int) -> int:
        return without if within == _NO_SETS else self.store(variable, without, within)

    def _difference(self, these: int, those: int) -> int:
        if these in (_NO_SETS, those):
            return _NO_SETS
        if those == _NO_SETS:
            return these
        if (known := self._differences.get((these, those))) is None:
            self.spend()
            (i, a0, a1), (j, b0, b1) = self.rows[these], self.rows[those]
            if i < j:
                known = self._node(i, self._difference(a0, those), a1)
            elif i > j:
                known = self._difference(these, b0)
            else:
                known = self._node(i, self._difference(a0, b0), self._difference(a1, b1))
            self._differences[these, those] = known
        return known

    def count(self) -> int:
        counts = {_NO_SETS: 0, _EMPTY_SET: 1}
        for node in self._order:
            _, without, within = self.rows[node]
            counts[node] = counts[without] + counts[within]
        return counts[self._root]

    def products(self, q: Array, combine: np.ufunc) -> Array:
        """For each column of q, the sum (np.add) or the largest (np.maximum) of the sets' Πq."""
        sweep = Sweep(self, self._root)
        parts = []
        for (some_q,) in sweep.batches(q):
            value = np.zeros((sweep.size, some_q.shape[1]))
            value[_EMPTY_SET] = 1
            with np.errstate(over="ignore", invalid="ignore"):
                for variable, here, without, within in sweep.layers:
                    value[here] = combine(value[without], some_q[variable] * value[within])
            parts.append(value[sweep.roots[0]])
        return np.concatenate(parts)

    def lightest(self, weights: Sequence[float], most: int) -> list[tuple[int, ...]]:
        """The sets of least total weight, lightest first."""
        least = {_NO_SETS: math.inf, _EMPTY_SET: 0.0}
        for node in self._order:
            variable, without, within = self.rows[node]
            least[node] = min(least[without], least[within] + weights[variable])

        # Follow the lightest way down from each waiting node; the turns not taken wait in their turn.
        found: list[tuple[int, ...]] = []
        waiting: list[tuple[float, tuple[int, ...], float, int]] = [(least[self._root], (), 0.0, self._root)]
        while waiting and waiting[0][0] < math.inf and len(found) < most:
            _, members, weight, node = heapq.heappop(waiting)
            while node != _EMPTY_SET:
                variable, without, within = self.rows[node]
                more = weight + weights[variable]
                best, other = sorted(
                    [
                        (weight + least[without], members, weight, without),
                        (more + least[within], (*members, variable), more, within),
                    ]
                )
                if other[0] < math.inf:
                    heapq.heappush(waiting, other)
                _, members, weight, node = best
            found.append(members)
        return found
