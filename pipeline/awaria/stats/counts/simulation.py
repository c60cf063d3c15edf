"""Monte Carlo p-values that stop as soon as the verdict is plain."""

import math
import zlib
from collections.abc import Callable

import numpy as np

from awaria.stats.counts.laws import Floats

Replicates = Callable[[range], Floats]
"""Gives a row of statistics for each of these simulated series."""

_MOST_CELLS = 1_000_000
_MOST_REPLICATES = 20_000


def generator_for(counts: Floats, exposure: Floats) -> np.random.Generator:
    """Seeded by the series itself, whatever its unit of exposure and whatever else is analysed."""
    share = (exposure / exposure.sum()).astype(np.float32)
    return np.random.default_rng(zlib.crc32(counts.tobytes() + share.tobytes()))


def sequential_p(
    observed: Floats, replicates: Replicates, bins: int, alpha: float, effort: int = 1
) -> Floats:
    """The chance of statistics larger than `observed`.

    Ties count half (the mid-p value), or a test of sparse counts would hardly ever fire.
    """
    enough = min(max(200, math.ceil(10 / alpha)), _MOST_REPLICATES)
    margin = 1e-9 * np.abs(observed)
    exceeded, done = np.zeros(len(observed)), 0
    for target in (40 * effort - 1, effort * enough - 1, 2 * effort * enough - 1):
        while done < target:
            size = min(target - done, max(1, _MOST_CELLS // bins))
            excess = replicates(range(done, done + size)) - observed
            exceeded += ((excess >= -margin).sum(axis=0) + (excess > margin).sum(axis=0)) / 2
            done += size
        p = (exceeded + 1) / (done + 1)
        if np.all(np.abs(p - alpha) > 2.5 * math.sqrt(alpha * (1 - alpha) / done)):
            break
    return p
