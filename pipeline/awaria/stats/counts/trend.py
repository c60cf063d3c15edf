"""Trend and season in one series of counts: log-linear regression with an exposure offset.

The coefficients are Poisson's (statsmodels), which stay right under over-dispersion. Their errors are
not: they come from a sandwich with the Pólya variance and serially correlated residuals.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from awaria.stats.counts.dispersion import dispersion_p
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.season import SEASON_YEARS, seasons
from awaria.stats.rates.sums import discounted

_FEWEST_BINS, _SHORTEST_YEARS = 5, 0.49
_FEWEST_FAILURES, _FEWEST_BINS_HIT = 10, 4
_LOPSIDED = 1.5
_ONE_BIN_SCORES = 1.75
"""A single bin, however full, gives a plain score of at most √3: so little is never taken for a trend."""


@dataclass
class Trend:
    status: str
    n: int
    failures: int
    span_years: float
    yearly_ratio: float = np.nan
    yearly_ratio_low: float = np.nan
    yearly_ratio_high: float = np.nan
    trend_p: float = np.nan
    trend: str | None = None
    season_p: float = np.nan
    peak_month: int | None = None
    peak_ratio: float = np.nan
    serial_correlation: float = np.nan
    overdispersion: str | None = None
    explained_share: float = np.nan


class _Regression:
    """A fitted model, and what its residuals say of the noise."""

    def __init__(self, design: Floats, counts: Floats, exposure: Floats) -> None:
        from statsmodels.discrete.discrete_model import Poisson

        start = np.zeros(design.shape[1])
        start[0] = np.log(counts.sum() / exposure.sum())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fit = Poisson(counts, design, exposure=exposure, hasconst=True, check_rank=False).fit(
                start, method="newton", disp=False, skip_hessian=True
            )
            self.due = exposure * np.exp(design @ fit.params)
        if not (fit.mle_retvals["converged"] and np.all(self.due > 0) and np.all(np.isfinite(self.due))):
            raise np.linalg.LinAlgError
        self.design, self.counts, self.coefficients = design, counts, fit.params
        self.df = len(counts) - design.shape[1]
        self.bread = np.linalg.inv(design.T @ (self.due[:, None] * design))
        self.pearson = float(((counts - self.due) ** 2 / self.due).sum())

    @cached_property
    def variance(self) -> Floats:
        """Each bin's Pólya variance, with the spread at which Pearson's statistic equals its df."""
        squares, spread = (self.counts - self.due) ** 2 / self.due, 0.0
        for _ in range(30):
            terms = squares / (1 + spread * self.due)
            if terms.sum() <= self.df * (1 + 1e-6):
                break
            # Newton's step on the reciprocal of the statistic, which is nearly linear.
            slope = (terms * self.due / (1 + spread * self.due)).sum()
            spread += (terms.sum() / self.df - 1) * terms.sum() / slope
        return self.due * (1 + spread * self.due)

    def correlation(self) -> float:
        """Lag-one correlation of the residuals, less the bias that fitting gives it."""
        residuals = (self.counts - self.due) / np.sqrt(self.variance)
        raw = residuals[1:] @ residuals[:-1] / max(residuals @ residuals, 1e-9)
        return float(np.clip(raw + (self.design.shape[1] + 3 * raw) / len(residuals), -0.95, 0.95))

    def covariance(self, weights: Floats, rho: float) -> Floats:
        """Of weighted sums of the counts, when bins j apart have correlation rho^j."""
        scaled = weights * np.sqrt(self.variance)[:, None]
        lagged = scaled.T @ discounted(scaled.T, rho).T
        # Errors that lie where they weigh most, as those of one great storm may, count as they are.
        lopsided = ((weights * (self.counts - self.due)[:, None]) ** 2).sum() / (scaled**2).sum()
        return (lagged + lagged.T - scaled.T @ scaled) * (lopsided if lopsided > _LOPSIDED else 1)


def trend_and_season(
    years: Floats,
    counts: Floats,
    exposure: Floats,
    alpha: float,
    season: Floats | None = None,
    doubt: tuple[float, float] = (1, 0),
) -> Trend:
    """`years` holds the bins' starts as calendar years with fractions, in order.

    `season` has the twelve monthly factors, if they are already known. Where the exposure was itself
    estimated, `doubt` has a factor for the variance of the yearly slope, and an amount to add to it.
    """
    width = float(np.median(np.diff(years))) if len(years) > 1 else 0.0
    result = Trend("ok", len(counts), int(counts.sum()), float(np.ptp(years)) + width if len(years) else 0.0)
    if result.n < _FEWEST_BINS or result.span_years < _SHORTEST_YEARS:
        result.status = "too_short"
    elif result.failures < _FEWEST_FAILURES or np.count_nonzero(counts) < _FEWEST_BINS_HIT:
        result.status = "too_few_failures"
    else:
        try:
            _regress(result, years + width / 2, width, counts, exposure, alpha, season, doubt)
        except np.linalg.LinAlgError:
            result = Trend("no_estimate", result.n, result.failures, result.span_years)
    return result


def _regress(
    result: Trend,
    years: Floats,
    width: float,
    counts: Floats,
    exposure: Floats,
    alpha: float,
    season: Floats | None,
    doubt: tuple[float, float],
) -> None:
    line = np.stack([np.ones_like(years), (years - years.mean()) / result.span_years], axis=1)
    model = _Regression(line, counts, exposure)
    if width < 0.3 and result.n * width >= SEASON_YEARS:
        waves = _waves(years, 2 if width < 0.1 else 1)
        result.season_p = _season_p(model, waves, exposure)
        if result.season_p <= alpha:
            month = (years % 1 * 12).astype(np.int64)
            if season is None:
                season = seasons(counts[None], exposure[None], month, round(1 / width)).factor[-1]
            result.peak_month = int(month[season[month].argmax()]) + 1
            result.peak_ratio = float(season[month].max())
            model = _Regression(line, counts, exposure * season[month])
            model.df -= waves.shape[1]

    result.serial_correlation = model.correlation()
    rho = max(result.serial_correlation, 0.0)
    variance, slope = model.variance, model.coefficients[1]
    plain_variance = model.covariance(model.design @ model.bread[:, 1:2], rho)[0, 0]
    error = np.sqrt(doubt[0] * plain_variance + doubt[1] * result.span_years**2)
    plain = _plain_score(years, counts, exposure)
    if 0 < plain < _ONE_BIN_SCORES:
        error = max(error, abs(slope) / plain)
    df = _effective_df(model.df, rho, estimated=1 - model.due.sum() / variance.sum())
    result.trend_p = float(2 * special.stdtr(df, -abs(slope) / error))
    logs = (slope + np.array([0, -1, 1]) * special.stdtrit(df, 0.975) * error) / result.span_years
    result.yearly_ratio, result.yearly_ratio_low, result.yearly_ratio_high = np.exp(np.clip(logs, -700, 700))
    result.trend = "none" if result.trend_p > alpha else "rising" if slope > 0 else "falling"
    if result.trend != "none" and result.span_years < SEASON_YEARS:
        result.status, result.trend = "trend_or_season", "none"
    _explain(result, model, exposure, alpha)


def _plain_score(years: Floats, counts: Floats, exposure: Floats) -> float:
    """The score statistic for a slope, against the scatter about a constant rate."""
    flat = exposure * counts.sum() / exposure.sum()
    centred = years - np.average(years, weights=flat)
    scatter = np.mean((counts - flat) ** 2 / flat)
    return float(abs(centred @ counts) / np.sqrt(max(scatter, 1e-9) * (centred**2 @ flat)))


def _season_p(line: _Regression, waves: Floats, exposure: Floats) -> float:
    """The score test for the waves.

    The variance is the one without a season, so that a single storm does not pass for one.
    """
    try:
        full = _Regression(np.hstack([line.design, waves]), line.counts, exposure)
    except np.linalg.LinAlgError:
        # Some months never see a failure, and the waves' coefficients run away.
        full = line
    rho = max(full.correlation(), 0.0) if full is not line else 0.0
    own = waves - line.design @ (line.bread @ (line.design.T @ (line.due[:, None] * waves)))
    score, q = own.T @ (line.counts - line.due), waves.shape[1]
    statistic = score @ np.linalg.pinv(line.covariance(own, rho)) @ score
    return float(special.chdtrc(q, statistic))


def _explain(result: Trend, model: _Regression, exposure: Floats, alpha: float) -> None:
    """Name the terms if they leave no excess variance, or account for at least half of it."""
    counts = model.counts
    if dispersion_p(counts[None], exposure[None], alpha)[0] > alpha:
        result.overdispersion = "none"
        return
    flat = exposure * counts.sum() / exposure.sum()
    before = ((counts - flat) ** 2 / flat).sum() / (len(counts) - 1) - 1
    after = (((counts - model.due) ** 2) / flat).sum() / model.df - 1
    terms = [name for name, p in (("trend", result.trend_p), ("season", result.season_p)) if p <= alpha]
    result.explained_share = float(np.clip(1 - after / before, 0, 1)) if terms and before > 0 else 0.0
    if terms and (result.explained_share >= 0.5 or special.chdtrc(model.df, model.pearson) > alpha):
        result.overdispersion = "both" if len(terms) == 2 else terms[0]
    else:
        result.overdispersion = "bursts"


def _waves(years: Floats, harmonics: int) -> Floats:
    angles = 2 * np.pi * (years % 1)[:, None] * np.arange(1, harmonics + 1)
    return np.hstack([np.cos(angles), np.sin(angles)])


def _effective_df(df: int, rho: float, estimated: float) -> float:
    """Satterthwaite's: only the `estimated` share of the variance, that above Poisson's, is in doubt."""
    return max(df * (1 - rho) / (1 + rho) / max(estimated, 1e-3) ** 2, 2.0)
