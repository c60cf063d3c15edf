"""What each site is set against: the other sites, class by class.

The sites in the yardstick count about equally once each has enough failures, so a large site does not set it,
and a site far from the rest counts for little, so it does not make ordinary sites look odd. Classes are
combined with Mantel and Haenszel's weights: a class that only one site has says nothing about that site.
"""

from dataclasses import dataclass

import numpy as np

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, Flags, divided, in_group, sums

_USUAL_SPREAD = 0.3  # of sites' log ratios
_FAR = 3.0  # standard deviations
_MEDIAN_SQUARE = 0.455  # of a standard normal


@dataclass(frozen=True)
class Contrast:
    """By site. A noise is a variance over a mean."""

    observed: Floats
    expected: Floats
    """At the other sites' rates."""
    own_noise: Floats
    others_noise: Floats

    def of(self, sites: Flags) -> "Contrast":
        return Contrast(*(values[sites] for values in vars(self).values()))


def contrast(
    site: Codes,
    stratum: Codes,
    observed: Floats,
    expected: Floats,
    doubt: Floats,
    noise: Floats,
    sound: Flags,
) -> Contrast:
    """`noise` and `sound` are by site, and the rest by site and stratum.

    `expected` is at the stratum's pooled rate, and `doubt` is the variance of its logarithm. Only `sound`
    sites go into the yardstick.
    """
    sites = len(noise)
    weight = _weights(sums(site, observed, sites), sums(site, expected, sites), noise, sound)[site]

    def others(values: Floats) -> Floats:
        total = in_group(stratum, values)
        return np.where(total - values > 1e-12 * total, total - values, 0)

    size = others(weight * expected)
    rate = divided(others(weight * observed), size)
    rate_variance = divided(others(weight**2 * expected * noise[site]), size**2)
    share = divided(noise[site] * (size > 0), noise[site] + expected * rate_variance)
    pooled, due = share * expected, share * expected * rate
    total = sums(site, pooled, sites)
    return Contrast(
        observed=sums(site, share * observed, sites),
        expected=sums(site, due, sites),
        own_noise=noise * divided(sums(site, share * pooled, sites), total, 1),
        others_noise=divided(sums(site, pooled**2 * rate_variance, sites), total)
        + divided(sums(site, due**2 * doubt, sites), sums(site, due, sites)),
    )


def _weights(observed: Floats, expected: Floats, noise: Floats, sound: Flags) -> Floats:
    usable = sound & (expected > 0)
    if usable.sum() < 2:
        return np.ones(len(observed))
    seen, due = observed / noise + 0.5, expected / noise + 0.5
    logs, say = np.log(seen / due), usable * expected / (noise + _USUAL_SPREAD**2 * expected)
    centre = _median(logs, say)
    chance, squares = 1 / (due * np.exp(centre)), (logs - centre) ** 2
    spread = max(0.0, _median(squares / _MEDIAN_SQUARE - chance, say))
    nearness = 1 / (1 + (squares / (chance + spread) / _FAR**2) ** 2)
    return usable * np.maximum(nearness, 1e-4) / (noise + spread * expected * np.exp(centre))


def _median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values[weights > 0])
    values, weights = values[weights > 0][order], weights[weights > 0][order]
    return float(np.interp(weights.sum() / 2, weights.cumsum() - weights / 2, values))
