"""A table of lifetimes checked at the door, and turned into records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from awaria.errors import InputError
from awaria.fitting.columns import flags, numbers, refuse_rows
from awaria.fitting.groups import By, Groups
from awaria.stats.lifetimes.sample import Records, batches

_MOST_UNITS = 1e12
_LONGEST = 1e50  # so that sums of squared times, and of their inverses, stay finite


class LifetimeTable:
    """Records in the order of their groups, with times as they were written."""

    def __init__(self, frame: pd.DataFrame, by: By) -> None:
        self.groups = Groups(frame, by)
        # Without the column, rounding is looked for in the values.
        self.states_rounding = "resolution" in frame.columns or "time" not in frame.columns
        lower, upper = _ends(frame)
        self._columns = {"lower": lower, "upper": upper}
        if "entry" in frame.columns:
            entry = self._columns["entry"] = numbers(frame, "entry", default=0.0)
            refuse_rows(
                frame, "entry", entry > np.where(upper < np.inf, upper, lower), "is later than the lifetime"
            )
            self._columns["lower"] = np.where(entry > 0, np.maximum(lower, entry), lower)
        if "count" in frame.columns:
            self._columns["count"] = numbers(frame, "count", whole=True)
            refuse_rows(frame, "count", self._columns["count"] > _MOST_UNITS, "is too large to be a count")
        if "resolution" in frame.columns:
            self._columns["resolution"] = numbers(frame, "resolution", default=0.0)
        codes = self.groups.codes
        self._order = codes.astype(np.min_scalar_type(self.groups.count)).argsort(kind="stable")
        self._sizes = np.bincount(codes, minlength=self.groups.count)
        self._bounds = np.r_[0, self._sizes.cumsum()]

    def part(self, groups: slice) -> Records:
        """The records of neighbouring groups, renumbered from 0."""
        rows = self._order[self._bounds[groups.start] : self._bounds[groups.stop]]
        group = np.arange(groups.stop - groups.start).repeat(self._sizes[groups])
        absent = {
            "entry": np.zeros(len(rows)),
            "count": np.ones(len(rows)),
            "resolution": np.zeros(len(rows)),
        }
        return Records(group, **absent | {name: column[rows] for name, column in self._columns.items()})

    def batches(self) -> list[slice]:
        return batches(self._sizes) or [slice(0, 0)]

    def each(self) -> Iterator[Records]:
        return (self.part(slice(code, code + 1)) for code in range(self.groups.count))


def _times(frame: pd.DataFrame, name: str, default: float | None = None) -> np.ndarray:
    times = numbers(frame, name, default=default)
    refuse_rows(frame, name, (times > _LONGEST) & (times < np.inf), "is too large to be a lifetime")
    refuse_rows(frame, name, (times < 1 / _LONGEST) & (times > 0), "is too small to be a lifetime")
    return times


def _ends(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    if "time" in frame.columns or not {"lower", "upper"} <= set(frame.columns):
        if "time" not in frame.columns:
            raise InputError(
                'there is no column "time", nor "lower" and "upper". '
                f"The columns are: {', '.join(map(str, frame.columns))}. Pass --map time=COLUMN."
            )
        time = _times(frame, "time")
        return time, np.where(flags(frame), time, np.inf)
    lower, upper = _times(frame, "lower", np.inf), _times(frame, "upper", np.inf)
    refuse_rows(frame, "lower", np.isinf(lower) & np.isinf(upper), 'is empty, like "upper",')
    lower = np.where(np.isinf(lower), -np.inf, lower)
    refuse_rows(frame, "upper", upper < lower, 'is less than "lower"')
    if "event" in frame.columns:
        cause = 'disagrees with "upper", which is empty for a unit still working,'
        refuse_rows(frame, "event", flags(frame) != (upper < np.inf), cause)
    return lower, upper
