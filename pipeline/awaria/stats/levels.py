"""Units' own levels and their common drift, where units are observed at different times."""

import numpy as np
from numpy.typing import NDArray

from awaria.stats.counts.laws import Floats
from awaria.stats.ranking import divided

Codes = NDArray[np.int64]

_USUAL_DRIFT = 0.3  # a year, on the log scale: the deviation of a weak normal prior
_STEPS = 30


def sums(codes: Codes, values: Floats) -> Floats:
    return np.bincount(codes, values).astype(float)


def drifts(stratum: Codes, unit: Codes, years: Floats, observed: Floats, expected: Floats) -> Floats:
    """Each stratum's yearly slope of log rate, from how failures fall within each unit's own time.

    This is Poisson regression with an effect for each unit, which is of one stratum.
    """
    of_unit = np.zeros(unit.max() + 1, np.int64)
    of_unit[unit] = stratum
    totals, seen = sums(unit, observed), sums(stratum, observed * years)
    slope = np.zeros(len(seen))
    for _ in range(_STEPS):
        weight = expected * np.exp(slope[stratum] * years)
        size, first, second = (sums(unit, weight * years**power) for power in range(3))
        mean = divided(first, size)
        score = seen - sums(of_unit, totals * mean) - slope / _USUAL_DRIFT**2
        spread = np.maximum(0, divided(second, size) - mean**2)
        step = score / (sums(of_unit, totals * spread) + _USUAL_DRIFT**-2)
        slope += np.clip(step, -0.1, 0.1)
        if np.abs(step).max() < 1e-9:
            break
    return slope


def shrunk_levels(observed: Floats, expected: Floats) -> Floats:
    """Observed over expected, drawn toward 1 as far as chance explains the spread; never 0."""
    excess = ((observed - expected) ** 2).sum() - observed.sum()
    variance = min(1.0, max(0.0, float(excess / (expected**2).sum()))) if expected.any() else 0.0
    return (1 + variance * observed) / (1 + variance * expected)
