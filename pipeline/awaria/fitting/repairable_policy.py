"""What fitted lives imply: renewals, the best replacement age, and availability over time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from awaria.errors import UsageError
from awaria.fitting.columns import numbers
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By, Groups
from awaria.stats import renewal
from awaria.stats.lifetimes.families import BY_NAME
from awaria.stats.lifetimes.fitted import distribution

_RENEWALS = typed(("object", "family"), ("float64", "time renewals renewal_density"))
_AGES = typed(("object", "family status"), ("float64", "cost_ratio replacement_age failing_first saving"))
_AVAILABILITY = typed(("float64", "time_h availability"))


def renewal_table(fits: pd.DataFrame, by: By = None, *, points: int = 30) -> pd.DataFrame:
    """H(t) and its density at `points` times, for each usable row of a table of lifetime fits."""
    groups = Groups(fits, by)
    results = Results(groups, _RENEWALS)
    for code, fit, life in _lives(fits, groups):
        time, renewals, density = renewal.renewal_function(life, points)
        results.add(
            np.full(points, code), family=fit["family"], time=time, renewals=renewals, renewal_density=density
        )
    return results.table()


def replacement_ages(fits: pd.DataFrame, by: By = None, *, cost_ratio: float) -> pd.DataFrame:
    """The best age for planned replacement, where a failure costs `cost_ratio` times as much."""
    if not 1 < cost_ratio < np.inf:
        raise UsageError(
            "the cost ratio is a failure's cost over a planned replacement's, and must be above 1."
        )
    groups = Groups(fits, by)
    results = Results(groups, _AGES)
    for code, fit, life in _lives(fits, groups):
        best, found = renewal.best_replacement_age(life, cost_ratio), {}
        if life.ppf(0.1) <= 0:
            status = "negative_lives"  # as a normal law can have: it describes nothing that is renewed
        elif best is None:
            status = "none_pays"
        elif BY_NAME[fit["family"]].shape_tells_phase and fit["phase"] != "wear_out":
            status = "wear_out_unproven"
        else:
            status = "ok"
            found = {"replacement_age": best.age, "failing_first": best.failing_first, "saving": best.saving}
        results.add(code, family=fit["family"], status=status, cost_ratio=cost_ratio, **found)
    return results.table()


def availability_table(frame: pd.DataFrame, by: By = None, *, points: int = 20) -> pd.DataFrame:
    """A(t) until it has settled, for each row that has a positive `mtbf_h` and `mttr_h`."""
    groups = Groups(frame, by)
    mtbf, mttr = numbers(frame, "mtbf_h", default=0.0), numbers(frame, "mttr_h", default=0.0)
    known = (mtbf > 0) & (mttr > 0)
    mtbf, mttr = mtbf[known, None], mttr[known, None]
    time = np.linspace(0, 5, points) / (1 / mtbf + 1 / mttr)
    results = Results(groups, _AVAILABILITY)
    availability = renewal.point_availability(time, mtbf, mttr)
    results.add(
        np.repeat(groups.codes[known], points), time_h=time.ravel(), availability=availability.ravel()
    )
    return results.table()


def _lives(fits: pd.DataFrame, groups: Groups) -> Iterator[tuple[int, dict[str, Any], renewal.Life]]:
    for code, fit in zip(groups.codes.tolist(), fits.to_dict("records"), strict=True):
        if fit["status"] == "ok":
            parameters = (_number(fit, name) for name in ("shape", "scale", "location", "rate"))
            yield code, fit, distribution(fit["family"], *parameters)


def _number(fit: dict[str, Any], name: str) -> float:
    return np.nan if pd.isna(fit.get(name)) else float(fit[name])
