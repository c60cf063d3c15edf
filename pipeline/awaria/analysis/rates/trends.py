"""The trend that is left when ageing and changes of size are allowed for, and the test of the season."""

from functools import partial

import numpy as np
import pandas as pd

from awaria.analysis.batches import Results, Spread
from awaria.analysis.rates.model import Model
from awaria.analysis.rates.series import Series
from awaria.analysis.rates.terms import AGE
from awaria.stats.counts.laws import Floats
from awaria.stats.counts.trend import trend_and_season
from awaria.stats.rates.sums import divided

_BATCH = 100


def begin_trends(series: Series, alpha: float, spread: Spread) -> Results:
    """For the fleet, each site and each class."""
    past, groups = series.time.past, series.groups
    starts = series.time.starts[:past]
    years = (starts.year + (starts.dayofyear - 1) / (365 + starts.is_leap_year)).to_numpy()
    aged = series.aged[:, :past]
    due, middles = series.members @ aged, years - years.mean()
    # Each site's level is estimated too, so only the time that one site spans is evidence of a trend.
    widen = divided(_scatter(due, middles), series.members @ _scatter(aged, middles), 1)
    ageing = divided(series.members @ (aged.sum(axis=1) * _ageing_errors(series.model)), due.sum(axis=1)) ** 2
    broad = np.flatnonzero((groups["site"].isna() | groups["device_class"].isna()) & due.any(axis=1))
    # A site may have a season of its own. A class and the fleet have the model's, which the forecasts follow.
    factors = series.model.setting.season.factor[
        series.fleet.cells.classes.get_indexer(groups["device_class"])
    ]
    each = [
        (
            grp,
            series.counts[grp],
            due[grp],
            factors[grp] if pd.isna(groups["site"][grp]) else None,
            (widen[grp], ageing[grp]),
        )
        for grp in broad
    ]
    batches = (each[start : start + _BATCH] for start in range(0, len(each), _BATCH))
    return spread(partial(_trends, years=years, alpha=alpha), batches)


def _ageing_errors(model: Model) -> Floats:
    """By cell: the standard error of the yearly growth that ageing brings to its stratum."""
    fleet, errors = model.fleet, np.zeros(model.fleet.cells.strata)
    middles = (fleet.time.steps[1:] + fleet.time.steps[:-1]) / 2
    for stratum, design in model.setting.designs.items():
        due, times = model.due[design.rows], middles[fleet.pieces.step[design.rows]]
        centred = due * (times - divided(due @ times, due.sum()))
        if AGE in design.places and centred @ times > 0:
            place = design.places[AGE]
            growth = (design.matrix.T @ centred)[place] / (centred @ times)
            errors[stratum] = np.sqrt(growth @ model.shrunk_fits[stratum].covariance[place, place] @ growth)
    return errors[fleet.cells.stratum]


def _scatter(table: Floats, years: Floats) -> Floats:
    """Each row's weighted sum of squares of time about its own mean."""
    return np.maximum(0, table @ years**2 - divided((table @ years) ** 2, table.sum(axis=1)))


def _trends(
    batch: list[tuple[int, Floats, Floats, Floats | None, tuple[float, float]]], years: Floats, alpha: float
) -> dict[str, pd.DataFrame]:
    found = []
    for grp, counts, due, season, doubt in batch:
        seen = due > 0
        trend = trend_and_season(years[seen], counts[seen], due[seen] / due.max(), alpha, season, doubt)
        found.append(vars(trend) | {"grp": grp})
    return {"count_trends": pd.DataFrame(found).astype({"peak_month": "Int64"})}
