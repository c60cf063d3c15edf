"""Forecasts of counts whose rate drifts and whose failures come in bursts.

Each candidate forgets old bins at its own pace, and takes its Pólya spread from its own recent errors. It
forecasts every past bin from those before, and earns credit by the probability it gave to what happened. The
forecast is the Pólya law that sums up the candidates in proportion to their credit. Since everything at an
origin rests on earlier bins alone, the same pass yields an honest backtest.

Arrays are series × bins, with positive exposures. There is an origin after each bin.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats, log_pmf, quantile
from awaria.stats.rates.season import SEASON_YEARS
from awaria.stats.rates.sums import discounted

LEVEL = 0.9

# Each is what a bin counts for, relative to the next. They were chosen by benchmarks/forecast_backtest.py.
_WEIGHTS = np.array([1, 0.95, 0.9, 0.8, 0.65, 0.4])
_ERRORS_FADE = 0.82
_CREDIT_FADES, _TOTALS_CREDIT_FADES = 0.9, 0.98
_TOTALS_TEMPER = 0.7
# A spread s becomes a·s / (1 + b·s) + c. A large one comes from rare bursts, which lie outside any 90%
# interval, and a year can differ from all those before it by more than its months showed.
_NEXT_SPREAD, _TOTALS_SPREAD = (1, 0.6, 0.007), (1.5, 0.7, 0.005)

_MOST_STEPS = 12
"""Over a longer horizon all fading slows down, so that a year is not forecast from the last two days."""
_RECENT_LASTS = 0.5  # a bin, or a month if that is shorter
_PRIOR_FAILURES = 0.5
_MOST_LOST = 1.5
"""Beyond the next bin, no bin costs a candidate more credit: one storm must not set a year's rate."""


@dataclass(frozen=True)
class Outlook:
    """The predictive law of a total over the horizon, at exposure 1 a bin."""

    mean: Floats
    spread: Floats
    weight: Floats

    def interval(self, exposure: Floats | float = 1.0) -> tuple[Floats, Floats]:
        tail, due = (1 - LEVEL) / 2, self.mean * exposure
        return quantile(tail, due, self.spread), quantile(1 - tail, due, self.spread)

    def at(self, origins: slice | int) -> "Outlook":
        return Outlook(self.mean[:, origins], self.spread[:, origins], self.weight[:, origins])


@dataclass(frozen=True)
class Path:
    """The predictive laws of the bins ahead, as series × bins tables, and of their totals."""

    mean: Floats
    spread: Floats
    next_bin: Outlook
    year: Outlook
    bins_a_year: int

    def total(self, shares: Floats) -> Outlook:
        """Of the sum of the bins, each taken by its share. Bursts average out, and drift builds up."""
        parts = self.mean * shares
        mean, bins = parts.sum(axis=1), np.maximum(1, shares.sum())
        evenness = np.maximum(1, mean**2 / np.maximum((parts**2).sum(axis=1), 1e-300))
        along = min(1.0, (bins - 1) / max(1, self.bins_a_year - 1))
        bursts = np.minimum(self.next_bin.spread, self.year.spread * self.bins_a_year)
        drift = np.maximum(0, self.year.spread - bursts / self.bins_a_year)
        spread = (self.next_bin.spread * (1 - along) + bursts * along) / evenness / min(1, shares.sum())
        weight = self.next_bin.weight * (1 - along) + self.year.weight * along
        return Outlook(mean, spread + drift * np.sqrt(along), weight)


def path(
    counts: Floats, storms: Floats, exposure: Floats, ahead: Floats, steps: Floats, bins_a_year: int
) -> Path:
    """`ahead` has the exposure of the bins to come, which lie `steps` bins after the next one."""
    next_bin, year = (outlooks(counts, storms, exposure, horizon).at(-1) for horizon in (1, bins_a_year))
    if 0.95 <= counts.shape[1] / bins_a_year < SEASON_YEARS:
        # A recent rise or fall may be a season that is not yet known, so the last whole year is the best
        # guess.
        seen, spent = ((table[:, -bins_a_year:]).sum(axis=1) for table in (counts + storms, exposure))
        whole = (seen + _PRIOR_FAILURES) / spent * bins_a_year
        year = Outlook(whole, year.spread + np.log(year.mean / whole) ** 2 / 4, year.weight)
    # What is special about the latest bins wears off within a few more.
    recent = _RECENT_LASTS ** (steps * max(1, _MOST_STEPS / bins_a_year))
    rate = recent * next_bin.mean[:, None] + (1 - recent) * year.mean[:, None] / bins_a_year
    drift = np.maximum(0, year.spread - next_bin.spread / bins_a_year)
    spread = next_bin.spread[:, None] + drift[:, None] * np.minimum(2, 3 * steps / bins_a_year)
    return Path(rate * ahead, spread, next_bin, year, bins_a_year)


def outlooks(counts: Floats, storms: Floats, exposure: Floats, horizon: int = 1) -> Outlook:
    """The total of the next `horizon` bins, from every origin: series × origins.

    `storms` are failures besides the `counts`. They never set the level, and are expected at their long-run
    rate.
    """
    usual, spent = _without_storms(counts, exposure, horizon), exposure.cumsum(axis=1)
    number, total, squares = (
        horizon * table.cumsum(axis=1) / spent for table in (storms > 0, storms, storms**2)
    )
    mean = usual.mean + total
    # A storm that is too unlikely to fall within the interval must not widen it.
    variance = usual.spread * usual.mean**2 + squares * np.minimum(1, number / (1 - LEVEL)) ** 2
    return Outlook(mean, variance / mean**2, usual.weight)


def _without_storms(counts: Floats, exposure: Floats, horizon: int) -> Outlook:
    pace = min(1.0, _MOST_STEPS / horizon)
    weights = _WEIGHTS**pace
    seen, spent = counts[..., None], exposure[..., None]
    rate, doubt, gain = _levels(seen, spent, weights)
    spread = np.maximum(_spread_of_errors(seen, spent, rate, np.maximum(weights, _ERRORS_FADE**pace)), doubt)
    scores = _scores(seen, spent, rate, spread, 1)
    if horizon == 1:
        credit = discounted(scores, _CREDIT_FADES)
    else:
        spread = np.maximum(_spread_of_total(spread, rate, gain, horizon), doubt[..., :1])
        # The totals overlap, so each counts for a small share of one that is new.
        totals = 2 / horizon * np.maximum(_scores(seen, spent, rate, spread, horizon), -_MOST_LOST)
        credit = discounted(np.maximum(scores, -_MOST_LOST), _CREDIT_FADES**pace)
        credit += discounted(totals, _TOTALS_CREDIT_FADES**pace)
        credit *= _TOTALS_TEMPER
    share = special.softmax(credit, axis=2)
    mean = (share * rate).sum(axis=2)
    relative = rate / mean[..., None]
    spread = spread * relative**2 + (relative - 1) ** 2
    times, damping, least = _NEXT_SPREAD if horizon == 1 else _TOTALS_SPREAD
    spread = (share * spread).sum(axis=2)
    return Outlook(
        horizon * mean, times * spread / (1 + damping * spread) + least, (share * weights).sum(axis=2)
    )


# From here on arrays are series × bins × candidates, or broadcast to that.


def _levels(counts: Floats, exposure: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The weighted rate after each bin, its squared relative error, and what one failure adds to it.

    It leans by half a failure on the long-run rate, so that a quiet spell never makes one look impossible.
    """
    seen, spent = discounted(counts, weights), discounted(exposure, weights)
    long_run = (seen[..., :1] + _PRIOR_FAILURES) / spent[..., :1]
    gain = 1 / (spent + _PRIOR_FAILURES / long_run)
    doubt = discounted(exposure, weights**2) / spent / np.maximum(seen, _PRIOR_FAILURES)
    return (seen + _PRIOR_FAILURES) * gain, doubt, gain


def _spread_of_errors(counts: Floats, exposure: Floats, rate: Floats, fades: Floats) -> Floats:
    """The squared errors so far in excess of Poisson's, relative to the level that each error left behind."""
    due, level = np.concatenate([rate[:, :1], rate[:, :-1]], axis=1) * exposure, rate * exposure
    excess = ((counts - due) ** 2 - due) / (1 + level) ** 2
    spread = discounted(excess, fades) / discounted((level / (1 + level)) ** 2, fades)
    # Spread × rate is the size of a burst, less one, and none is supposed larger than has been seen.
    return np.minimum(spread, (np.maximum.accumulate(counts, axis=1) - 1) / rate)


def _spread_of_total(spread: Floats, due: Floats, gain: Floats, horizon: int) -> Floats:
    """Bursts average out over the horizon, but each error also moves the level by the candidate's gain."""
    growth = 1 + gain * (horizon - 1) + gain**2 * (horizon - 1) * (2 * horizon - 1) / 6
    # Where failures are rare, chance alone would pass for a wild drift.
    chance = np.minimum(1 / due, 1)
    return ((chance + spread) * growth - chance) / horizon


def _scores(counts: Floats, exposure: Floats, rate: Floats, spread: Floats, horizon: int) -> Floats:
    """The log-probability given to the total of the `horizon` bins that end with each bin, less the best."""
    seen, spent = (
        total[:, horizon:] - total[:, :-horizon] for total in (counts.cumsum(axis=1), exposure.cumsum(axis=1))
    )
    scores = np.zeros(rate.shape)
    scores[:, horizon:] = log_pmf(seen, rate[:, :-horizon] * spent, spread[:, :-horizon])
    return scores - scores.max(axis=2, keepdims=True)
