"""A factor for each month of the year, as smooth and as flat as the counts allow.

The logs of the factors have a normal prior around flat, or around the fleet's season, with one of several
amplitudes. The estimate is the average over these priors, each weighed by how well it explains the counts.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, divided

SEASON_YEARS = 1.95
"""With less history a season cannot be told from a change."""
_AMPLITUDES = np.array([1e-3, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2])
_PRIOR = np.log([6, 1, 1, 1, 1, 0.5, 0.2])
_WAVES = np.arange(1, 7)
_APART = 2 * np.pi / 12 * np.subtract.outer(np.arange(12), np.arange(12))
_ALIKE = np.cos(_APART[..., None] * _WAVES) @ _WAVES**-2.5 / (_WAVES**-2.5).sum()
_STEPS = 25


@dataclass(frozen=True)
class Season:
    """Series × 12 tables."""

    factor: Floats
    error: Floats
    """The standard error of the factor's logarithm. It is NaN where the history is too short."""


def seasons(counts: Floats, exposure: Floats, month: Codes, bins_a_year: int) -> Season:
    """From series × bins tables, and each bin's month from 0. The last row of the result is for all
    series.
    """
    due = exposure * _level(counts, exposure, bins_a_year)
    fleet = _fit(
        counts.sum(0, keepdims=True), due.sum(0, keepdims=True), month, bins_a_year, np.zeros((1, 12))
    )
    each = _fit(counts, due, month, bins_a_year, np.vstack([np.zeros(12), np.log(fleet.factor)]))
    return Season(
        np.vstack([each.factor, fleet.factor]), np.vstack([np.maximum(each.error, fleet.error), fleet.error])
    )


def _level(counts: Floats, exposure: Floats, bins_a_year: int) -> Floats:
    """The rate over the whole year around each bin, in which a season cancels out."""
    bins = counts.shape[1]
    width = min(bins, bins_a_year)
    first = np.clip(np.arange(bins) - width // 2, 0, bins - width)
    seen, spent = (np.pad(table.cumsum(axis=1), ((0, 0), (1, 0))) for table in (counts, exposure))
    overall = divided(seen[:, -1:], spent[:, -1:])
    due = overall * (spent[:, first + width] - spent[:, first])
    return overall * (seen[:, first + width] - seen[:, first] + 1) / (due + 1)


def _fit(counts: Floats, due: Floats, month: Codes, bins_a_year: int, centres: Floats) -> Season:
    factor, error = np.ones((len(counts), 12)), np.full((len(counts), 12), np.nan)
    known = np.count_nonzero(due, axis=1) >= SEASON_YEARS * bins_a_year
    if bins_a_year < 4 or not known.any():
        return Season(factor, error)
    seen, due = _monthly_totals(counts[known], due[known], month)
    logs, variance, evidence = map(
        np.array,
        zip(
            *(_posterior(seen, due, centre, size) for centre in centres for size in _AMPLITUDES), strict=True
        ),
    )
    weight = special.softmax(evidence + np.tile(_PRIOR, len(centres))[:, None], axis=0)[..., None]
    mean = (weight * logs).sum(axis=0)
    factor[known] = np.exp(mean) / np.exp(mean).mean(axis=1, keepdims=True)
    error[known] = np.sqrt((weight * (variance + (logs - mean) ** 2)).sum(axis=0))
    return Season(factor, error)


def _monthly_totals(counts: Floats, due: Floats, month: Codes) -> tuple[Floats, Floats]:
    """Observed and expected by month, scaled down as far as the same month differs between years."""
    by_month = np.eye(12)[month]
    seen, spent = counts @ by_month, due @ by_month
    share = divided(due, spent[:, month])
    fitted = share * seen[:, month]
    excess = ((counts - fitted) ** 2 - fitted * (1 - share)).sum(axis=1)
    spread = np.maximum(0, divided(excess, (fitted**2 * (1 - share)).sum(axis=1)))
    dispersion = 1 + spread[:, None] * (share**2 @ by_month) * np.maximum(seen, spent)
    return seen / dispersion, spent / dispersion


def _posterior(seen: Floats, due: Floats, centre: Floats, amplitude: float) -> tuple[Floats, Floats, Floats]:
    """The logs of the factors, their variances, and the log of the evidence, by Laplace's approximation."""
    prior = amplitude**2 * _ALIKE + 1  # the 1 leaves the overall level free
    precision = np.linalg.inv(prior)
    shift = np.zeros(seen.shape)
    for _ in range(_STEPS):
        fitted = due * np.exp(centre + shift)
        covariance = np.linalg.inv(precision + fitted[:, :, None] * np.eye(12))
        step = (covariance @ (seen - fitted - shift @ precision)[..., None])[..., 0]
        shift += step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        if np.abs(step).max() < 1e-5:
            break
    logs = centre + shift
    evidence = (seen * logs - due * np.exp(logs) - shift * (shift @ precision) / 2).sum(axis=1)
    evidence += (np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(prior)[1]) / 2
    share = special.softmax(logs, axis=1)
    against_mean = np.eye(12) - share[:, None, :]
    variance = np.einsum("smi,sij,smj->sm", against_mean, covariance, against_mean)
    return logs - np.log(np.exp(logs).mean(axis=1, keepdims=True)), variance, evidence
