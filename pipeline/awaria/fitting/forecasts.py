"""Forecasts, spares and the rolling backtest, from a table of `bin_start`, `count` and `exposure`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from awaria.fitting.counts_series import Batch, CountSeries
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By
from awaria.stats.counts.laws import at_least, quantile
from awaria.stats.forecast import Outlook, outlooks
from awaria.stats.forecast_backtest import backtest_bins, interval_score, plain_outlooks

_SHORT_HISTORY = 6
_FORECASTS = typed(
    ("int64", "horizon_bins"),
    ("object", "status"),
    ("float64", "expected"),
    ("Int64", "low high"),
    ("float64", "p_any"),
    ("Int64", "spares"),
    ("float64", "weight v"),
)
_BACKTEST = typed(("object", "method"), ("int64", "origins"), ("float64", "held interval_score"))
_POINTS = typed(("int64", "bin_start actual"), ("float64", "expected"), ("int64", "low high"))


def forecast_counts(
    frame: pd.DataFrame,
    by: By = None,
    *,
    horizons: Sequence[int],
    lead_time_bins: float,
    service_level: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Totals over each horizon after a group's last bin, at exposure 1 a bin; and the one-bin backtest."""
    series = CountSeries(frame, by, timed=True)
    forecasts, backtest = Results(series.groups, _FORECASTS), Results(series.groups, _BACKTEST)
    horizons, lead = sorted(set(horizons)), max(1, round(lead_time_bins))
    for batch in series.batches():
        bins = batch.counts.shape[1]
        if not bins:
            for horizon in horizons:
                forecasts.add(batch.codes, horizon_bins=horizon, status="no_exposure")
            continue
        tried = backtest_bins(bins)
        found = {horizon: outlooks(batch.counts, batch.exposure, horizon) for horizon in {1, *horizons, lead}}
        # Bursts weigh more in a shorter time.
        part, wait = lead_time_bins / lead, found[lead].at(-1)
        spares = quantile(service_level, wait.mean * part, wait.spread / min(part, 1))
        for horizon in horizons:
            ahead = found[horizon].at(-1)
            low, high = ahead.interval()
            status = "short_history" if bins < max(_SHORT_HISTORY, horizon) else "ok"
            forecasts.add(
                batch.codes,
                horizon_bins=horizon,
                status=np.where(batch.counts.any(axis=1), status, "no_failures"),
                expected=ahead.mean,
                low=low,
                high=high,
                p_any=at_least(1, ahead.mean, 1 / ahead.spread),
                spares=spares,
                weight=ahead.weight,
                v=1 / ahead.spread,
            )
        if tried:
            methods = {"adaptive": found[1]} | plain_outlooks(batch.counts, batch.exposure)
            for method, outlook in methods.items():
                actual, _, low, high = _tried(batch, outlook, tried)
                held = ((low <= actual) & (actual <= high)).mean(axis=1)
                score = interval_score(actual, low, high).mean(axis=1)
                backtest.add(batch.codes, method=method, origins=tried, held=held, interval_score=score)
    return forecasts.table(), backtest.table()


def backtest_points(frame: pd.DataFrame, by: By = None) -> pd.DataFrame:
    """Each bin of the backtest, with what was forecast for it from the bins before."""
    series = CountSeries(frame, by, timed=True)
    results = Results(series.groups, _POINTS)
    for batch in series.batches():
        if tried := backtest_bins(batch.counts.shape[1]):
            outlook = outlooks(batch.counts, batch.exposure)
            values = (batch.rows[:, -tried:], *_tried(batch, outlook, tried))
            results.add(
                np.repeat(batch.codes, tried), **dict(zip(_POINTS, map(np.ravel, values), strict=True))
            )
    points = results.table()
    points["bin_start"] = frame["bin_start"].iloc[points["bin_start"]].reset_index(drop=True)
    return points


def _tried(batch: Batch, outlook: Outlook, bins: int) -> tuple[np.ndarray, ...]:
    """The last bins' counts, and the expectation and interval from the origin before each."""
    before, exposure = outlook.at(slice(-bins - 1, -1)), batch.exposure[:, -bins:]
    return batch.counts[:, -bins:], before.mean * exposure, *before.interval(exposure)
