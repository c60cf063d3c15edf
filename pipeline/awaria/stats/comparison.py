"""Lifetimes compared across sites: the log-rank test and Weibull life regression, both with late entry.

With the site as the only covariate both reduce to sums over the rows, so every row is used however many
there are. The results equal those of lifelines, whose log-rank test takes no late entry and whose
regression needs minutes for some hundreds of sites.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.shares import share_limits, share_test

_MOST_TIMES = 1000
_SMALL_SITE = 1.0
_SHAPES = (0.02, 500.0)


@dataclass(frozen=True)
class Lives:
    """Rows with time > entry; `site` is numbered from 0, and `failures` is `count` or 0."""

    site: NDArray[np.intp]
    sites: int
    time: Floats
    entry: Floats
    count: Floats
    failures: Floats

    def by_site(self, amounts: Floats) -> Floats:
        return np.bincount(self.site, amounts, self.sites).astype(float)


@dataclass(frozen=True)
class LogRank:
    expected: Floats
    statistic: float
    df: int
    p_value: float
    p_textbook: float
    small_sites_pooled: bool


@dataclass(frozen=True)
class TimeRatios:
    shape: float
    ratio: Floats
    low: Floats
    high: Floats
    p_value: Floats


def log_rank(lives: Lives) -> LogRank:
    """Sites that expect under one failure count as one, or a single failure there would decide the test."""
    times, step = np.unique(lives.time[lives.failures > 0], return_inverse=True)
    failures = np.bincount(step, lives.failures[lives.failures > 0])
    first, after = np.searchsorted(times, lives.entry, "right"), np.searchsorted(times, lives.time, "right")
    size = len(times) + 1
    at_risk = np.cumsum(np.bincount(first, lives.count, size) - np.bincount(after, lives.count, size))[:-1]
    hazard = np.r_[0, np.cumsum(failures / at_risk)]
    expected = lives.by_site(lives.count * (hazard[after] - hazard[first]))

    # The covariance is a sum over failure times; beyond _MOST_TIMES, neighbours share their mix of sites.
    weight = np.r_[0, np.cumsum(failures * (at_risk - failures) / np.maximum(at_risk - 1, 1) / at_risk)]
    edges = np.unique(np.linspace(0, size - 1, _MOST_TIMES + 1).round().astype(np.intp))

    def accrued(steps: NDArray[np.intp]) -> Floats:
        cell, cells = np.searchsorted(edges, steps) * lives.sites + lives.site, len(edges) * lives.sites
        rows, amounts = (
            np.bincount(cell, values, cells).reshape(-1, lives.sites).cumsum(axis=0)
            for values in (lives.count, lives.count * weight[steps])
        )
        return amounts + weight[edges, None] * (rows[-1] - rows)

    blocks = np.diff(accrued(after) - accrued(first), axis=0)
    seen, due = lives.by_site(lives.failures), expected
    small = expected < _SMALL_SITE
    pooled = 1 < small.sum() < lives.sites
    if pooled:
        blocks = np.c_[blocks[:, ~small], blocks[:, small].sum(axis=1)]
        seen, due = (np.r_[amounts[~small], amounts[small].sum()] for amounts in (seen, due))
    blocks = blocks[blocks.sum(axis=1) > 1e-9]
    covariance = np.diag(blocks.sum(axis=0)) - blocks.T @ (blocks / blocks.sum(axis=1, keepdims=True))
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-8 * max(values.max(), 1)
    if not kept.any():
        return LogRank(expected, np.nan, 0, np.nan, np.nan, pooled)
    statistic, df = float((((seen - due) @ vectors[:, kept]) ** 2 / values[kept]).sum()), int(kept.sum())
    calibrated = min(statistic, _deviance(seen, due))
    p_value, p_textbook = special.chdtrc(df, [calibrated, statistic])
    return LogRank(expected, statistic, df, p_value, p_textbook, pooled)


def _deviance(seen: Floats, due: Floats) -> float:
    """The likelihood-ratio form of Σ(O − E)²/E, with Williams' correction.

    A site whose few units fail early expects little, which inflates the log-rank statistic: among 40 like
    sites of ten units the plain test fires up to one time in four. This form is spared.
    """
    return float((2 * special.kl_div(seen, due) / (1 + 1 / (6 * np.maximum(due, _SMALL_SITE)))).sum())


def time_ratios(lives: Lives) -> TimeRatios | None:
    """Each site's Weibull scale over that of all sites together, at the shape they have in common.

    Given the shape, a site's scale^shape is its Σ(time^shape − entry^shape) over its failures, so only the
    shape needs a search. None if it has no estimate.
    """
    longest = np.zeros(lives.sites)
    np.maximum.at(longest, lives.site, lives.time)
    logs, late = np.log(lives.time / longest[lives.site]), lives.entry > 0
    entry_logs = np.log(lives.entry[late] / longest[lives.site[late]])
    seen = lives.by_site(lives.failures)
    total = seen.sum()

    def moments(shape: float, orders: int) -> list[Floats]:
        out, begun = lives.count * np.exp(shape * logs), lives.count[late] * np.exp(shape * entry_logs)
        return [
            lives.by_site(out * logs**order)
            - np.bincount(lives.site[late], begun * entry_logs**order, lives.sites)
            for order in range(orders)
        ]

    def score(log_shape: float) -> float:
        worn, slope = moments(np.exp(log_shape), 2)
        return float(total / np.exp(log_shape) + lives.failures @ logs - seen @ (slope / worn))

    low, high = np.log(_SHAPES)
    if not score(low) > 0 > score(high):
        return None
    shape = float(np.exp(scipy.optimize.brentq(score, low, high, xtol=1e-10)))
    worn, slope, bend = moments(shape, 3)
    shape_variance = 1 / (total / shape**2 + seen @ (bend / worn - (slope / worn) ** 2))
    share = np.maximum(special.softmax(np.log(worn) + shape * np.log(longest)), 1e-300)
    centre = slope / worn + np.log(longest)

    # Given the shape, a site's share of the failures is binomial. Doubt about the shape adds to that.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratio = np.log(share * total / seen)
        moved = np.where(seen > 0, centre - share @ centre - log_ratio / shape, 0) ** 2 * shape_variance
        fewer = 1 + np.where(seen > 0, moved * seen * total / np.maximum(total - seen, 1), 0)
        least, most = share_limits(seen / fewer, (total - seen) / fewer)
        ratio, lower, upper = (
            np.exp(np.minimum(np.log(share / x) / shape, 700)) for x in (seen / total, most, least)
        )
    p_value = share_test(seen / fewer, (total - seen) / fewer, share)
    return TimeRatios(
        shape, np.where(seen > 0, ratio, np.nan), lower, np.where(seen > 0, upper, np.nan), p_value
    )
