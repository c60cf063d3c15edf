"""How much an asset's past failures say about its next ones, learnt from the log itself.

Each candidate gives the own factor a variance, and lets old failures fade at some pace. It foretells every
past step from those before. The candidates are then averaged, each by how well it did.
"""

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.own_factor import enough_of, log_likelihood, own_factor
from awaria.stats.rates.sums import Codes, Flags, sums

_FADES = (1.0, 0.85, 0.6, 0.3)  # what a failure counts for after a year
_VARIANCES = np.array([0.02, 0.1, 0.3, 0.7, 1.4, 3])
_BAD_ACTORS_VARIANCE = 2.0
_TEMPER = 0.3
"""No candidate is the truth, so a mixture of the better ones forecasts better than the best alone."""
_MOST_BORROWED = 2.0  # from the whole fleet, in log-likelihood


def next_factors(
    failures: Floats, expected: Floats, is_bad: Flags, stratum: Codes, strata: int, years: Floats
) -> tuple[Floats, Floats]:
    """Each asset's own factor for the next step, and its squared relative error.

    The tables are assets × steps, and `years` has the steps' lengths. A bad actor is no sample of the others,
    so it teaches nothing, and is itself judged mostly by its own record.
    """
    learning = np.flatnonzero(enough_of(failures.sum(axis=1), stratum) & ~is_bad)
    rows, steps = np.nonzero(expected[learning] > 0)
    came, usual = (table[learning[rows], steps] for table in (failures, expected))
    heights, group = [], stratum[learning[rows]]
    for fade in _FADES:
        seen, due = (
            (table[learning] @ _fading(fade, years, table))[rows, steps] for table in (failures, expected)
        )
        for variance in _VARIANCES:
            foretold, doubt = usual * own_factor(seen, due, variance), variance / (1 + variance * seen)
            heights.append(sums(group, log_likelihood(came, foretold, doubt), strata))
    scores = _TEMPER * np.array(heights)
    fleet = scores.sum(axis=1, keepdims=True) - scores
    scores += np.maximum(fleet - fleet.max(axis=0), -_MOST_BORROWED)
    shares = special.softmax(scores, axis=0).reshape(len(_FADES), len(_VARIANCES), strata)
    factor, spread = np.zeros((2, len(stratum)))
    for fade, by_variance in zip(_FADES, shares, strict=True):
        seen, due = (table @ _fading(fade, years, table)[:, -1] for table in (failures, expected))
        for variance, share in zip(_VARIANCES, by_variance[:, stratum], strict=True):
            own = np.where(is_bad, max(variance, _BAD_ACTORS_VARIANCE), variance)
            factor += share * own_factor(seen, due, own)
            spread += share * own / (1 + own * seen)
    return factor, spread


def _fading(fade: float, years: Floats, table: Floats) -> Floats:
    """What each of the table's steps counts for before each later one, and last of all before the next."""
    edges = np.r_[0, years[: table.shape[1]].cumsum()]
    return np.triu(fade ** np.maximum(edges - edges[1:, None], 0), 1)
