"""How one group was observed: when its units were watched, and how finely their failures were recorded.

Simulated lifetimes pass through the same design as the real ones did.
"""

import statistics
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.sample import Records

_MOST_STRATA = 96
_POOL_FAILURES = 320


@dataclass(frozen=True)
class Design:
    """Strata of units, watched from `entry` to `limit` and recorded in cells of `width` from `origin`."""

    entry: Array
    limit: Array
    width: Array
    origin: Array
    count: Array
    classes: Array  # lower and upper ends of fixed classes, if the table had any
    grouped: bool  # whether every failure is recorded by its class

    @classmethod
    def of(cls, records: Records, most_failures: float = np.inf) -> "Design":
        """From one group's rows. A group with over `most_failures` is scaled down to that many."""
        classes = stated_classes(records)
        records = records.take(records.count > 0)
        failed, followed = records.failed, records.time - records.entry
        # A rounded time lies in a cell about a multiple of its step. An interval that is neither that
        # nor a class is taken to come from inspections at its own spacing.
        inspected = failed & (records.resolution == 0) & (classes.shape[1] == 0)
        spacing = np.where(inspected, records.upper - records.lower.clip(0), 0)
        width = np.where(records.resolution > 0, records.resolution, spacing)
        origin = np.where(spacing > 0, records.upper, width / 2)

        n = round(records.count.sum() * min(1, most_failures / records.count[failed].sum()))
        strata = min(n, _MOST_STRATA)
        order = np.lexsort((origin, records.entry, followed, width, failed))
        passed = records.count[order].cumsum()
        picked = order[passed.searchsorted((np.arange(strata) + 0.5) * passed[-1] / strata)]
        limit = records.entry[picked] + _follow_up(records, followed, picked)
        if (spacing > 0).any():  # survivors were inspected too, although their rows do not show when
            peers = picked[failed[picked]] if failed[picked].any() else order[-1:]
            borrowed = np.where(failed[picked], picked, peers[(_evenly(strata) * len(peers)).astype(int)])
            width, origin = width[borrowed], np.where(failed[picked], origin[picked], limit)
        else:
            width, origin = width[picked], origin[picked]
        lines = np.array([records.entry[picked], limit, width, origin])
        order = np.lexsort(lines)
        lines, count = lines[:, order], np.diff(np.arange(strata + 1) * n // strata)[order]
        first = np.concatenate([[True], (lines[:, 1:] != lines[:, :-1]).any(axis=0)]).nonzero()[0]
        entry, limit, width, origin = lines[:, first]
        grouped = bool(classes.size) and not (records.lower == records.upper).any() and not width.any()
        return cls(entry, limit, width, origin, np.add.reduceat(count, first), classes, grouped)

    @property
    def continuous(self) -> bool:
        return not (self.classes.size or self.width.any())

    @property
    def is_plain(self) -> bool:
        """Whether every unit is watched from new until it fails, and all are rounded alike or not at all."""
        is_whole = len(self.count) == 1 and not self.entry[0] and self.limit[0] == np.inf
        return is_whole and not self.classes.size and self.width[0] == self.step

    @cached_property
    def step(self) -> float:
        """The usual step to which failures were rounded, or 0."""
        return statistics.median(self.width[self.origin == self.width / 2].tolist() or [0])

    def window(self, family: Family, p: Array) -> tuple[Array, Array]:
        """F at each stratum's entry and at its limit."""
        begin, end = family.cdf(np.array([self.entry, self.limit]), p)
        return np.where(self.entry > 0, np.minimum(begin, 1 - 1e-12), 0), np.maximum(
            end, begin * (self.entry > 0)
        )

    def failure_quantiles(self, family: Family, p: Array, shares: Array) -> Array:
        """The values of F below which these shares of the observed failures are expected."""
        begin, end = self.window(family, p)
        knots = np.concatenate([begin, end])
        knots.sort()
        expected = (knots[:, None].clip(begin, end) - begin) @ (self.count / (1 - begin))
        return np.interp(shares * expected[-1], expected, knots)

    def simulate(self, family: Family, p: Array, replicates: int, random: np.random.Generator) -> Records:
        """Whole samples from the fitted law, a group each."""
        begin, end = self.window(family, p)
        strata = len(self.count)
        failing = random.binomial(self.count, ((end - begin) / (1 - begin)).clip(0, 1), (replicates, strata))
        group, stratum = np.divmod(np.arange(failing.size).repeat(failing.ravel()), strata)
        times = family.ppf(random.uniform(begin[stratum], end[stratum]), p)
        left, its_stratum = (self.count - failing).nonzero()
        survivors = self._survivors(left, its_stratum, (self.count - failing)[left, its_stratum])
        records = _joined(self._failures(group, stratum, times, np.ones(len(times))), survivors)
        return records.take(records.group.argsort(kind="stable"))

    def outcomes(self, family: Family, p: Array) -> Records:
        """What may be recorded of one unit: rows spread over the possibilities, `count` their chances."""
        begin, end = self.window(family, p)
        share = self.count / self.count.sum()
        failing = share * ((end - begin) / (1 - begin)).clip(0, 1)
        points = np.ceil(failing / failing.sum() * _POOL_FAILURES - 1e-6).astype(int)
        stratum = np.arange(len(points)).repeat(points)
        place = np.arange(len(stratum)) - (points.cumsum() - points)[stratum] + _evenly(len(points))[stratum]
        times = family.ppf(begin[stratum] + (end - begin)[stratum] * place / points[stratum], p)
        left = (share > failing).nonzero()[0]
        return _joined(
            self._failures(np.zeros_like(stratum), stratum, times, (failing / points)[stratum]),
            self._survivors(np.zeros_like(left), left, (share - failing)[left]),
        )

    def _failures(self, group: Array, stratum: Array, times: Array, count: Array) -> Records:
        width, origin, entry = self.width[stratum], self.origin[stratum], self.entry[stratum]
        cell = origin + np.floor((times - origin) / width) * width
        lower, upper = np.where(width > 0, [cell, cell + width], times)
        if self.classes.size:
            at = self.classes[1].searchsorted(times).clip(max=self.classes.shape[1] - 1)
            begins, ends = self.classes[:, at]
            # A grouped table would have gone on in classes like its last.
            beyond = np.ceil((times - ends) / (ends - begins)).clip(0) * (ends - begins) * self.grouped
            begins, ends = np.where(beyond > 0, [begins + beyond, ends + beyond], [begins, ends])
            lower, upper = np.where((begins < times) & (times <= ends), [begins, ends], [lower, upper])
        lower = np.where(entry > 0, np.maximum(lower, entry), lower)
        return Records(group, lower, np.minimum(upper, self.limit.max()), entry, count, width)

    def _survivors(self, group: Array, stratum: Array, count: Array) -> Records:
        never = np.full(len(stratum), np.inf)
        return Records(group, self.limit[stratum], never, self.entry[stratum], count, self.width[stratum])


def product_limit(time: Array, event: Array, count: Array, entry: Array | None = None) -> tuple[Array, Array]:
    """The times of events, and Kaplan-Meier's R just after each; for one group among thousands."""
    times, at = np.unique(time[event], return_inverse=True)

    def from_then_on(ages: Array) -> Array:
        return np.bincount(times.searchsorted(ages, "right"), count, len(times) + 1)[:0:-1].cumsum()[::-1]

    events = np.bincount(at, count[event], len(times))
    at_risk = from_then_on(time) - (0 if entry is None else from_then_on(entry))
    return times, np.cumprod(1 - events / np.maximum(at_risk, events))


def _follow_up(records: Records, followed: Array, picked: Array) -> Array:
    """How long each picked unit was to be watched. For a failed one, drawn from the survivors' law."""
    failed = records.failed
    if failed.all():
        return np.full(len(picked), np.inf)
    ends, still = product_limit(followed, ~failed, records.count)
    chance = np.append(1, still)[ends.searchsorted(followed[picked] * (1 - 1e-12))] * _evenly(len(picked))
    return np.where(failed[picked], np.append(ends, np.inf)[(-still).searchsorted(-chance)], followed[picked])


def stated_classes(records: Records) -> Array:
    """The table's classes, empty ones too; none if intervals overlap each other or an exact failure."""
    stated = records.failed & (records.lower < records.upper) & (records.resolution == 0)
    if not stated.any():
        return np.empty((2, 0))
    classes = np.unique([records.lower[stated].clip(0), records.upper[stated]], axis=1)
    exact = records.lower[records.lower == records.upper]
    within = classes[0].searchsorted(exact) > classes[1].searchsorted(exact, "right")
    if within.any() or (classes[0, 1:] < classes[1, :-1] * (1 - 1e-9)).any():
        return np.empty((2, 0))
    if (records.failed & ~stated).any():
        return classes
    ends = np.union1d(0, classes)  # ages that no class covers are classes in which nothing failed
    ends = ends[np.r_[True, np.diff(ends) > 1e-9 * ends[1:]]]
    return np.array([ends[:-1], ends[1:]])


@cache
def _evenly(size: int) -> Array:
    """Numbers between 0 and 1 of which every run is well spread: the golden-ratio sequence."""
    return (0.5 + np.arange(size) * (np.sqrt(5) - 1) / 2) % 1


def _joined(first: Records, second: Records) -> Records:
    return Records(*map(np.concatenate, zip(first, second, strict=True)))
