"""The variance-to-mean test, Σ(x − m)²/m, with a p-value that holds for small counts.

Given their total, Poisson counts are multinomial, so the null law has no unknown in it.
"""

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.counts.simulation import generator_for, sequential_p

_ENOUGH_PAIRS = 20
"""With fewer pairs of failures expected to share a bin, the statistic moves in coarse steps."""


def pearson(counts: Floats, exposure: Floats) -> Floats:
    due = counts.sum(axis=-1, keepdims=True) / exposure.sum(axis=-1, keepdims=True) * exposure
    return np.divide((counts - due) ** 2, due, out=np.zeros(due.shape), where=due > 0).sum(axis=-1)


def dispersion_p(counts: Floats, exposure: Floats, alpha: float) -> Floats:
    """One-sided p-values for series × bins arrays of at least two bins.

    Where the statistic is nearly continuous, a gamma law with its exact first three moments serves
    (Haldane 1937, Biometrika 29, 133). Elsewhere the null law is simulated.
    """
    statistic, k = pearson(counts, exposure), counts.shape[1]
    total = counts.sum(axis=1)
    n = np.maximum(total, 2)
    share = exposure / exposure.sum(axis=1, keepdims=True)
    r1, r2 = (1 / share).sum(axis=1), (share**-2).sum(axis=1)
    second = 2 * (k - 1) + (r1 - k**2 - 2 * k + 2) / n
    third = (
        8 * (k - 1)
        + (22 * r1 - 18 * k**2 - 36 * k + 32) / n
        + (r2 - (3 * k + 22) * r1 + 2 * k**3 + 18 * k**2 + 28 * k - 24) / n**2
    )
    skew = np.maximum(third / second**1.5, 1e-3)
    shape = 4 / skew**2
    p = special.gammaincc(shape, np.maximum(shape + (statistic - k + 1) * np.sqrt(shape / second), 0))
    smooth = (total**2 / (2 * k) >= _ENOUGH_PAIRS) & (skew <= max(0.8, 1.25 * np.sqrt(8 / (k - 1))))
    for row in np.flatnonzero(~smooth):
        p[row] = _simulated(counts[row], exposure[row], alpha) if total[row] > 0 else 1.0
    return p


def _simulated(counts: Floats, exposure: Floats, alpha: float) -> float:
    rng, total = generator_for(counts, exposure), int(counts.sum())
    share = exposure / exposure.sum()

    def replicates(rows: range) -> Floats:
        return (rng.multinomial(total, share, len(rows)) ** 2 / share).sum(axis=1, keepdims=True)

    observed = (counts**2 / share).sum(keepdims=True)
    return float(sequential_p(observed, replicates, len(counts), alpha, effort=4)[0])


def variance_agrees(counts: Floats, due: Floats, spread: Floats, alpha: float) -> Floats:
    """1 where the scatter is what a law of this spread gives, within sampling error; else 0.

    Pearson's statistic then has mean n − 1 and variance 2(n − 1)(1 + spread).
    """
    statistic = ((counts - due) ** 2 / (due + spread[:, None] * due**2)).sum(axis=1)
    p = special.chdtrc((counts.shape[1] - 1) / (1 + spread), statistic / (1 + spread))
    return np.where(np.isnan(p), np.nan, np.abs(p - 0.5) < 0.5 - alpha / 2)
