"""Which family to prefer."""

from collections.abc import Sequence

import numpy as np

from awaria.stats.lifetimes.estimate import Estimates
from awaria.stats.lifetimes.family import Array, Family

_AS_GOOD = 2.0


def aic(fit: Estimates) -> Array:
    return 2 * len(fit.parameters) - 2 * fit.loglik


def aicc(fit: Estimates, n: Array) -> Array:
    size = len(fit.parameters)
    return aic(fit) + np.where(n > size + 1, 2 * size * (size + 1) / (n - size - 1), np.nan)


def choose(families: Sequence[Family], fits: Sequence[Estimates], n: Array) -> Array:
    """For each family and group, whether it is the one: the simplest within 2 of the least AICc.

    An end of the range, fitted to the most extreme time, gains twice as much likelihood by chance as an
    ordinary parameter does. It is charged twice, to keep the likelihoods comparable.
    """
    fitted = np.array([fit.ok for fit in fits])
    sizes = np.array([[len(family.parameters)] for family in families])
    scores = np.array([aicc(fit, n) + 2 * family.bounded for family, fit in zip(families, fits, strict=True)])
    # Too few units for any AICc leave the plain AIC.
    scores = np.where(np.isnan(scores).all(axis=0), [aic(fit) for fit in fits], scores)
    scores = np.where(np.isnan(scores), np.inf, scores)
    close = scores <= scores.min(axis=0) + _AS_GOOD
    simplest = close & (sizes == np.where(close, sizes, np.inf).min(axis=0))
    scores = np.where(simplest, scores, np.inf)
    # Families that fit equally well, as on a table of three classes, go by their order.
    winner = (scores <= scores.min(axis=0) + 1e-6).argmax(axis=0)
    return fitted & (np.arange(len(fits))[:, None] == winner)
