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
    rows, steps = np.nonzero((expected > 0) & (enough_of(failures.sum(axis=1), stratum) & ~is_bad)[:, None])
    came, usual, group = failures[rows, steps], expected[rows, steps], stratum[rows]
    heights, factors, spreads = [], [], []
    for fade in _FADES:
        seen, due = (_faded(table, fade, years) for table in (failures, expected))
        seen_then, due_then = seen[rows, steps], due[rows, steps]
        for variance in _VARIANCES:
            foretold = usual * own_factor(seen_then, due_then, variance)
            heights.append(
                sums(group, log_likelihood(came, foretold, variance / (1 + variance * seen_then)), strata)
            )
            own = np.where(is_bad, max(variance, _BAD_ACTORS_VARIANCE), variance)
            factors.append(own_factor(seen[:, -1], due[:, -1], own))
            spreads.append(own / (1 + own * seen[:, -1]))
    scores = _TEMPER * np.array(heights)
    fleet = scores.sum(axis=1, keepdims=True) - scores
    scores += np.maximum(fleet - fleet.max(axis=0), -_MOST_BORROWED)
    weight = special.softmax(scores, axis=0)[:, stratum]
    return (weight * factors).sum(axis=0), (weight * spreads).sum(axis=0)


def _faded(table: Floats, fade: float, years: Floats) -> Floats:
    """What came before each step, and last of all before the next."""
    totals = np.zeros((len(table), table.shape[1] + 1))
    for step in range(table.shape[1]):
        totals[:, step + 1] = fade ** years[step] * totals[:, step] + table[:, step]
    return totals
