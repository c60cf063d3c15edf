"""Many roots at once."""

from collections.abc import Callable

import numpy as np


def bisect(
    rising: Callable[[np.ndarray], np.ndarray], low: np.ndarray | float, high: np.ndarray | float
) -> np.ndarray:
    """Where a rising function crosses zero, to the last digit of `high`."""
    middle, step = np.asarray((low + high) / 2), (high - low) / 4
    for _ in range(52):
        middle = middle - np.sign(rising(middle)) * step
        step = step / 2
    return middle
