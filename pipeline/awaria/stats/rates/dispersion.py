"""How much more than Poisson's a site's amounts scatter over time, from sites × bins tables."""

import numpy as np

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import divided

_BLOCKS = 8
_MANY_UNITS = 10
_PRIOR_DEGREES = 10


def pooled_dispersion(observed: Floats, expected: Floats, floor: float = 1.0) -> float:
    """Variance over mean in a units × bins table, beyond each unit's level and each bin's."""
    squares, due = _residuals(observed, expected)
    return max(floor, float(squares.sum() / due.sum())) if due.sum() > 1e-9 * observed.sum() else floor


def unit_dispersion(observed: Floats, expected: Floats, prior: Floats) -> Floats:
    """Each unit's φ, from units × bins tables and from what its mix of equipment suggests.

    A unit's own bins can only raise its φ: a small unit that has met no burst yet is no less
    prone to one. Swings that outlast a bin are measured on long blocks of bins.
    """
    squares, due = _residuals(observed, expected)
    usual = float((prior * due).sum())
    if usual <= 1e-9 * observed.sum():
        return prior
    # The median keeps one erratic unit from blunting the verdict on all the others.
    own = np.divide(squares, due, out=prior.copy(), where=due > 0)
    degrees = np.count_nonzero(observed, axis=1) / 2
    informative = degrees >= _PRIOR_DEGREES
    common = squares.sum() / usual
    if informative.sum() >= 5:
        common = min(common, 1.5 * float(np.median((own / prior)[informative])))
    base = prior * max(1.0, common)
    weight = degrees / (degrees + _PRIOR_DEGREES)
    short = np.maximum(base, np.maximum(weight, 0.5) * (own - base) + base)
    return short * _slow_swings(observed, expected, short)


def _slow_swings(observed: Floats, expected: Floats, short: Floats) -> Floats:
    """The factor by which good and bad spells, longer than a bin, add to each unit's variance.

    Spells may add in proportion to a unit's variance or, if they scale its rate, to the square of
    its size. Both are measured on long blocks of bins, over all units, and the larger counts.
    """
    blocks = _BLOCKS if len(observed) < _MANY_UNITS else _BLOCKS // 2
    if observed.shape[1] < 2 * blocks:
        return np.ones(len(short))
    edges = np.linspace(0, observed.shape[1], blocks, endpoint=False).astype(int)
    squares, due = _residuals(*(np.add.reduceat(table, edges, axis=1) for table in (observed, expected)))
    measured = due > 1e-9 * observed.sum()
    if not measured.any():
        return np.ones(len(short))
    excess = squares[measured] / (short * due)[measured] - 1
    # At the fleet's level, so that a unit that is truly bad is not thought noisy for it.
    size = expected.sum(axis=1) / short
    return 1 + max(0.0, float(excess.mean())) * np.maximum(1, size / size[measured].mean())


def _residuals(observed: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """For each unit, the sum of squared residuals, and what that sum would be on average if φ were 1."""
    fitted = expected.copy()
    for _ in range(8):
        for axis in (0, 1):
            fitted *= divided(observed.sum(axis, keepdims=True), fitted.sum(axis, keepdims=True))
    free = (1 - divided(fitted, fitted.sum(0, keepdims=True))) * (
        1 - divided(fitted, fitted.sum(1, keepdims=True))
    )
    return ((observed - fitted) ** 2).sum(axis=1), (fitted * free).sum(axis=1)
