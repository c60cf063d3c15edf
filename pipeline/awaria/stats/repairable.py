"""Repairable equipment: trend tests, the power-law process and the mean cumulative function."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from awaria.stats.counts.laws import Floats

_FEWEST_FAILURES = 4
_FEWEST_STRETCHES, _MOST_STRETCHES, _FAILURES_A_STRETCH = 8, 20, 2


@dataclass
class ProcessTrend:
    status: str
    failures: int
    end: float
    ended_by: str
    laplace: float = np.nan
    laplace_p: float = np.nan
    mil_hdbk: float = np.nan
    mil_hdbk_p: float = np.nan
    lewis_robinson: float = np.nan
    p_value: float = np.nan
    trend: str | None = None
    beta: float = np.nan
    beta_low: float = np.nan
    beta_high: float = np.nan
    scale: float = np.nan


def process_trend(times: Floats, end: float, alpha: float) -> ProcessTrend:
    """Tests and the Crow-AMSAA fit, with (t/scale)^beta failures expected by t, for one history.

    `end` is NaN if observation ended at the last failure. A failure at time 0 only marks the start.
    """
    times, by_time = np.sort(times[times > 0]), not np.isnan(end)
    if not by_time and len(times):
        end = float(times[-1])
    result = ProcessTrend("ok", len(times), end, "time" if by_time else "failure")
    if len(times) < _FEWEST_FAILURES or times[0] == times[-1]:
        result.status = "too_few_failures" if len(times) < _FEWEST_FAILURES else "all_tied"
        return result

    # Without a trend these are uniform on 0..1; a last failure that ends the record is not free to be.
    shares = times / end
    free = shares if by_time else shares[:-1]
    m, logs = len(free), -np.log(free).sum()
    result.laplace = (free.mean() - 0.5) * np.sqrt(12 * m)
    result.laplace_p = 2 * special.ndtr(-abs(result.laplace))
    result.mil_hdbk = 2 * logs
    result.mil_hdbk_p = 2 * min(special.gammainc(m, logs), special.gammaincc(m, logs))
    result.lewis_robinson = result.laplace / np.sqrt(_gap_dispersion(free))
    dispersion, df = _dispersion(free)
    result.p_value = 2 * special.stdtr(df, -abs(result.laplace) / np.sqrt(dispersion))
    result.trend = "none" if result.p_value > alpha else "rising" if result.laplace > 0 else "falling"

    result.beta = len(times) / logs
    with np.errstate(over="ignore"):
        result.scale = end * np.exp(-np.log(len(times)) / result.beta)
    # The limits are exact for a Poisson process. Failures that bunch clearly more count for less.
    burst = _dispersion(free**result.beta)[0]
    burst = burst if burst > 1 + 2 / np.sqrt(m) else 1.0
    result.beta_low, result.beta_high = special.gammaincinv(m / burst, [0.025, 0.975]) * burst / logs
    return result


def _gap_dispersion(shares: Floats) -> float:
    """The squared coefficient of variation of the gaps, from the start to the end of observation."""
    gaps = np.diff(shares, prepend=0, append=1)
    return max(float(gaps.var(ddof=1) / gaps.mean() ** 2), 1e-6)


def _dispersion(shares: Floats) -> tuple[float, float]:
    """The variance of a count over its mean, and the degrees of freedom of that figure.

    The gaps give it if they are independent. In a storm short gaps come in runs, and that shows only in
    the counts of equal stretches of time, about a straight line.
    """
    by_gaps, stretches = _gap_dispersion(shares), min(len(shares) // _FAILURES_A_STRETCH, _MOST_STRETCHES)
    if stretches >= _FEWEST_STRETCHES:
        counts = np.bincount(np.minimum(shares * stretches, stretches - 1).astype(int), minlength=stretches)
        places = np.arange(stretches) - (stretches - 1) / 2
        left = counts - counts.mean() - places * (places @ counts) / (places @ places)
        scatter, df = left @ left / counts.mean(), stretches - 2
        if scatter > by_gaps * special.chdtri(df, 0.1):
            return scatter / df, df
    return by_gaps, np.inf


def mean_cumulative(
    unit: NDArray[np.intp], time: Floats, failed: NDArray[np.bool_], entry: Floats
) -> dict[str, Floats]:
    """Nelson's estimate at each failure time, with the robust variance of Lawless and Nadeau (1995).

    A unit, numbered from 0, is observed from its entry, which all its rows give, to its latest time.

    Its influence is its own failures' share of the estimate less the estimate's growth while it was
    observed; running sums keep the squares of these up to date, so the cost is that of a sort.
    """
    units = int(unit.max(initial=-1)) + 1
    times, step = np.unique(time[failed], return_inverse=True)
    order = np.lexsort((step, unit[failed]))
    owner, step, size = unit[failed][order], step[order], len(times)
    begin, finish = np.zeros(units), np.zeros(units)
    begin[unit] = entry
    np.maximum.at(finish, unit, time)
    first, after = np.searchsorted(times, begin, "right"), np.searchsorted(times, finish, "right")
    np.minimum.at(first, owner, step)

    def running(steps: NDArray[np.intp], amounts: Floats | None = None) -> Floats:
        return np.cumsum(np.bincount(steps, amounts, size + 1))[:size].astype(float)

    at_risk = running(first) - running(after)
    share = 1 / at_risk[step]
    mcf, growth = running(step, share), running(step, share**2)
    before = np.r_[0.0, growth]
    own = np.bincount(owner, share, units).astype(float)
    start, stop = before[first], before[first] + own
    reached = start[owner] + np.cumsum(share) - (np.cumsum(own) - own)[owner]
    sums = running(first, start) + mcf - running(after, stop)
    squares = (
        running(first, start**2) + running(step, share * (2 * reached - share)) - running(after, stop**2)
    )
    left = running(after, (stop - before[after]) ** 2)
    variance = squares - 2 * growth * sums + at_risk * growth**2 + left

    # On the log scale, so that they stay positive. One unit alone has no scatter to measure.
    entered = running(first)
    measured = (entered > 1) & (variance > 1e-9 * growth**2)
    degrees, which = np.unique(np.maximum(entered - 1, 1), return_inverse=True)
    width = special.stdtrit(degrees, 0.975)[which] * np.sqrt(np.where(measured, variance, np.nan)) / mcf
    return {
        "time": times,
        "at_risk": at_risk,
        "failures": running(step),
        "mcf": mcf,
        "mcf_low": mcf * np.exp(-width),
        "mcf_high": mcf * np.exp(width),
    }
