"""The lifetimes of many groups, laid out so that a likelihood is a few passes over flat arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

# An interval this narrow beside its own time and the group's spread is its density times its width to
# about one part in a million, and a difference of two probabilities would only lose digits.
_NARROW = 0.005
_OUTLINE_ROWS = 2000
_BATCH_ROWS = 50_000  # enough to hide Python's overhead, and few enough to stay in the processor's cache


def batches(sizes: np.ndarray) -> list[slice]:
    """Runs of neighbouring groups, given their numbers of rows, to be worked on together."""
    firsts = np.unique((sizes.cumsum() - sizes) // _BATCH_ROWS, return_index=True)[1].tolist()
    return [slice(first, end) for first, end in pairwise([*firsts, len(sizes)])]


class Records(NamedTuple):
    """`count` units watched from the age `entry`, which failed between `lower` and `upper`.

    Equal ends are an exact failure, and an infinite `upper` is a unit still working. `resolution` is the
    step to which the row's time was rounded; a rounded failure is already an interval here.
    """

    group: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    entry: np.ndarray
    count: np.ndarray  # type: ignore[assignment]  # hides tuple.count
    resolution: np.ndarray

    def take(self, rows: np.ndarray | slice) -> "Records":
        return Records(*(column[rows] for column in self))

    @property
    def failed(self) -> np.ndarray:
        return self.upper < np.inf

    @property
    def time(self) -> np.ndarray:
        """One time for each row: the middle of its interval, or the age at which it was still working."""
        return np.where(self.failed, (np.maximum(self.lower, 0) + self.upper) / 2, self.lower)


class Rows:
    """Weighted times of one kind, group after group. `times` has one line, or two for intervals."""

    def __init__(self, times: np.ndarray, weight: np.ndarray, sizes: np.ndarray) -> None:
        self.times, self.weight, self.sizes = times, weight, sizes
        self.starts = sizes.cumsum() - sizes
        self._filled = sizes.nonzero()[0]

    @classmethod
    def of(cls, times: np.ndarray, weight: np.ndarray, group: np.ndarray, groups: int, tidy: bool) -> "Rows":
        """With `tidy`, sorted and with ties merged, so that no sum depends on the order of the rows."""
        if tidy and len(weight):
            order = times[0].argsort() if len(times) == 1 else np.lexsort(times[::-1])
            order = order[group[order].astype(np.min_scalar_type(groups)).argsort(kind="stable")]
            times, weight = times.take(order, axis=1), weight[order]
            new = np.r_[True, (group[1:] != group[:-1]) | (times[:, 1:] != times[:, :-1]).any(axis=0)]
            if not new.all():
                first = new.nonzero()[0]
                times, weight, group = times[:, first], np.add.reduceat(weight, first), group[first]
        return cls(times, weight, np.bincount(group, minlength=groups))

    def __len__(self) -> int:
        return len(self.weight)

    def spread(self, per_group: np.ndarray) -> np.ndarray:
        """Each group's figures beside its rows. Those of a lone group are left to broadcast."""
        return per_group if len(self.sizes) == 1 else per_group.repeat(self.sizes, axis=-1)

    def reduce(self, values: np.ndarray, how: np.ufunc = np.add, empty: float = 0.0) -> np.ndarray:
        """One figure for each group, from one for each row."""
        result = np.full(len(self.sizes), empty)
        if len(self):
            result[self._filled] = how.reduceat(values, self.starts[self._filled])
        return result

    def total(self, values: np.ndarray) -> np.ndarray:
        return self.reduce(values * self.weight)

    @cached_property
    def units(self) -> np.ndarray:
        return self.reduce(self.weight)

    def take(self, groups: np.ndarray) -> "Rows":
        sizes = self.sizes[groups]
        if not len(self):
            return Rows(self.times, self.weight, sizes)
        rows = (self.starts[groups] - sizes.cumsum() + sizes).repeat(sizes) + np.arange(sizes.sum())
        return Rows(self.times.take(rows, axis=1), self.weight[rows], sizes)

    def outline(self) -> "Rows":
        """Runs of neighbouring rows as one each, at their mean time. A small group stays as it is."""
        if not len(self):
            return self
        run = np.maximum(self.sizes // _OUTLINE_ROWS, 1)
        first = ((np.arange(len(self)) - self.spread(self.starts)) % self.spread(run) == 0).nonzero()[0]
        weight = np.add.reduceat(self.weight, first)
        times = np.add.reduceat(self.times * self.weight, first, axis=1) / weight
        return Rows(times, weight, -(-self.sizes // run))


@dataclass(frozen=True)
class Sample:
    """Exact failures, failures known to an interval, survivors, and late entries."""

    exact: Rows
    between: Rows
    working: Rows
    entered: Rows
    n: np.ndarray
    log_widths: np.ndarray  # of the narrow intervals that are kept among the exact failures
    outlived: np.ndarray  # the greatest age that a unit reached while it was watched

    @classmethod
    def of(cls, records: Records, groups: int, *, tidy: bool = True) -> "Sample":
        """`records` must be in the order of their groups, which are numbered from 0."""
        group, lower, upper, entry, count, _ = records

        def rows(wanted: np.ndarray, *ends: np.ndarray) -> Rows:
            at = (wanted & (count > 0)).nonzero()[0]
            return Rows.of(np.array([end[at] for end in ends]), count[at], group[at], groups, tidy)

        failed, time, log_widths = records.failed, lower, np.zeros(groups)
        between = failed & (lower < upper)
        every = Rows.of(lower[None], count, group, groups, tidy=False)
        if between.any():
            time = records.time
            span = every.reduce(np.where(failed, time, 0), np.maximum)
            span -= every.reduce(np.where(failed, time, np.inf), np.minimum)
            narrow = upper - lower < _NARROW * np.minimum(time, every.spread(span) / 10)
            widths = rows(between & narrow, upper - lower)
            log_widths = widths.total(np.log(widths.times[0]))
            between &= ~narrow
        watched = failed | (lower > entry)
        return cls(
            exact=rows(failed & ~between, time),
            between=rows(between, lower, upper),
            working=rows(watched & ~failed, lower),
            entered=rows(watched & (entry > 0), entry),
            n=np.bincount(group, count, groups),
            log_widths=log_widths,
            outlived=every.reduce(np.where((lower > entry) & (count > 0), lower, 0), np.maximum),
        )

    def __len__(self) -> int:
        return len(self.n)

    def take(self, groups: np.ndarray) -> "Sample":
        """The given groups, in the given order; one may be taken many times."""
        if len(groups) == len(self) and (groups == np.arange(len(self))).all():
            return self
        kinds = (self.exact, self.between, self.working, self.entered)
        exact, between, working, entered = (rows.take(groups) for rows in kinds)
        figures = (self.n, self.log_widths, self.outlived)
        return Sample(exact, between, working, entered, *(figure[groups] for figure in figures))

    @property
    def large(self) -> np.ndarray:
        """Whether a search saves time by first climbing the group's `outline`."""
        return self.exact.sizes + self.between.sizes + self.working.sizes > 10 * _OUTLINE_ROWS

    @cached_property
    def outline(self) -> "Sample":
        kinds = ("exact", "between", "working", "entered")
        return replace(self, **{kind: getattr(self, kind).outline() for kind in kinds})

    @cached_property
    def failures(self) -> np.ndarray:
        return self.exact.units + self.between.units

    @property
    def complete(self) -> np.ndarray:
        """Whether every unit was watched from new until it failed."""
        return (self.working.sizes == 0) & (self.entered.sizes == 0)

    @cached_property
    def midpoints(self) -> list[tuple[Rows, np.ndarray]]:
        middle = self.between.times.clip(0).mean(axis=0)
        return [
            (self.exact, self.exact.times[0]),
            (self.between, middle),
            (self.working, self.working.times[0]),
        ]

    @cached_property
    def time_on_test(self) -> np.ndarray:
        return sum((rows.total(t) for rows, t in self.midpoints), -self.entered.total(self.entered.times[0]))

    def moments(self, *, logs: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Mean and deviation (divisor n) of all times, or of their logarithms, classes at their middles."""
        parts = [(rows, np.log(t) if logs else t) for rows, t in self.midpoints]
        n = self.failures + self.working.units
        mean = sum(rows.total(x) for rows, x in parts) / n
        return mean, np.sqrt(sum(rows.total((x - rows.spread(mean)) ** 2) for rows, x in parts) / n)

    def first_failure(self, end: int) -> np.ndarray:
        """The least lower (`end` 0) or upper (`end` 1) end among the failures."""
        return self._extreme(end, np.minimum, np.inf)

    def last_failure(self, end: int) -> np.ndarray:
        return self._extreme(end, np.maximum, 0.0)

    def _extreme(self, end: int, how: np.ufunc, empty: float) -> np.ndarray:
        exact = self.exact.reduce(self.exact.times[0], how, empty)
        return how(exact, self.between.reduce(self.between.times[end], how, empty))

    @cached_property
    def oldest(self) -> np.ndarray:
        """The greatest age that some unit is known to have reached."""
        return np.maximum(self.last_failure(0), self.working.reduce(self.working.times[0], np.maximum))
