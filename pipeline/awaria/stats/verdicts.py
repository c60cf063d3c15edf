"""The one rule by which a ratio, a change or a shape is said to differ from 1, alone or among many."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

INDIFFERENCE = 1.1
"""A verdict needs a figure beyond this factor: with enough data, trifles become significant."""
_PHASES = np.array(["early", None, "wear_out"])


def direction(value: ArrayLike, low: ArrayLike, high: ArrayLike) -> NDArray[np.int64]:
    """1 where the figure is shown to lie above 1, -1 where below, else 0."""
    above = np.greater(low, 1) & np.greater(value, INDIFFERENCE)
    below = np.less(high, 1) & np.less(value, 1 / INDIFFERENCE)
    return np.asarray(above, np.int64) - below


def false_discovery(p_values: ArrayLike) -> NDArray[np.float64]:
    """Benjamini and Hochberg's adjusted p-values. SciPy has them too, but takes half a second to load."""
    p = np.asarray(p_values, float)
    if not ((p >= 0) & (p <= 1)).all():
        raise ValueError("p-values must lie between 0 and 1")
    below, adjusted = np.flatnonzero(p < 1), np.ones(len(p))
    order = below[np.argsort(-p[below])]
    adjusted[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def phase(shape: ArrayLike, low: ArrayLike, high: ArrayLike) -> np.ndarray:
    """The part of the bathtub curve that a Weibull shape shows, or None."""
    return _PHASES[direction(shape, low, high) + 1]
