"""What a law of life implies for equipment that is renewed: H(t), the best replacement age, and A(t)."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import linalg

from awaria.stats.counts.laws import Floats

_STEPS = 900
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(4)
_WORTHWHILE = 0.01
"""A policy that saves less than this share of the cost is not worth running."""


class Life(Protocol):
    """A law that gives some chance to negative lives, as the normal does, is taken above zero only."""

    def sf(self, t: Any, /) -> Any: ...
    def pdf(self, t: Any, /) -> Any: ...
    def ppf(self, p: Any, /) -> Any: ...
    def mean(self) -> Any: ...


@dataclass(frozen=True)
class Replacement:
    age: float
    failing_first: float
    """The share of units that fail before that age."""
    saving: float
    """The share saved of the cost per unit of time of running to failure."""


def renewal_function(life: Life, points: int) -> tuple[Floats, Floats, Floats]:
    """Times up to three mean lives, the renewals H(t) expected by each, and the density H′(t).

    Solves H = F + H∗F for an H that is linear between the steps of a fine grid.
    """
    every = -(-_STEPS // points)
    median = float(_age_at(life, 0.5))
    end = np.fmin(3 * max(float(life.mean()), median), 20 * median)
    times = np.linspace(0, end, every * points + 1)
    failed = 1 - _surviving(life, times)
    averages = 1 - _time_lived(life, times) / times[1]
    column = np.r_[1 - averages[0], -np.diff(averages), 0]
    renewals = linalg.solve_toeplitz((column, np.zeros(len(column))), failed)
    later = np.gradient(renewals - failed, times[1], edge_order=2)
    shown = slice(every, None, every)
    return times[shown], renewals[shown], life.pdf(times[shown]) / life.sf(0.0) + later[shown]


def best_replacement_age(life: Life, cost_ratio: float) -> Replacement | None:
    """The age that minimises (R + cost_ratio·F)/∫R, or None if running to failure is as cheap.

    `cost_ratio` is the cost of a failure over that of a planned replacement.
    """
    tail = np.geomspace(1e-9, 0.01, 150)
    ages = np.r_[0, _age_at(life, np.r_[tail[:-1], np.linspace(0.01, 0.99, 400), 1 - tail[-2::-1]])]
    lived = np.cumsum(_time_lived(life, ages))
    failed = 1 - _surviving(life, ages[1:])
    with np.errstate(divide="ignore"):
        cost = (1 + (cost_ratio - 1) * failed) / lived
    best = int(np.argmin(cost))
    saving = 1 - cost[best] / cost[-1]
    if not saving >= _WORTHWHILE:
        return None
    near = np.linspace(ages[best], ages[best + 2], 101)
    lived = (lived[best - 1] if best else 0) + np.cumsum(_time_lived(life, near))
    failed = 1 - _surviving(life, near[1:])
    finer = (1 + (cost_ratio - 1) * failed) / lived
    best = int(np.argmin(finer))
    return Replacement(float(near[best + 1]), float(failed[best]), float(1 - finer[best] / cost[-1]))


def point_availability(time: Floats, mtbf: Floats, mttr: Floats) -> Floats:
    """A(t) of a unit that works at 0, with constant failure and repair rates."""
    down = mttr / (mtbf + mttr)
    return 1 + down * np.expm1(-time / mtbf - time / mttr)


def _surviving(life: Life, times: Floats) -> Floats:
    return life.sf(times) / life.sf(0.0)


def _age_at(life: Life, failed: Floats | float) -> Floats:
    return np.maximum(life.ppf(1 - life.sf(0.0) * (1 - failed)), 0)


def _time_lived(life: Life, times: Floats) -> Floats:
    """∫R between neighbouring times."""
    half = np.diff(times) / 2
    nodes = times[:-1, None] + half[:, None] * (1 + _NODES)
    return half * (_surviving(life, nodes.ravel()).reshape(nodes.shape) @ _NODE_WEIGHTS)
