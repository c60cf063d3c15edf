"""A table of counts checked at the door and cut into rectangular batches of series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from awaria.errors import InputError
from awaria.fitting.columns import numbers, refuse_rows
from awaria.fitting.groups import By, Groups

_LARGEST_COUNT = 1e9
_BATCH_CELLS = 8000


@dataclass(frozen=True)
class Batch:
    """Groups with the same number of bins. The arrays but `codes` are groups × bins."""

    codes: np.ndarray
    rows: np.ndarray
    counts: np.ndarray
    exposure: np.ndarray


class CountSeries:
    """Bins without exposure are left out. With `timed`, bins follow `bin_start`; else their order is lost."""

    def __init__(self, frame: pd.DataFrame, by: By, *, timed: bool) -> None:
        self.groups = Groups(frame, by)
        self.counts = numbers(frame, "count", whole=True)
        self.exposure = numbers(frame, "exposure", default=None if "exposure" in frame.columns else 1.0)
        refuse_rows(frame, "count", self.counts > _LARGEST_COUNT, "is too large for a count of failures")
        refuse_rows(frame, "count", (self.counts > 0) & (self.exposure == 0), "has no exposure")
        codes = self.groups.codes
        if timed:
            self.years = _years(frame)
            order = np.lexsort((self.years, codes))
            again = np.zeros(len(frame), dtype=bool)
            again[order[1:]] = (np.diff(codes[order]) == 0) & (np.diff(self.years[order]) == 0)
            refuse_rows(frame, "bin_start", again, "comes twice in one series (is --by missing?)")
        else:
            order = np.lexsort((self.counts, self.exposure, codes))
        self._order = order[self.exposure[order] > 0]
        self._sizes = np.bincount(codes[self._order], minlength=self.groups.count)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def rows(self, code: int) -> np.ndarray:
        """The positions of one group's bins."""
        return self._order[self._starts[code] :][: self._sizes[code]]

    def batches(self) -> Iterator[Batch]:
        """Every group once, even one that has no bins left."""
        for size in np.unique(self._sizes):
            alike = np.flatnonzero(self._sizes == size)
            for codes in np.array_split(alike, min(len(alike), 1 + len(alike) * size // _BATCH_CELLS)):
                rows = self._order[self._starts[codes, None] + np.arange(size)]
                yield Batch(codes, rows, self.counts[rows], self.exposure[rows])


def _years(frame: pd.DataFrame) -> np.ndarray:
    """`bin_start` as calendar years with fractions, from dates or from years."""
    if "bin_start" not in frame.columns:
        raise InputError(
            'there is no column "bin_start" with each bin\'s date or year. Pass --map bin_start=COLUMN.'
        )
    column = frame["bin_start"]
    if column.dtype.kind != "M" and pd.to_numeric(column, errors="coerce").notna().all():
        years = numbers(frame, "bin_start")
        refuse_rows(frame, "bin_start", (years < 1000) | (years > 3000), "is neither a date nor a year")
        return years
    if column.dtype.kind != "M":
        column = pd.to_datetime(column.astype(str).str[:19], errors="coerce", format="ISO8601")
    refuse_rows(frame, "bin_start", column.isna().to_numpy(), "is not a date such as 2025-03-01")
    when = column.dt
    days = when.dayofyear - 1 + (column - when.normalize()) / pd.Timedelta(days=1)
    return (when.year + days / (365 + when.is_leap_year)).to_numpy(dtype=float)
