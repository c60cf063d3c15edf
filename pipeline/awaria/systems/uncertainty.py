"""Draws of measured rates and repair times, and the limits that they put on a result.

A measured value is an array of cases: the estimate, DRAWS draws for the lower limit and DRAWS for the
upper. With n failures the rate is drawn from gamma(n) for the one and gamma(n + 1) for the other, so
that a single element gets exactly its Poisson limits, and a structure errs on the wide side.
"""

import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from awaria.systems.decisions import Array

DRAWS = 2000
_TAIL = 0.025


@dataclass(frozen=True)
class Measurement:
    site: str | None
    device_class: str | None
    failures: int
    exposure_years: float
    unit: str
    dispersion: float  # the count's variance over Poisson's
    repairs: int
    mttr_h: float
    mttr_sd_h: float


@lru_cache(maxsize=256)
def rate_cases(group: Measurement) -> Array:
    """Failures a year of one unit, km or bay."""
    count = group.failures / group.dispersion
    cases = np.concatenate([[count], _gamma(count, group, "rate"), _gamma(count + 1, group, "rate")])
    return cases * group.dispersion / group.exposure_years


@lru_cache(maxsize=256)
def repair_cases(group: Measurement) -> Array:
    """Mean hours out. The mean of n durations is taken as gamma, which is exact if they are exponential."""
    n = group.repairs
    seen = (group.mttr_sd_h / group.mttr_h) ** 2 if n > 1 and group.mttr_h else 0.0
    # A few durations say little of their spread: two imagined ones, as spread as the exponential's, join in.
    shape = n / (((n - 1) * seen + 2) / (n + 1))
    draws = shape / _gamma(shape, group, "repair")
    return group.mttr_h * np.concatenate([[1], draws, draws])


def _gamma(shape: float, group: Measurement, what: str) -> Array:
    """Evenly spaced quantiles, in an order set by the group alone: all its elements move together."""
    from scipy.special import gammaincinv

    seed = zlib.crc32(repr((group.site, group.device_class, what)).encode())
    chances = (np.random.default_rng(seed).permutation(DRAWS) + 0.5) / DRAWS
    return gammaincinv(shape, chances) if shape else np.zeros(DRAWS)


def with_limits(name: str, cases: Array) -> dict[str, float | None]:
    """The estimate under `name`, with 95% limits if there are draws."""
    low = high = None
    if len(cases) > 1 and not np.isnan(cases[0]):
        sides = [side[~np.isnan(side)] for side in cases[1:].reshape(2, DRAWS)]
        # Both sides give both limits, since a saving or a mean outage can fall as a rate rises.
        limits = np.array([np.quantile(side, [_TAIL, 1 - _TAIL]) for side in sides if side.size])
        low, high = limits.min(initial=cases[0]), limits.max(initial=cases[0])
    return {name: cases[0], f"{name}_low": low, f"{name}_high": high}
