"""Each asset's own factor: a gamma law with mean 1, which makes its count of failures Pólya's.

With n failures where m were expected, and a variance s = 1/v, the factor is (1 + s·n) / (1 + s·m).
"""

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats, at_least
from awaria.stats.rates.sums import Codes, Flags, divided, in_group, sums
from awaria.stats.verdicts import false_discovery

_VARIANCES = np.linspace(0, 3, 41) ** 2
_CLASSES_DIFFER_BY = 0.4  # in the factor's standard deviation
_MOST_SUSPECTS = 0.05
_FEWEST_FAILURES, _LEAST_RATIO = 4, 2.0
_PRIOR_FAILURES = 4.0
_ENOUGH_FAILURES, _ENOUGH_ASSETS, _NEIGHBOURS = 10_000, 2_000, 20


def own_factor(failures: Floats, expected: Floats, variance: Floats | float) -> Floats:
    return (1 + variance * failures) / (1 + variance * expected)


def log_likelihood(failures: Floats, expected: Floats, variance: Floats | float) -> Floats:
    """Of each count, less log n!."""
    variance = np.broadcast_to(np.maximum(variance, 1e-6), failures.shape)
    result = -(failures + 1 / variance) * np.log1p(variance * expected)
    result += failures * np.log(expected + 1e-300)
    several = (failures != 0) & (failures != 1)  # for the rest, this term is 0
    n, s = failures[several], variance[several]
    result[several] += special.gammaln(n + 1 / s) - special.gammaln(1 / s) + n * np.log(s)
    return result


def enough_of(failures: Floats, stratum: Codes) -> Flags:
    """The assets to learn from: all, or in a very large stratum evenly spread runs of neighbours."""
    turn = np.arange(len(stratum)) // _NEIGHBOURS * (np.sqrt(5) - 1) / 2 % 1
    assets = in_group(stratum, np.ones(len(stratum)))
    return (turn * in_group(stratum, failures) < _ENOUGH_FAILURES) | (turn * assets < _ENOUGH_ASSETS)


def variances(failures: Floats, expected: Floats, cell: Codes, stratum: Codes, strata: int) -> Floats:
    """The factor's variance in each stratum, from how the assets of one site and class differ.

    Each cell's level is fitted, and paid for as Cox and Reid (1987) do. Strata are drawn toward one another.
    """
    telling = (expected > 0) & enough_of(failures, stratum)
    telling &= in_group(cell, failures * telling) > 0
    failures, expected, stratum = failures[telling], expected[telling], stratum[telling]
    _, first, cell = np.unique(cell[telling], return_index=True, return_inverse=True)
    heights = np.zeros((len(_VARIANCES), strata))
    for row, variance in enumerate(_VARIANCES):
        for _ in range(2):
            weight = 1 / (1 + variance * expected)
            expected = expected * in_group(cell, weight * failures) / in_group(cell, weight * expected)
        information = sums(cell, expected / (1 + variance * expected))
        heights[row] = sums(stratum, log_likelihood(failures, expected, variance), strata)
        heights[row] -= sums(stratum[first], np.log(information), strata) / 2
    deviations = np.sqrt(_VARIANCES)
    pooled = deviations[np.argmax(heights.sum(axis=1) - _VARIANCES / 2)]
    prior = ((deviations - pooled) / _CLASSES_DIFFER_BY) ** 2 / 2
    return _VARIANCES[np.argmax(heights - prior[:, None], axis=0)]


def bad_actors(
    failures: Floats, expected: Floats, site: Codes, cell: Codes, stratum: Codes, strata: int, alpha: float
) -> tuple[Flags, Floats]:
    """The assets that fail too often for how much their neighbours differ, and each stratum's variance.

    In that variance a suspect counts only as a high ordinary asset, so one bad actor does not hide another.
    """
    level = np.ones(len(failures))
    for group in (site, cell):
        others = in_group(group, failures) - failures
        level *= (_PRIOR_FAILURES + others) / (
            _PRIOR_FAILURES + level * (in_group(group, expected) - expected)
        )
    due, neighbours = expected * level, in_group(cell, np.ones(len(cell)))
    possible = (failures >= _FEWEST_FAILURES) & (failures > _LEAST_RATIO * due) & (due > 0)
    # The variance is itself estimated, so suspects are judged by one that is a standard error higher.
    margin = 1 + np.sqrt(2 / in_group(stratum, failures > 0).clip(1))

    def chances(variance: Floats | float) -> Floats:
        doubt = 1 / (_PRIOR_FAILURES + others) + variance / neighbours
        found, spread = np.ones(len(failures)), (1 + variance * margin) * (1 + doubt) - 1
        found[possible] = at_least(failures[possible], due[possible], 1 / spread[possible])
        return found

    plain = chances(0.0)
    suspects = false_discovery(plain) <= alpha
    suspects &= plain <= np.sort(plain)[max(1, int(_MOST_SUSPECTS * np.count_nonzero(failures))) - 1]
    beyond = divided(failures - due, np.sqrt(due))
    while True:
        highest = np.quantile(beyond[~suspects], 1 - suspects.mean() / 2)
        capped = np.where(suspects, np.minimum(failures, due + highest * np.sqrt(due)), failures)
        variance = variances(capped, expected, cell, stratum, strata)
        still = suspects & (false_discovery(chances(variance[stratum])) <= alpha)
        if (still == suspects).all():
            return suspects, variance
        suspects = still
