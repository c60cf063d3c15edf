"""The four laws fitted to series × bins arrays of counts and positive exposures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from awaria.stats.counts.dispersion import pearson
from awaria.stats.counts.laws import Floats, log_pmf
from awaria.stats.counts.likelihood import Tally, best_mean, best_spread
from awaria.stats.empirical import poisson_limits

PARAMETERS = {"poisson": 1, "polya": 2, "furry_yule": 2, "geometric": 1}
FEWEST_BINS = 3
"""Fewer bins say nothing about a variance."""


@dataclass(frozen=True)
class Fit:
    """One value a series; NaN where `status` is not ok. The mean is per unit of exposure."""

    status: NDArray[np.str_]
    mean: Floats
    mean_low: Floats
    mean_high: Floats
    spread: Floats
    loglik: Floats


def observed_variance(counts: Floats, exposure: Floats) -> Floats:
    """The sample variance, restated for a bin of exposure 1 when exposures differ."""
    bins, total = counts.shape[1], exposure.sum(axis=1)
    if bins < 2:
        return np.full(len(counts), np.nan)
    excess = pearson(counts, exposure) - (bins - 1)
    # Under the Pólya law the excess grows with exposure; a shortfall does not.
    per = np.where(excess > 0, total - (exposure**2).sum(axis=1) / total, bins - 1)
    return counts.sum(axis=1) / total * (1 + excess / per)


def moment_spread(mean: Floats, variance: Floats) -> Floats:
    """1/v from v = m²/(s² − m), and 0 where the variance does not exceed the mean."""
    over = variance > mean * (1 + 1e-9)
    return np.divide(variance - mean, mean**2, out=np.zeros_like(mean), where=over & (mean > 0))


def fit_laws(counts: Floats, exposure: Floats, by_moments: bool = False) -> dict[str, Fit]:
    tally = Tally.of(counts, exposure)
    plain, total = tally.poisson_mean, counts.sum(axis=1)

    def loglik(mean: Floats, spread: Floats) -> Floats:
        return log_pmf(counts, mean[:, None] * exposure, spread[:, None]).sum(axis=1)

    def mean_for(spread: Floats) -> Floats:
        return plain if by_moments else best_mean(tally, spread, plain)

    def finish(status: NDArray[np.str_], spread: Floats, known_spread: bool) -> Fit:
        mean, ok = mean_for(spread), np.flatnonzero(status == "ok")
        limits = np.full((2, len(mean)), np.nan)
        limits[:, ok] = _limits(tally.take(ok), spread[ok], known_spread)
        values = (mean, *limits, spread, loglik(mean, spread))
        return Fit(status, *(np.where(status == "ok", value, np.nan) for value in values))

    if by_moments:
        spread = moment_spread(plain, observed_variance(counts, exposure))
        k = np.maximum(1, np.round(1 / np.where(spread > 0, spread, 1)))
    else:
        spread = best_spread(tally)[1]
        k = np.maximum(1, np.floor(1 / np.where(spread > 0, spread, 1)))
        k += loglik(mean_for(1 / (k + 1)), 1 / (k + 1)) > loglik(mean_for(1 / k), 1 / k)

    status = np.where(total > 0, "ok", "no_failures")
    spread_status = np.select(
        [total == 0, np.full(len(total), counts.shape[1] < FEWEST_BINS), spread == 0],
        ["no_failures", "too_few_bins", "not_overdispersed"],
        "ok",
    )
    low, high = (limit / exposure.sum(axis=1) for limit in poisson_limits(total))
    zero = np.zeros(len(total))
    return {
        "poisson": Fit(status, plain, low, high, zero, np.where(total > 0, loglik(plain, zero), np.nan)),
        "polya": finish(spread_status, spread, known_spread=False),
        "furry_yule": finish(spread_status, 1 / k, known_spread=False),
        "geometric": finish(status, zero + 1, known_spread=True),
    }


def _limits(tally: Tally, spread: Floats, known_spread: bool) -> Floats:
    """95% limits of the mean: those of a Poisson count that carries as much information."""
    mean = best_mean(tally, spread, tally.poisson_mean)
    bins = tally.values.shape[1]
    due = mean[:, None] * tally.exposure
    information = (due / (1 + spread[:, None] * due)).sum(axis=1)
    if not known_spread and len(mean):
        information *= (bins - 1) / bins * (special.ndtri(0.975) / special.stdtrit(bins - 1, 0.975)) ** 2
    error = special.ndtri(0.975) / np.sqrt(information)
    return mean * np.exp(np.stack([-error, error]))
