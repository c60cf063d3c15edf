"""Trend tests and the mean cumulative function, from tables of failure times."""

import numpy as np
import pandas as pd

from awaria.errors import InputError
from awaria.fitting.columns import flags, numbers, refuse_rows
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By, Groups
from awaria.stats import repairable

_TRENDS = typed(
    ("object", "status"),
    ("int64", "failures"),
    ("float64", "end"),
    ("object", "ended_by"),
    ("float64", "laplace laplace_p mil_hdbk mil_hdbk_p lewis_robinson p_value"),
    ("object", "trend"),
    ("float64", "beta beta_low beta_high scale"),
)
_CUMULATIVE = typed(("float64", "time"), ("int64", "at_risk failures"), ("float64", "mcf mcf_low mcf_high"))


def trend_tests(frame: pd.DataFrame, by: By = None, *, alpha: float = 0.05) -> pd.DataFrame:
    """One row a group, from the `time` of each failure since observation began.

    Observation ends at `end`, or at the time of a row whose `event` is 0, or else at the last failure.
    """
    groups, time, failed = Groups(frame, by), numbers(frame, "time"), flags(frame)
    stated = np.where(failed, numbers(frame, "end", default=np.inf), time)
    ends = np.full(groups.count, np.inf)
    np.minimum.at(ends, groups.codes, stated)
    if np.any(np.isfinite(stated) & (stated != ends[groups.codes])):
        raise InputError(
            "observation ends at several different times, and a trend test takes one history. "
            "Pass --by with the column that names the machine, or use --show mcf."
        )
    refuse_rows(frame, "time", time > ends[groups.codes] * (1 + 1e-9), "is after the end of observation")
    time, ends = np.minimum(time, ends[groups.codes]), np.where(np.isinf(ends), np.nan, ends)
    results = Results(groups, _TRENDS)
    for code, rows in enumerate(groups.rows()):
        results.add(code, **vars(repairable.process_trend(time[rows[failed[rows]]], ends[code], alpha)))
    return results.table()


def mean_cumulative(frame: pd.DataFrame, by: By = None, *, points: int | None = None) -> pd.DataFrame:
    """Failures per unit by each failure time, thinned to `points` a group if that is given.

    `frame` has `unit` and `time` for each failure and, with `event` 0, for the end of each unit's
    observation; a unit without such a row ends at its last failure. `entry` is its age when first observed.
    """
    if "unit" not in frame.columns:
        raise InputError('there is no column "unit" to tell the machines apart. Pass --map unit=COLUMN.')
    groups, time, failed = Groups(frame, by), numbers(frame, "time"), flags(frame)
    unit, names = pd.factorize(frame["unit"])
    refuse_rows(frame, "unit", (unit < 0) | (np.append(names.astype(str), "") == "")[unit], "is empty")
    # Machines of different groups may share a name, and an entry may be written on only one of a unit's rows.
    unit = pd.factorize(groups.codes * len(names) + unit)[0]
    stated = pd.DataFrame(
        {"entry": numbers(frame, "entry", default=np.inf), "end": np.where(failed, np.nan, time)}
    )
    entry = stated["entry"].groupby(unit).transform("min").replace(np.inf, 0).to_numpy()
    end = stated["end"].groupby(unit).transform("max").to_numpy()
    refuse_rows(frame, "time", time < entry, "is before the unit's entry")
    refuse_rows(
        frame, "time", time > end * (1 + 1e-9), "is after the end of the unit's observation (event 0)"
    )
    results = Results(groups, _CUMULATIVE)
    for code, rows in enumerate(groups.rows()):
        curve = repairable.mean_cumulative(pd.factorize(unit[rows])[0], time[rows], failed[rows], entry[rows])
        size = len(curve["time"])
        kept = np.linspace(size - 1, 0, min(size, points or size)).round().astype(int)[::-1]
        results.add(np.full(len(kept), code), **{name: values[kept] for name, values in curve.items()})
    return results.table()
