"""A table of lifetimes described without a fitted law: summary, life table and survival curve."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from awaria.errors import InputError
from awaria.fitting.columns import numbers
from awaria.fitting.groups import By, key_columns
from awaria.fitting.lifetime_input import LifetimeTable
from awaria.stats import empirical
from awaria.stats.lifetimes.design import stated_classes
from awaria.stats.lifetimes.sample import Records

_ROUND_WIDTHS = np.array([1, 2, 5, 10])


def summaries(frame: pd.DataFrame, by: By) -> pd.DataFrame:
    """Survivors and late entry would bias a plain mean, so groups with either get a status instead."""
    return _for_each_group(frame, by, _summary)


def count_summaries(frame: pd.DataFrame, by: By) -> pd.DataFrame:
    """The same figures for the counts in bins."""
    return summaries(frame[key_columns(by)].assign(time=numbers(frame, "count", whole=True)), by)


def life_tables(frame: pd.DataFrame, by: By) -> pd.DataFrame:
    return _for_each_group(frame, by, life_table)


def survival_curves(frame: pd.DataFrame, by: By) -> pd.DataFrame:
    return _for_each_group(frame, by, survival_curve)


def _for_each_group(frame: pd.DataFrame, by: By, describe: Callable[[Records], pd.DataFrame]) -> pd.DataFrame:
    table = LifetimeTable(frame, by)
    parts = {code: part for code, rows in enumerate(table.each()) if len(part := describe(rows))}
    if not parts:
        raise InputError("there is no unit with a lifetime above 0 to describe.")
    codes = np.repeat(list(parts), [len(part) for part in parts.values()])
    return table.groups.label(pd.concat(parts.values()), codes)


def _summary(records: Records) -> pd.DataFrame:
    rows = records.take(records.count > 0)
    figures = dict.fromkeys(("mean", "sd", "mean_low", "mean_high"), np.nan)
    if not rows.failed.any():
        status = "no_failures"
    elif not rows.failed.all() or rows.entry.any():
        status = "needs_complete_data"
    else:
        status, figures = "ok", empirical.summary(rows.time, rows.count)
    return pd.DataFrame([{"status": status, "n": int(rows.count.sum()), **figures}])


def survival_curve(records: Records) -> pd.DataFrame:
    """A failure in a class counts at its end, when it is known; one in any other interval, midway."""
    at_end = records.failed & bool(stated_classes(records).size)
    time = np.where(at_end, records.upper, records.time)
    return empirical.survival_curve(time, records.failed, records.entry, records.count)


def life_table(records: Records) -> pd.DataFrame:
    """In the table's own classes, or else in classes of a round width."""
    curve = survival_curve(records)
    if not (curve["time"] > 0).any():
        return pd.DataFrame()
    classes, rows = stated_classes(records), records.take(records.failed)
    if classes.size and (rows.lower < rows.upper).all():
        ends = np.union1d(classes[1], classes[0, 0])
        ends = ends[ends.searchsorted(rows.lower.min() * (1 - 1e-9)) :]
    else:
        ends = _round_ends(records.entry.min(), curve)
    passed = curve["time"].searchsorted(ends * (1 + 1e-9), "right")
    passed[0] = 0  # nothing fails before the first class
    failed = np.r_[0, curve["failed"].cumsum()][passed]
    return empirical.life_table(ends, np.diff(failed), np.r_[1, curve["reliability"]][passed])


def _round_ends(first_entry: float, curve: pd.DataFrame) -> np.ndarray:
    """About as many classes as Sturges' rule asks for, up to the last failure.

    They start at the first entry, unless the failures are bunched far from it.
    """
    failures = curve["failed"].sum()
    last = curve["time"][(curve["failed"] > 0) & (curve["time"] > 0)].max()
    last = curve["time"].max() if np.isnan(last) else last
    first = curve["time"][curve["failed"] > 0].min()
    begin = first - 1e-6 * (last - first) if first_entry + 2 * (last - first) < first < last else first_entry
    rough = (last - begin or last) / (1 + np.log2(max(failures, 4)))
    if (curve["failed"] > 1).any() and len(curve) > 1:  # classes finer than the rounding would come out empty
        rough = max(rough, np.diff(curve["time"]).min())
    widths = _ROUND_WIDTHS * 10 ** np.floor(np.log10(rough))
    width = widths[abs(np.log(widths / rough)).argmin()]
    stop = np.ceil(last / width - 1e-9)
    ends = np.arange(min(np.floor(begin / width), stop - 1), stop + 1) * width
    # Nothing is known beyond the oldest unit if it is still working.
    return np.minimum(ends, curve["time"].max()) if curve["reliability"].iloc[-1] > 0 else ends
