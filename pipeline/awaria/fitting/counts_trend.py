"""Trend and season in a table of counts."""

import pandas as pd

from awaria.fitting.counts_series import CountSeries
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By
from awaria.stats.counts.trend import trend_and_season

_TRENDS = typed(
    ("object", "status"),
    ("int64", "n failures"),
    ("float64", "span_years yearly_ratio yearly_ratio_low yearly_ratio_high trend_p"),
    ("object", "trend"),
    ("float64", "season_p"),
    ("Int64", "peak_month"),
    ("float64", "peak_ratio serial_correlation"),
    ("object", "overdispersion"),
    ("float64", "explained_share"),
)


def count_trends(frame: pd.DataFrame, by: By = None, *, alpha: float = 0.05) -> pd.DataFrame:
    """One row a group, from `bin_start` (a date or a year), `count` and optional `exposure`."""
    series = CountSeries(frame, by, timed=True)
    results = Results(series.groups, _TRENDS)
    for batch in series.batches():
        for code, rows, counts, exposure in zip(*vars(batch).values(), strict=True):
            results.add(code, **vars(trend_and_season(series.years[rows], counts, exposure, alpha)))
    return results.table()
