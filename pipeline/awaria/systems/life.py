"""Life without repair: R(t), its weakest-link bound, and the mean."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from awaria.errors import InputError
from awaria.systems.decisions import Array, Sweep
from awaria.systems.description import YEAR_H, Life
from awaria.systems.fields import suggestion
from awaria.systems.minimal_sets import MinimalSets

_SEARCH_H = np.geomspace(1e-30, 1e100, 521)
_POINTS = 41


class Lifetime:
    """The time to the first failure among `quantity` like units."""

    def __init__(self, life: Life, quantity: float) -> None:
        from awaria.stats.lifetimes.families import BY_NAME
        from awaria.stats.lifetimes.fitted import distribution

        if life.family not in BY_NAME:
            raise InputError(f'"{life.family}" is not a lifetime family. {suggestion(life.family, BY_NAME)}')
        needed = BY_NAME[life.family].parameters
        if set(life.parameters) != set(needed):
            raise InputError(f"a {life.family} life is given by {' and '.join(needed)}, and nothing else.")
        if any(value <= 0 for name, value in life.parameters.items() if name != "location"):
            raise InputError("the shape, scale and rate of a life must be above 0.")
        self.family, self._quantity = life.family, quantity
        self._unit = distribution(life.family, **life.parameters)
        self.unit_mean_h = self._unit.mean()
        if not self.unit_mean_h > 0:
            raise InputError("the mean of its life is not above 0 hours. Check the parameters.")

    def survival(self, hours: Array) -> Array:
        return self._unit.sf(hours) ** self._quantity


def life_without_repair(
    top: Sweep, cuts: MinimalSets, rates: Array, lifetimes: Mapping[int, Lifetime]
) -> tuple[float | None, list[dict[str, Any]]]:
    """The mean life and points of R(t). A variable that has no lifetime fails at its constant rate."""

    def survival(hours: Array) -> Array:
        p = np.exp(-np.outer(rates, hours) / YEAR_H)
        for variable, lifetime in lifetimes.items():
            p[variable] = lifetime.survival(hours)
        return p

    def reliability(hours: Array) -> Array:
        p = survival(hours)
        return top.availability(p, 1 - p)[0]

    edges, at_edges = _panels(reliability)
    start, end = at_edges[[0, -1]]
    if start == end:
        return None, []  # it never works, or never fails
    shown = np.linspace(0, _rounded_up(edges[np.argmax(at_edges - end <= 0.02 * (start - end))]), _POINTS)
    bound = 1 - cuts.products(1 - survival(shown), np.maximum)
    points = zip(shown, reliability(shown), bound, strict=True)
    curve = [{"time_h": t, "reliability": r, "weakest_link": b} for t, r, b in points]
    return _area(reliability, edges, at_edges), curve


def _panels(reliability: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Times between which R falls only a little, whatever the time scale, and R at each."""
    edges, values = _SEARCH_H, reliability(_SEARCH_H)
    for _ in range(30):
        steep = np.flatnonzero(values[:-1] - values[1:] > 0.005 * values[0])
        if not steep.size:
            break
        middles = np.sqrt(edges[steep] * edges[steep + 1])
        edges, values = (
            np.insert(edges, steep + 1, middles),
            np.insert(values, steep + 1, reliability(middles)),
        )
    return edges, values


def _area(reliability: Callable[[Array], Array], edges: Array, at_edges: Array) -> float | None:
    """∫R dt by Gauss's rule on each panel, or None if the tail is so long that there is no mean."""
    weight = edges * at_edges
    counted = np.flatnonzero(weight > 1e-10 * weight.max())
    if counted[-1] == len(edges) - 1:
        return None
    edges = edges[counted[0] : counted[-1] + 2]
    nodes, weights = np.polynomial.legendre.leggauss(5)
    halves = np.diff(edges)[:, None] / 2
    hours = edges[:-1, None] + halves * (nodes + 1)
    return float(np.sum(halves * weights * reliability(hours.ravel()).reshape(hours.shape)))


def _rounded_up(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * math.ceil(value / decade)
