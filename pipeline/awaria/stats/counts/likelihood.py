"""Maximum likelihood for the Pólya law with exposure, for many series at once.

Each row stops iterating on its own, so no result depends on the other rows.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from awaria.stats.counts.laws import Floats

_STEPS = 80
_NEGLIGIBLE = 1e-5
"""A variance that exceeds the mean by less than this share is the Poisson law's."""


@dataclass(frozen=True)
class Tally:
    """What the likelihood needs of each series; every array is series × something."""

    values: Floats
    frequency: Floats
    """How many bins hold each of `values`."""
    exposure: Floats
    bins: Floats
    totals: Floats
    """How many bins have each `exposure`, and the failures in them."""

    @classmethod
    def of(cls, counts: Floats, exposure: Floats) -> "Tally":
        ones = np.ones_like(counts)
        return cls(counts, ones, exposure, ones, counts)

    def take(self, rows: NDArray[np.intp]) -> "Tally":
        return Tally(*(array[rows] for array in vars(self).values()))

    @property
    def poisson_mean(self) -> Floats:
        return self.totals.sum(axis=1) / (self.bins * self.exposure).sum(axis=1)


def best_mean(tally: Tally, spread: Floats, start: Floats, tolerance: float = 1e-11) -> Floats:
    """The mean per unit of exposure that is likeliest for a given spread, by Fisher scoring."""
    mean, moving = start, np.ones(len(start), dtype=bool)
    for _ in range(_STEPS):
        weight = 1 / (1 + (spread * mean)[:, None] * tally.exposure)
        better = (weight * tally.totals).sum(axis=1) / (weight * tally.bins * tally.exposure).sum(axis=1)
        mean, moving = np.where(moving, better, mean), moving & (np.abs(better - mean) > tolerance * mean)
        if not moving.any():
            break
    return mean


def best_spread(tally: Tally, mean: Floats | None = None, tolerance: float = 1e-9) -> tuple[Floats, Floats]:
    """The likeliest mean and spread, or the likeliest spread for a given mean. Spread 0 is Poisson.

    A bracketed secant search on the profile score, scaled to be nearly linear in the spread.
    """
    held = mean is not None
    mean = tally.poisson_mean if mean is None else mean.copy()
    due = mean[:, None] * tally.exposure
    squares = (tally.bins * due**2).sum(axis=1)
    moments = (tally.frequency * tally.values * (tally.values - 1)).sum(axis=1)
    at_zero = (moments - 2 * (due * tally.totals).sum(axis=1) + squares) / 2
    typical = (tally.bins * due).sum(axis=1) / tally.bins.sum(axis=1)
    spread = np.zeros(len(mean))
    rows = np.flatnonzero((2 * at_zero * typical > _NEGLIGIBLE * squares) & (tally.totals.sum(axis=1) > 0))
    trial, last, last_score = 2 * at_zero[rows] / squares[rows], spread[rows], at_zero[rows]
    low, high = np.zeros(len(rows)), np.full(len(rows), np.inf)
    for _ in range(_STEPS):
        if not len(rows):
            break
        part = tally.take(rows)
        if not held:
            mean[rows] = best_mean(part, trial, mean[rows], tolerance)
        score = _score(part, mean[rows], 1 / trial) * (1 + trial * typical[rows]) ** 2
        low, high = np.where(score > 0, trial, low), np.where(score > 0, high, trial)
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = trial - score * (trial - last) / (score - last_score)
        safe = (secant >= low) & (secant <= np.minimum(high, 10 * trial)) & (secant > 0)
        spread[rows] = np.where(safe, secant, np.where(np.isfinite(high), (low + high) / 2, 4 * trial))
        moving = np.abs(spread[rows] - trial) > tolerance * (trial + 1 / np.maximum(typical[rows], 1))
        rows, last, last_score, low, high = (array[moving] for array in (rows, trial, score, low, high))
        trial = spread[rows]
    return mean, spread


def _score(tally: Tally, mean: Floats, v: Floats) -> Floats:
    """The slope of the log-likelihood in the spread."""
    column, due = v[:, None], mean[:, None] * tally.exposure
    counts = tally.frequency * (special.digamma(tally.values + column) - special.digamma(column))
    rest = (tally.bins * due - tally.totals) / (column + due) - tally.bins * np.log1p(due / column)
    return -(v**2) * (counts.sum(axis=1) + rest.sum(axis=1))
