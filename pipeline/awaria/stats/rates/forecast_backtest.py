"""The plain forecasting methods, and the score by which any method is judged."""

import numpy as np

from awaria.stats.counts.fits import moment_spread
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.forecast import LEVEL, Outlook
from awaria.stats.rates.sums import discounted

_USUAL_WEIGHT = 0.85
MOST_BINS = 36


def backtest_bins(bins: int) -> int:
    """How many of the last bins are forecast: each needs 12 before it, or half of a short history."""
    return int(np.clip(bins - np.clip(bins // 2, 4, 12), 0, MOST_BINS))


def plain_outlooks(counts: Floats, exposure: Floats) -> dict[str, Outlook]:
    """One-bin outlooks by moments, after each bin."""
    whole = _by_moments(counts, exposure, 1.0)
    return {
        "poisson_all": Outlook(whole.mean, np.zeros_like(whole.mean), whole.weight),
        "polya_all": whole,
        "polya_weighted": _by_moments(counts, exposure, _USUAL_WEIGHT),
    }


def _by_moments(counts: Floats, exposure: Floats, weight: float) -> Outlook:
    spent = discounted(exposure, weight)
    mean = discounted(counts, weight) / spent
    bins = discounted(np.ones_like(counts), weight)
    squares = discounted(counts**2 / exposure, weight) - mean**2 * spent
    # The variance of a bin of the average exposure, which for equal bins is the weighted variance.
    size = spent / bins
    return Outlook(mean, moment_spread(mean * size, squares / bins * size), np.full_like(mean, weight))


def interval_score(actual: Floats, low: Floats, high: Floats) -> Floats:
    """The width, plus 20 for each failure outside a 90% interval (Gneiting and Raftery 2007)."""
    return high - low + 2 / (1 - LEVEL) * (np.maximum(low - actual, 0) + np.maximum(actual - high, 0))
