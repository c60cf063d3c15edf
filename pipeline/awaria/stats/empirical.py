"""What the data say without a fitted law: life tables, summaries, survival curves and test-plan limits."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

_Z = float(special.ndtri(0.975))
_CURVES = [name + end for name in ("reliability", "cumulative_hazard") for end in ("", "_low", "_high")]


def summary(times: np.ndarray, count: np.ndarray) -> dict[str, float]:
    """Mean, deviation with the divisor n, and mean ± z·s/√n. `times` are exact, or class midpoints."""
    order = np.lexsort((count, times))
    times, count, n = times[order], count[order], count.sum()
    mean = times @ count / n
    sd = np.sqrt((times - mean) ** 2 @ count / n)
    margin = _Z * sd / np.sqrt(n) if sd > 1e-12 * mean else np.nan
    return {"mean": mean, "sd": sd, "mean_low": mean - margin, "mean_high": mean + margin}


def life_table(ends: np.ndarray, failed: np.ndarray, reliability: np.ndarray) -> pd.DataFrame:
    """A row for each class between neighbouring `ends`, from R at each end. R and F are those at `upper`."""
    width, lost = np.diff(ends), -np.diff(reliability) + 0.0
    surviving = (reliability[1:] + reliability[:-1]) / 2
    return pd.DataFrame(
        {
            "lower": ends[:-1],
            "upper": ends[1:],
            "failed": failed.astype(np.int64),
            "reliability": reliability[1:],
            "unreliability": 1 - reliability[1:],
            "density": lost / width,
            "hazard": lost / np.where(surviving > 0, surviving * width, np.nan),
        }
    )


def survival_curve(
    time: ArrayLike, event: ArrayLike, entry: ArrayLike | None = None, count: ArrayLike | None = None
) -> pd.DataFrame:
    """Kaplan-Meier's R and Nelson-Aalen's cumulative hazard, with 95% limits, just after each time.

    With late entry both are conditional on reaching the earliest entry. A unit that enters at an age is
    at risk only after it, unless it fails at that very age. If nobody is left at risk while others have
    yet to enter, Kaplan-Meier could drop to 0 for good, and R is exp(−cumulative hazard) instead.
    """
    time, event = np.asarray(time, float), np.asarray(event, bool)
    entry = np.zeros(len(time)) if entry is None else np.asarray(entry, float)
    count = np.ones(len(time)) if count is None else np.asarray(count).astype(np.int64)
    if not (kept := (count > 0) & (event | (time > entry))).any():
        return pd.DataFrame(columns=["time", "at_risk", "failed", *_CURVES], dtype=float)
    event, entry, count = event[kept], entry[kept], count[kept]

    # Only the order of ages matters. Ranks let all who enter between the same two exits be one row.
    times, exits = np.unique(time[kept], return_inverse=True)
    entries = np.minimum(times.searchsorted(entry, "right"), exits) * (entry > 0)
    leaving, entering = (np.bincount(rank, count, len(times)) for rank in (exits, entries))
    _, first, row = np.unique(
        (exits * len(times) + entries) * 2 + event, return_index=True, return_inverse=True
    )
    at_risk, failed = (entering - leaving).cumsum() + leaving, np.bincount(exits, count * event)
    hazard = _nelson_aalen(failed, at_risk)
    kaplan = _kaplan_meier(exits[first] + 1.0, event[first], entries[first] + 0.5, np.bincount(row, count))
    curves = np.column_stack([np.exp(-hazard[:, [0, 2, 1]]) if kaplan is None else kaplan, hazard])
    # Before the first failure, and once all have failed, the formulas give limits of no width.
    for low in (1, 4):
        curves[~(curves[:, low] < curves[:, low + 1]), low : low + 2] = np.nan
    return pd.DataFrame(
        {
            "time": times,
            "at_risk": at_risk.astype(np.int64),
            "failed": failed.astype(np.int64),
            **dict(zip(_CURVES, curves.T, strict=True)),
        }
    )


def _nelson_aalen(failed: np.ndarray, at_risk: np.ndarray) -> np.ndarray:
    """With binomial variance, and limits on the scale of its logarithm."""
    share = failed / at_risk
    hazard, variance = share.cumsum(), (share * (1 - share) / at_risk).cumsum()
    margin = np.exp(_Z * np.sqrt(variance) / np.where(hazard > 0, hazard, 1))
    return np.column_stack([hazard, hazard / margin, hazard * margin])


@np.errstate(all="ignore")
def _kaplan_meier(
    time: np.ndarray, event: np.ndarray, entry: np.ndarray, count: np.ndarray
) -> np.ndarray | None:
    """With its limits; None if it reaches 0 before the last time."""
    from lifelines import KaplanMeierFitter
    from lifelines.exceptions import StatError

    try:
        fit = KaplanMeierFitter().fit(time, event, np.unique(time), entry, weights=count)
    except StatError:
        return None
    reliability = np.column_stack([fit.survival_function_, fit.confidence_interval_])
    return reliability if reliability[:-1, 0].all() else None


def plan_limits(
    failures: np.ndarray, time_on_test: np.ndarray, ended_by_time: np.ndarray | bool
) -> np.ndarray:
    """95% limits on a constant rate, from a life test."""
    return np.array(poisson_limits(failures, ended_by_time)) / time_on_test


def poisson_limits(
    count: np.ndarray, ended_by_time: np.ndarray | bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """Exact (Garwood) 95% limits of a mean count: χ² on 2r degrees, or 2r + 2 above if ended by time."""
    with np.errstate(invalid="ignore"):
        low = np.where(count > 0, special.gammaincinv(count, 0.025), 0.0)
    return low, special.gammaincinv(count + ended_by_time, 0.975)


def thinned(curve: pd.DataFrame, most: int) -> pd.DataFrame:
    """At most so many points: densest at the two ends, where a probability plot shows a misfit."""
    if len(curve) <= most:
        return curve
    shares = np.sin(np.linspace(0, np.pi / 2, most)) ** 2
    return curve.iloc[np.unique(np.rint(shares * (len(curve) - 1)).astype(int))]
