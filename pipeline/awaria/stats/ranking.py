"""Observed over expected for a set of units, with shrinkage, rank intervals and verdicts.

Amounts are quasi-Poisson: a unit with ratio θ and expectation E has mean θE and variance φθE. So
O/φ and E/φ are treated as Poisson, which serves for counts (φ ≥ 1 allows for bursts) and equally
for hours or money (φ is then about the size of one event).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from awaria.stats.counts.laws import Floats

INDIFFERENCE = 1.1
"""A verdict needs a ratio beyond this factor: with enough data, trifles become significant."""

_DRAWS = 4000
_BLOCKS = 8
_MANY_UNITS = 10
_PRIOR_DEGREES = 10
# The prior is a gamma law whose mean and spread the data choose, mixed with a little of a wide
# one, so that one true outlier among many like units is not shrunk into the crowd.
_SPREADS = np.geomspace(0.01, 3, 36)
_MEANS = np.exp(np.sinh(np.linspace(-3, 3, 25)) * 0.12)
_OUTLIER_SHARE, _OUTLIER_SHAPE = 0.03, 1.5


@dataclass(frozen=True)
class Ranking:
    ratio: Floats
    ratio_low: Floats
    ratio_high: Floats
    rank: NDArray[np.int64]
    rank_low: NDArray[np.int64]
    rank_high: NDArray[np.int64]
    p_value: Floats
    direction: NDArray[np.int64]
    """1 where the unit is shown to lie above expectation, -1 below, else 0."""


def rank_units(observed: Floats, expected: Floats, dispersion: Floats, alpha: float = 0.05) -> Ranking:
    """Rank 1 has the highest shrunk ratio; of equal units the earlier comes first."""
    seen, due = observed / dispersion, expected / dispersion
    ratio, draws = _posterior(seen, due)
    low, high = np.quantile(draws, [0.025, 0.975], axis=0)
    rank = stats.rankdata(-ratio, method="ordinal").astype(np.int64)
    ranks = np.argsort(np.argsort(-draws, axis=1), axis=1) + 1
    rank_low, rank_high = np.quantile(ranks, [0.025, 0.975], axis=0, method="inverted_cdf")

    # Expectations come from the fleet's own total, so a unit's share of that total is binomial.
    share = expected / expected.sum() if expected.sum() > 0 else np.zeros_like(expected)
    p_value = share_test(seen, (observed.sum() - observed) / dispersion, share)
    shown = stats.false_discovery_control(p_value) <= alpha
    above = shown & (observed > expected) & (low > 1) & (ratio > INDIFFERENCE)
    below = shown & (observed < expected) & (high < 1) & (ratio < 1 / INDIFFERENCE)
    return Ranking(
        ratio=ratio,
        ratio_low=low,
        ratio_high=high,
        rank=rank,
        rank_low=np.minimum(rank_low, rank).astype(np.int64),
        rank_high=np.maximum(rank_high, rank).astype(np.int64),
        p_value=p_value,
        direction=above.astype(np.int64) - below,
    )


def share_test(own: Floats, rest: Floats, share: Floats) -> Floats:
    """Two-sided binomial p-value of `own` out of `own + rest`; the counts need not be whole."""
    with np.errstate(invalid="ignore"):
        at_least = np.where(own > 0, special.betainc(own, rest + 1, share), 1.0)
        at_most = np.where(rest > 0, special.betainc(rest, own + 1, 1 - share), 1.0)
    return np.minimum(1.0, 2 * np.minimum(at_least, at_most))


def share_limits(own: Floats, rest: Floats) -> tuple[Floats, Floats]:
    """Clopper-Pearson 95% limits of own / (own + rest)."""
    with np.errstate(invalid="ignore"):
        low = np.where(own > 0, special.betaincinv(own, rest + 1, 0.025), 0.0)
        high = np.where(rest > 0, special.betaincinv(own + 1, rest, 0.975), 1.0)
    return low, high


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


def divided(top: Floats, bottom: Floats) -> Floats:
    """The quotient, or 0 where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def _posterior(seen: Floats, due: Floats) -> tuple[Floats, Floats]:
    """Posterior means, and draws × units, with the prior's own uncertainty integrated over a grid."""
    spread, mean = (axis.reshape(-1, 1) for axis in np.meshgrid(_SPREADS, _MEANS))
    shape = spread**-2
    rate = shape / mean
    usual = np.log1p(-_OUTLIER_SHARE) + _log_marginal(seen, due, shape, rate)
    odd = np.log(_OUTLIER_SHARE) + _log_marginal(seen, due, _OUTLIER_SHAPE, _OUTLIER_SHAPE)
    either = np.logaddexp(usual, odd)
    # Half-Cauchy on the spread, flat on the log of the mean; each times its grid step.
    step = np.repeat(np.gradient(np.log(_MEANS)), len(_SPREADS)).reshape(-1, 1)
    weight = special.softmax(either.sum(axis=1) + np.log(step * spread / (1 + (spread / 0.5) ** 2)).ravel())
    is_odd = np.exp(odd - either)
    means = (1 - is_odd) * (shape + seen) / (rate + due) + is_odd * (_OUTLIER_SHAPE + seen) / (
        _OUTLIER_SHAPE + due
    )

    rng = np.random.default_rng(0)
    picked = rng.choice(len(weight), _DRAWS, p=weight)
    outlier = rng.random((_DRAWS, len(seen))) < is_odd[picked]
    draws = rng.gamma(np.where(outlier, _OUTLIER_SHAPE, shape[picked]) + seen)
    draws /= np.where(outlier, _OUTLIER_SHAPE, rate[picked]) + due
    return (weight[:, None] * means).sum(axis=0), draws


def _log_marginal(seen: Floats, due: Floats, shape: Floats | float, rate: Floats | float) -> Floats:
    """The gamma-Poisson likelihood, less the terms that no prior changes."""
    gammas = special.gammaln(shape + seen) - special.gammaln(shape)
    return gammas + shape * np.log(rate) - (shape + seen) * np.log(rate + due)
