"""Each site against the others, with shrinkage, rank intervals and verdicts.

Amounts are quasi-Poisson: a site with ratio θ and expectation E has mean θE and variance φθE. So
O/φ and E/φ are treated as Poisson, which serves for counts (φ ≥ 1 allows for bursts) and equally
for hours or money (φ is then about the size of one event).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, divided
from awaria.stats.rates.yardstick import Contrast
from awaria.stats.shares import share_test
from awaria.stats.verdicts import direction, false_discovery

_DRAWS = 4000
_SPARED_BURSTS = 1.3  # Cornish and Fisher's correction for Pólya's extra skew, three deviations out
# The prior is a gamma law whose mean and spread the data choose, mixed with a little of a wide
# one, so that one true outlier among many like units is not shrunk into the crowd.
_SPREADS = np.geomspace(0.01, 3, 36)
_MEANS = np.exp(np.sinh(np.linspace(-3, 3, 25)) * 0.12)
_OUTLIER_SHARE, _OUTLIER_SHAPE = 0.1, 1.5


@dataclass(frozen=True)
class Ranking:
    ratio: Floats
    ratio_low: Floats
    ratio_high: Floats
    rank: Codes
    rank_low: Codes
    rank_high: Codes
    p_value: Floats
    direction: Codes
    """1 where the site is shown to lie above the others, -1 below, else 0."""


def rank_sites(contrast: Contrast, burstiness: Floats, alpha: float = 0.05) -> Ranking:
    """Rank 1 has the highest shrunk ratio; of equal sites the earlier comes first.

    `burstiness` is the share of each site's variance that events of unequal size add to Poisson's.
    """
    observed, expected, own_noise, others_noise = vars(contrast).values()
    own, rest = observed / own_noise, divided(expected, others_noise)
    expected = expected + others_noise / 2  # half a failure more at the others, who may have had none
    noise = own_noise + others_noise * np.sqrt(divided(observed + own_noise / 2, expected))
    ratio, draws = _posterior(observed / noise, expected / noise)
    rank = np.argsort(np.argsort(-ratio.round(9), kind="stable")) + 1
    ranks = np.argsort(np.argsort(-draws, axis=1), axis=1) + 1
    rank_low, rank_high = np.quantile(ranks, [0.025, 0.975], axis=0, method="inverted_cdf")

    # Limits that leaned on the other sites would fail the one site that truly differs: they take the wide
    # prior.
    shape = _OUTLIER_SHAPE + own
    degrees = np.where(expected > 0, rest + 0.5, 1e9)
    low, high = (
        special.fdtri(2 * shape, 2 * degrees, tail) * shape / (_OUTLIER_SHAPE + expected / own_noise)
        for tail in (0.025, 0.975)
    )
    low, high = np.minimum(low, ratio), np.maximum(high, ratio)
    # Bursts make high counts likelier than their variance says, so a site must be high without one of them
    # too.
    tested = np.maximum(own - _SPARED_BURSTS * burstiness, np.minimum(own, expected / own_noise))
    p_value = np.where(
        others_noise > 0, share_test(tested, rest, others_noise / (own_noise + others_noise)), 1.0
    )
    return Ranking(
        ratio=ratio,
        ratio_low=low,
        ratio_high=high,
        rank=rank,
        rank_low=np.minimum(rank_low, rank).astype(np.int64),
        rank_high=np.maximum(rank_high, rank).astype(np.int64),
        p_value=p_value,
        direction=(false_discovery(p_value) <= alpha) * direction(ratio, low, high),
    )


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
