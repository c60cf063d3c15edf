"""Sums and ratios by group."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from awaria.stats.counts.laws import Floats

Codes = NDArray[np.int64]
Flags = NDArray[np.bool_]


def sums(codes: Codes, values: Floats | Flags, size: int = 0) -> Floats:
    """The total for each code. A negative code belongs to no group."""
    return np.bincount(codes + 1, values, size + 1)[1:].astype(float, copy=False)


def in_group(codes: Codes, values: Floats | Flags) -> Floats:
    """For each row, the total of its group."""
    return sums(codes, values)[codes]


def discounted(values: Floats, weight: Floats | float) -> Floats:
    """Running sums along the second axis, in which each place counts `weight` times as much as the next."""
    total, reach = values * np.ones_like(weight, float), 1
    while reach < total.shape[1]:
        total[:, reach:] += weight**reach * total[:, :-reach]
        reach *= 2
    return total


def divided(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """The quotient, or `otherwise` where there is nothing to divide by."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, float)
    return np.divide(top, bottom, out=result, where=np.greater(bottom, 0))


def shrunk_levels(observed: Floats, expected: Floats, noise: Floats) -> Floats:
    """Observed over expected, drawn toward 1 as far as chance explains the spread; never 0.

    `noise` is the variance over the mean that chance gives to each count.
    """
    seen, due = observed / noise, expected / noise
    variance = float(np.clip(divided(((seen - due) ** 2).sum() - seen.sum(), (due**2).sum()), 0, 1))
    return (1 + variance * seen) / (1 + variance * due)
