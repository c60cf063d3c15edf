"""A node with two feeds: what it suffers beyond both paths being down together.

With D, Q each path's yearly rate and unavailability, τ its planned hours, t the hours off when it fails
during the other's planned outage, s the share of transfers that fail, t_p the switching hours, k the
share of failures that take the other path too (until the failed one is repaired), and T = 8760:

    event       a year                                       unavailability
    dependent   k(D1 + D2)                                   k(Q1 + Q2)
    planned     (D1·τ2 + D2·τ1)/T                            (D1·τ2·t1 + D2·τ1·t2)/T²
    transfer    s·D1(1 − k − Q1 − Q2 − (τ1 + τ2)/T)          that rate × t_p/T

These are first-order terms. Each enters the structure as one more variable, in series with the two
paths in parallel. Failures of what the paths share are left out of D and Q: they stop the node anyway.
"""

from collections.abc import Collection

import numpy as np

from awaria.systems.decisions import DOWN, UP, Array, Diagram, Sweep
from awaria.systems.description import YEAR_H, Transfer

_STEPS_A_LAYER = 5


def event_kinds(transfer: Transfer) -> list[str]:
    sizes = {
        "transfer": transfer.failure,
        "planned": sum(transfer.planned_h),
        "dependent": transfer.dependence,
    }
    return [kind for kind, size in sizes.items() if size]


class DualFeed:
    def __init__(
        self,
        diagram: Diagram,
        paths: tuple[int, int],
        transfer: Transfer,
        events: dict[str, int],
        together: Collection[int],
    ) -> None:
        self.transfer, self.events, self._together = transfer, events, list(together)
        first, second = paths
        both, either = diagram.at_least(1, paths), diagram.at_least(2, paths)
        self._paths = Sweep(diagram, first, second, both)
        self._shared = sorted(diagram.variables(first) & diagram.variables(second))
        # For each shared variable: both paths are up with it, and both are down without it.
        deciding = [
            diagram.choose(diagram.given(either, variable, UP), diagram.given(both, variable, DOWN), UP)
            for variable in self._shared
        ]
        self._deciding = Sweep(diagram, *deciding)
        diagram.spend(_STEPS_A_LAYER * (len(self._paths.layers) + len(self._deciding.layers)))

    def share_out(self, q: Array, rate: Array) -> float:
        """The share of the year, in the first case, for which one path or the other is out."""
        chances, _ = self._paths.outages(q[:, :1], rate[:, :1])
        return float(
            chances[0, 0] + chances[1, 0] - 2 * chances[2, 0] + sum(self.transfer.planned_h) / YEAR_H
        )

    def fill(self, q: Array, rate: Array) -> None:
        """Write this node's events into their rows, from the rows of its paths."""
        (q1, q2, q_both), (d1, d2, _) = self._paths.outages(q, rate)
        if self._shared:
            d_common = (self._deciding.outages(q, rate)[0] * rate[self._shared]).sum(axis=0)
            q_common = q_both - q1 * q2
            d1, d2, q1, q2 = np.maximum([d1 - d_common, d2 - d_common, q1 - q_common, q2 - q_common], 0)
        tied_d1, tied_d2, tied_q1, tied_q2 = d1, d2, q1, q2
        if self._together:
            tied = np.zeros((len(q), 1))
            tied[self._together] = 1
            tied_d1, tied_d2, _ = self._paths.outages(q, rate * tied)[1]
            tied_q1, tied_q2, _ = self._paths.outages(q, q * tied)[1]

        transfer, k = self.transfer, self.transfer.dependence
        planned1, planned2 = (hours / YEAR_H for hours in transfer.planned_h)
        overlap1, overlap2 = (hours / YEAR_H for hours in transfer.overlap_h)
        failed = transfer.failure * np.maximum(d1 * (1 - q1 - q2 - planned1 - planned2) - k * tied_d1, 0)
        terms = {
            "dependent": (k * (tied_d1 + tied_d2), k * (tied_q1 + tied_q2)),
            "planned": (d1 * planned2 + d2 * planned1, d1 * planned2 * overlap1 + d2 * planned1 * overlap2),
            "transfer": (failed, failed * transfer.switching_h / YEAR_H),
        }
        for kind, variable in self.events.items():
            rate[variable], q[variable] = terms[kind][0], np.minimum(terms[kind][1], 1)
