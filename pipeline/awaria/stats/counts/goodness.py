"""χ², Kolmogorov, sign and Anderson-Darling tests of a law fitted to one series of counts.

With unequal exposure the fitted F is the average of the bins' own laws. Calibrated p-values come from
series drawn from the fitted law and refitted; for Poisson, from series with the same total, which is exact.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from awaria.stats.counts import laws
from awaria.stats.counts.fits import PARAMETERS, moment_spread, observed_variance
from awaria.stats.counts.laws import Floats
from awaria.stats.counts.likelihood import Tally, best_mean, best_spread
from awaria.stats.counts.simulation import Replicates, generator_for, sequential_p
from awaria.stats.textbook_tests import anderson_darling_p, pooled_starts, sign_p

TESTS = ("chi2", "ks", "sign", "ad")
FEWEST = 5
"""With fewer bins or fewer failures than this, no law can be told from another."""

_MOST_VALUES = 3000
_QUANTILES = np.linspace(0.002, 0.998, 64)
_MOST_SIGNS = 20
_MOST_LEVELS = 8
_ROUGH = 0.02
_CELLS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Goodness:
    """The arrays follow `TESTS`, with NaN for a test that has too few classes."""

    statistic: Floats
    p_value: Floats
    p_textbook: Floats
    df: int
    plus: int
    minus: int


class _Classes:
    """The counts at which F is compared, and which of them end a class of the χ² and sign tests."""

    def __init__(self, exposure: Floats, mean: float, spread: float) -> None:
        self.bins = len(exposure)
        largest = mean * exposure.max()
        top = largest + 4 * np.sqrt(largest + spread * largest**2) + 4 * spread * largest + 2
        self.every_value = top <= _MOST_VALUES
        if self.every_value:
            self.ends = np.arange(np.ceil(top))
        else:
            # Strides of 27 pair each quantile with another part of the range of exposures.
            spaced = np.quantile(exposure, np.arange(len(_QUANTILES)) * 27 % 64 / 63)
            self.ends = np.unique(laws.quantile(_QUANTILES, mean * spaced, spread))
        self.own = self.fitted(np.array([mean]), np.array([spread]), *np.unique(exposure, return_counts=True))
        self.pooled = pooled_starts(self.bins * np.diff(self.own[0], prepend=0, append=1))[1:] - 1
        central = np.flatnonzero((self.own[0] > 0.25 / self.bins) & (self.own[0] < 1 - 0.25 / self.bins))
        self.signed = np.arange(0, len(self.ends), max(1, -(-len(central) // _MOST_SIGNS)))

    def fitted(self, mean: Floats, spread: Floats, levels: Floats, bins: NDArray[np.intp]) -> Floats:
        """Series × ends; `bins` of the bins have each of the `levels` of exposure."""
        spread, result = spread[:, None], np.zeros((len(mean), len(self.ends)))
        dues = np.maximum(mean[:, None, None] * levels[:, None], 1e-12).swapaxes(0, 1)
        if not self.every_value:
            for due, number in zip(dues, bins, strict=True):
                result += number * laws.cdf(self.ends, due, spread)
            return result / self.bins
        spread, x = np.maximum(spread, 1e-12), self.ends
        coefficient = np.cumsum(np.log((1 + (x - 1) * spread * (x > 0)) / np.maximum(x, 1)), axis=1)
        at_once = max(1, _CELLS_AT_ONCE // result.size)
        for start in range(0, len(bins), at_once):
            due, number = dues[start : start + at_once], bins[start : start + at_once, None, None]
            shrink = np.log1p(spread * due)
            result += (number * np.exp(coefficient + x * (np.log(due) - shrink) - shrink / spread)).sum(
                axis=0
            )
        return np.cumsum(result, axis=1) / self.bins

    def empirical(self, series: NDArray[np.int64]) -> Floats:
        size = len(self.ends)
        place = np.minimum(series, size) if self.every_value else np.searchsorted(self.ends, series)
        return np.cumsum(_histograms(place, size + 1)[:, :-1], axis=1) / self.bins

    def signs(self, empirical: Floats, gap: Floats) -> tuple[Floats, Floats]:
        within = (empirical[:, self.signed] > 0) & (empirical[:, self.signed] < 1)
        gap = gap[:, self.signed] * within
        return (gap > 1e-12).sum(axis=1), (gap < -1e-12).sum(axis=1)

    def statistics(self, empirical: Floats, fitted: Floats) -> Floats:
        """Series × tests; the larger, the worse the fit."""
        gap = empirical - fitted
        due = np.maximum(_steps(fitted[:, self.pooled], last=1), 1e-12)
        chi2 = self.bins * (_steps(gap[:, self.pooled], last=0) ** 2 / due).sum(axis=1)
        plus, minus = self.signs(empirical, gap)
        # The discrete form of Choulakian, Lockhart and Stephens (1994).
        mass = _steps(fitted, last=1)
        weight = (mass[:, :-1] + mass[:, 1:]) / 2 / np.maximum(fitted * (1 - fitted), 1e-12)
        ad = self.bins * (gap**2 * weight).sum(axis=1)
        return np.stack(
            [chi2, np.abs(gap).max(axis=1), -sign_p(np.minimum(plus, minus), plus + minus), ad], axis=1
        )


def assess(
    counts: Floats, exposure: Floats, family: str, mean: float, spread: float, by_moments: bool, alpha: float
) -> Goodness:
    if family == "poisson":
        classes, replicates = _poisson_null(int(counts.sum()), exposure.tobytes())
    else:
        classes = _Classes(exposure, mean, spread)
        replicates = _refitted_null(classes, counts, exposure, family, mean, spread, by_moments)
    empirical = classes.empirical(counts.astype(np.int64)[None])
    observed = classes.statistics(empirical, classes.own)[0]
    plus, minus = (int(number[0]) for number in classes.signs(empirical, empirical - classes.own))
    df = len(classes.pooled) - PARAMETERS[family]
    usable = np.array([df > 0, True, plus + minus > 0, True])

    p_value, cells = np.full(len(TESTS), np.nan), len(counts) + len(classes.ends)
    p_value[usable] = sequential_p(observed[usable], lambda rows: replicates(rows)[:, usable], cells, alpha)
    chi2, gap, by_signs, ad = observed
    if not classes.every_value:
        gap = _largest_gap(counts, exposure, mean, spread)
    ks_p = special.kolmogorov(gap * len(counts) ** 0.5)
    textbook = [special.chdtrc(df, chi2), ks_p, -by_signs, anderson_darling_p(ad)]
    statistic = np.where(usable, [chi2, gap, min(plus, minus), ad], np.nan)
    return Goodness(statistic, p_value, np.where(usable, textbook, np.nan), df, plus, minus)


@lru_cache(maxsize=256)
def _poisson_null(total: int, exposures: bytes) -> tuple[_Classes, Replicates]:
    """The same for all series with this total and these exposures, so it is drawn once for them all."""
    exposure = np.frombuffer(exposures)
    classes = _Classes(exposure, total / exposure.sum(), 0.0)

    @cache
    def replicates(rows: range) -> Floats:
        rng = generator_for(np.array([total, rows.start]), exposure)
        series = rng.multinomial(total, exposure / exposure.sum(), len(rows))
        return classes.statistics(classes.empirical(series), classes.own)

    return classes, replicates


def _refitted_null(
    classes: _Classes,
    counts: Floats,
    exposure: Floats,
    family: str,
    mean: float,
    spread: float,
    by_moments: bool,
) -> Replicates:
    rng, (levels, bins) = generator_for(counts, exposure), _levels(exposure, mean, spread)
    due = mean * np.repeat(levels, bins)

    def replicates(rows: range) -> Floats:
        series = rng.poisson(rng.standard_gamma(1 / spread, (len(rows), len(due))) * (spread * due))
        fitted = classes.fitted(*_refit(series, levels, bins, family, by_moments), levels, bins)
        return classes.statistics(classes.empirical(series), fitted)

    return replicates


def _largest_gap(counts: Floats, exposure: Floats, mean: float, spread: float) -> float:
    """Kolmogorov's D exactly: it lies at an observed count or just below one."""
    values, (levels, bins) = np.unique(np.maximum([counts, counts - 1], 0)), np.unique_counts(exposure)
    fitted = sum(
        number * laws.cdf(values, mean * level, spread) for level, number in zip(levels, bins, strict=True)
    )
    return float(np.abs(np.searchsorted(np.sort(counts), values, "right") - fitted).max() / len(counts))


def _levels(exposure: Floats, mean: float, spread: float) -> tuple[Floats, NDArray[np.intp]]:
    """A few levels of exposure and the bins at each: differences lost in the scatter are not simulated."""
    logs = np.log(exposure / exposure.min())
    scatter = min(1.0, np.sqrt(1 / (mean * exposure.max()) + spread))
    place = (logs / max(scatter / 2, logs.max() / _MOST_LEVELS)).astype(np.intp)
    bins = np.bincount(place)
    return np.bincount(place, exposure)[bins > 0] / bins[bins > 0], bins[bins > 0]


def _refit(
    series: NDArray[np.int64], levels: Floats, bins: NDArray[np.intp], family: str, by_moments: bool
) -> tuple[Floats, Floats]:
    size, top = len(series), int(series.max()) + 1
    if top < series.shape[1]:
        values, frequency = np.tile(np.arange(float(top)), (size, 1)), _histograms(series, top)
    else:
        values, frequency = series.astype(float), np.ones(series.shape)
    totals = np.add.reduceat(series, np.cumsum(bins) - bins, axis=1).astype(float)
    tally = Tally(values, frequency, np.tile(levels, (size, 1)), np.tile(bins, (size, 1)), totals)
    mean, spread = tally.poisson_mean, np.ones(size)
    if family == "geometric":
        return mean if by_moments else best_mean(tally, spread, mean, _ROUGH / 10), spread
    if by_moments:
        spread = moment_spread(mean, observed_variance(series.astype(float), np.repeat(levels, bins)[None]))
    else:
        mean, spread = best_spread(tally, tolerance=_ROUGH)
    if family == "furry_yule":
        spread = 1 / np.maximum(1, np.round(1 / np.maximum(spread, 1e-12)))
    return mean, spread


def _histograms(series: NDArray[np.int64], size: int) -> Floats:
    cells = series + size * np.arange(len(series))[:, None]
    return np.bincount(cells.ravel(), minlength=size * len(series)).reshape(-1, size).astype(float)


def _steps(cumulative: Floats, last: float) -> Floats:
    """What each class holds, from the running totals at the ends of all but the last, open one."""
    steps = np.full((len(cumulative), cumulative.shape[1] + 1), float(last))
    steps[:, :-1] = cumulative
    steps[:, 1:] -= cumulative
    return steps
