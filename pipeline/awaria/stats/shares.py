"""Two counts set against each other, as shares of their total."""

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats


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
