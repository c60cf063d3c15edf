"""What a lifetime family must give, and the likelihood that follows from it."""

from abc import ABC, abstractmethod
from itertools import combinations
from typing import NamedTuple

import numpy as np

from awaria.stats.lifetimes.sample import Sample

Array = np.ndarray


class Start(NamedTuple):
    """Where a search begins; NaN for a group that needs none from here. `held` fixes the scale."""

    parameters: Array
    held: bool = False


class Slopes(NamedTuple):
    """A log-likelihood with its first and second derivatives in the family's steps, a group on each line."""

    value: Array
    gradient: Array
    hessian: Array


class Family(ABC):
    """One family's formulas. `p` has a line for each of `parameters`, and broadcasts against `t`.

    Censoring, late entry, limits and tests are all derived from these.
    """

    name: str
    parameters: tuple[str, ...]
    # Whether the hazard falls when the shape is below 1 and rises when it is above.
    shape_tells_phase = False
    # Whether the scale is an end of the range of lifetimes.
    bounded = False
    # Whether tests on complete data have a null distribution that depends on n alone.
    pivotal = False
    least_failures = 2

    @abstractmethod
    def logpdf(self, t: Array, p: Array) -> Array: ...

    @abstractmethod
    def logsf(self, t: Array, p: Array) -> Array:
        """log R(t), which must keep its digits where R is close to 1."""

    @abstractmethod
    def ppf(self, q: Array, p: Array) -> Array: ...

    @abstractmethod
    def mean(self, p: Array) -> Array: ...

    @abstractmethod
    def starts(self, sample: Sample) -> list[Start]: ...

    @abstractmethod
    def moved(self, p: Array, step: Array) -> Array:
        """The parameters one `step` away, or NaN if that leaves the family.

        Steps have no unit, and a step of 1 is a large change, whatever the data. So no search depends on
        the unit of time. The more nearly concave the likelihood is in them, the better.
        """

    def by_moments(self, sample: Sample) -> Array | None:
        """The textbook's estimate from complete data, if it has one."""
        return None

    @property
    def has_textbook_method(self) -> bool:
        return type(self).by_moments is not Family.by_moments

    def cdf(self, t: Array, p: Array) -> Array:
        return -np.expm1(self.logsf(t, p))

    def loglik(self, sample: Sample, p: Array) -> Array:
        total = sample.log_widths.copy()
        if rows := sample.exact:
            total += rows.total(self.logpdf(rows.times[0], rows.spread(p)))
        if rows := sample.between:
            total += rows.total(log_difference(self.logsf(rows.times, rows.spread(p))))
        for rows, sign in ((sample.working, 1), (sample.entered, -1)):
            if rows:
                total += sign * rows.total(self.logsf(rows.times[0], rows.spread(p)))
        return total

    def slopes(self, sample: Sample, p: Array, reach: Array) -> Slopes:
        """By central differences over `reach`, which is shaped like `p`."""
        size = len(p)
        axes = np.eye(size)[:, :, None] * reach
        value = self.loglik(sample, p)
        gradient, hessian = np.empty((len(sample), size)), np.empty((len(sample), size, size))

        def both_ways(step: Array) -> tuple[Array, Array]:
            ahead, behind = (self.loglik(sample, self.moved(p, way)) for way in (step, -step))
            return (ahead - behind) / 2, ahead + behind - 2 * value

        bends = []
        for i in range(size):
            rise, bend = both_ways(axes[i])
            gradient[:, i], hessian[:, i, i] = rise / reach[i], bend / reach[i] ** 2
            bends.append(bend)
        for i, j in combinations(range(size), 2):
            twist = both_ways(axes[i] + axes[j])[1] - bends[i] - bends[j]
            hessian[:, i, j] = hessian[:, j, i] = twist / (2 * reach[i] * reach[j])
        return Slopes(value, gradient, hessian)


def log_difference(logs: Array) -> Array:
    """log(a − b) from the two lines log a and log b."""
    return logs[0] + np.log(-np.expm1(logs[1] - logs[0]))


def positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
