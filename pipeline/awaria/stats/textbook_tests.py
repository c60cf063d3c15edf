"""What the tests of counts and of lifetimes share: pooled classes for χ², and two classical p-values."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

LEAST_EXPECTED = 5.0


def pooled_starts(expected: np.ndarray) -> np.ndarray:
    """Classes are pooled until a χ² test can be trusted.

    The first class of each pool, for `np.add.reduceat`. A short remainder joins the pool before it.
    """
    starts, held = [0], 0.0
    for position, count in enumerate(expected.tolist()):
        held += count
        if held >= LEAST_EXPECTED - 1e-9:
            starts.append(position + 1)
            held = 0.0
    return np.array(starts[:-1] or [0])


def sign_p(rarer: ArrayLike, signs: ArrayLike) -> Any:
    return np.minimum(1, 2 * special.bdtr(rarer, signs, 0.5))


def anderson_darling_p(statistic: float) -> float:
    """For a law given in advance and a large sample (Marsaglia and Marsaglia, 2004)."""
    if statistic < 2:
        series = np.polyval([0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012], statistic)
        return 1 - np.exp(-1.2337141 / statistic) / np.sqrt(statistic) * series if statistic > 0 else 1.0
    exponent = np.polyval([-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776], statistic)
    return -np.expm1(-np.exp(exponent))
