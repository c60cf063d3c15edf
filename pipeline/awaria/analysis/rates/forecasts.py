"""Forecasts and spares, and how such forecasts have fared on the log itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from awaria.analysis.batches import Results, Spread
from awaria.analysis.rates.model import find_season
from awaria.analysis.rates.series import Series
from awaria.analysis.rates.timeline import Timeline
from awaria.settings.analysis import AnalysisSettings
from awaria.stats.counts.laws import Floats, at_least, quantile
from awaria.stats.rates.forecast import Outlook, outlooks, path
from awaria.stats.rates.forecast_backtest import MOST_BINS, backtest_bins, interval_score, plain_outlooks
from awaria.stats.rates.sums import Codes, divided

_SHORT_HISTORY = 6
_BATCH_CELLS = 20_000


@dataclass(frozen=True)
class _Batch:
    """Groups with equally many observed bins. The tables are groups × those bins."""

    grp: Codes
    bins: Codes
    counts: Floats
    storms: Floats
    """The part of `counts` that the model sets aside."""
    due: Floats
    ahead: Floats
    plain: Floats
    """As `due`, without the season."""
    earlier: dict[int, Floats]
    """As `due`, with the season that was known at each of some bins."""


def begin_forecasts(series: Series, settings: AnalysisSettings, spread: Spread) -> Results:
    work = partial(
        _forecast, time=series.time, lead=settings.lead_time_days / 365, service=settings.service_level
    )
    return spread(work, _batches(series))


def _batches(series: Series) -> Iterator[_Batch]:
    past, a_year = series.time.past, series.time.period.bins_a_year
    due, plain = series.due(series.model.setting.season), series.members @ series.aged
    # A backtest may know only the season of the years before.
    origins = range(max(1, past - MOST_BINS), past, a_year if a_year >= 4 else MOST_BINS)
    earlier = {origin: series.due(find_season(series.fleet, origin)) for origin in origins}
    observed = due[:, :past] > 0
    sizes = observed.sum(axis=1) * (due[:, past + 1] > 0)
    for size in np.unique(sizes[sizes > 0]):
        alike = np.flatnonzero(sizes == size)
        for grp in np.array_split(alike, min(len(alike), 1 + len(alike) * size // _BATCH_CELLS)):
            bins = np.nonzero(observed[grp])[1].reshape(-1, size)
            # An exposure of 1 is an average bin of the next year.
            scale = due[grp, past + 1 : past + 1 + a_year].mean(axis=1, keepdims=True)
            at = grp[:, None], bins
            yield _Batch(
                grp,
                bins,
                series.counts[at],
                series.storms[at],
                due[at] / scale,
                due[grp, past:] / scale,
                plain[at] / scale,
                {origin: table[at] / scale for origin, table in earlier.items()},
            )


def _forecast(batch: _Batch, time: Timeline, lead: float, service: float) -> dict[str, pd.DataFrame]:
    a_year, known = time.period.bins_a_year, batch.counts.shape[1]
    place = np.arange(batch.ahead.shape[1])  # 0 is what the period leaves of its last bin
    ahead = path(
        batch.counts - batch.storms, batch.storms, batch.due, batch.ahead, np.maximum(0, place - 1), a_year
    )
    wait = ahead.total(time.shares(0, lead)[time.past :])
    totals = []
    for horizon in sorted({1, a_year}):
        total = ahead.total(((place >= 1) & (place <= horizon)).astype(float))
        status = "short_history" if known < max(_SHORT_HISTORY, horizon) else "ok"
        totals.append(
            _figures(total).assign(
                grp=batch.grp,
                horizon_bins=horizon,
                status=np.where(batch.counts.any(axis=1), status, "no_failures"),
                p_any=at_least(1, total.mean, divided(1, total.spread, np.inf)),
                spares=quantile(service, wait.mean, wait.spread),
                weight=total.weight,
                v=divided(1, total.spread, np.inf),
            )
        )
    year = slice(1, a_year + 1)
    each = Outlook(ahead.mean[:, year].ravel(), ahead.spread[:, year].ravel(), np.zeros(0))
    starts = np.tile(time.starts[time.past :][year], len(batch.grp))
    return {
        "forecasts": pd.concat(totals),
        "forecast_bins": _figures(each).assign(grp=batch.grp.repeat(a_year), bin_start=starts),
        **_backtest(batch, time),
    }


def _figures(outlook: Outlook) -> pd.DataFrame:
    low, high = outlook.interval()
    return pd.DataFrame({"expected": outlook.mean, "low": low, "high": high})


def _backtest(batch: _Batch, time: Timeline) -> dict[str, pd.DataFrame]:
    if not (tried := backtest_bins(batch.counts.shape[1])):
        return {}

    def foretold(outlook: Outlook, exposure: Floats) -> Floats:
        before, size = outlook.at(slice(-tried - 1, -1)), exposure[:, -tried:]
        return np.array([before.mean * size, *before.interval(size)])

    usual = batch.counts - batch.storms
    own = foretold(outlooks(usual, batch.storms, batch.plain), batch.plain)
    for origin, exposure in batch.earlier.items():
        if not np.array_equal(exposure, batch.plain):
            own = np.where(
                batch.bins[:, -tried:] >= origin,
                foretold(outlooks(usual, batch.storms, exposure), exposure),
                own,
            )
    plain = plain_outlooks(batch.counts, batch.plain)
    methods = {"adaptive": own} | {name: foretold(outlook, batch.plain) for name, outlook in plain.items()}
    actual = batch.counts[:, -tried:]
    scores = pd.concat(
        pd.DataFrame(
            {
                "grp": batch.grp,
                "method": method,
                "origins": tried,
                "held": ((low <= actual) & (actual <= high)).mean(axis=1),
                "interval_score": interval_score(actual, low, high).mean(axis=1),
            }
        )
        for method, (_, low, high) in methods.items()
    )
    fleet = batch.grp == 0
    points = dict(zip(("expected", "low", "high"), own[:, fleet].reshape(3, -1), strict=True))
    starts = time.starts[batch.bins[fleet, -tried:].ravel()]
    return {
        "forecast_backtest": scores,
        "backtest_points": pd.DataFrame({"bin_start": starts, "actual": actual[fleet].ravel(), **points}),
    }
