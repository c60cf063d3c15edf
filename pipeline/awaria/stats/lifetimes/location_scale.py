"""Families that are one standard law, shifted and stretched in time or in its logarithm.

A step (a, b) turns the standard variable z into (1 + a)·z + b. Without late entry the likelihood is
concave in such steps, and its derivatives follow from the law's own.
"""

from abc import abstractmethod

import numpy as np

from awaria.stats.lifetimes.family import Array, Family, Slopes, Start, log_difference, positive
from awaria.stats.lifetimes.sample import Rows, Sample

Terms = tuple[Array, Array, Array]


class LocationScale(Family):
    """Shape and scale, with z = shape · log(t / scale), unless `standard`, `time` and `moved` differ."""

    parameters: tuple[str, ...] = ("shape", "scale")
    pivotal = True

    @abstractmethod
    def density_terms(self, z: Array) -> Terms:
        """The standard law's log density, with its first and second derivative."""

    @abstractmethod
    def standard_logsf(self, z: Array) -> Array: ...

    @abstractmethod
    def standard_ppf(self, q: Array) -> Array: ...

    def survival_terms(self, z: Array) -> Terms:
        value = self.standard_logsf(z)
        density, slope, _ = self.density_terms(z)
        hazard = np.exp(density - value)
        return value, -hazard, -hazard * (slope + hazard)

    def standard(self, t: Array, p: Array) -> Array:
        return p[0] * np.log(np.maximum(t, 0) / p[1])

    def log_stretch(self, t: Array, p: Array) -> Array:
        """log dz/dt."""
        return np.log(p[0] / t)

    def time(self, z: Array, p: Array) -> Array:
        return p[1] * np.exp(z / p[0])

    def moved(self, p: Array, step: Array) -> Array:
        shape = p[0] * positive(1 + step[0])
        return np.array([shape, p[1] * np.exp(-step[1] / shape)])

    def starts(self, sample: Sample) -> list[Start]:
        mean, sd = sample.moments(logs=True)
        return [Start(np.array([1 / sd, np.exp(mean)]))]

    def logpdf(self, t: Array, p: Array) -> Array:
        return self.density_terms(self.standard(t, p))[0] + self.log_stretch(t, p)

    def logsf(self, t: Array, p: Array) -> Array:
        return self.standard_logsf(self.standard(t, p))

    def ppf(self, q: Array, p: Array) -> Array:
        return self.time(self.standard_ppf(q), p)

    def slopes(self, sample: Sample, p: Array, reach: Array) -> Slopes:
        sums = np.zeros((6, len(sample)))
        sums[0] = sample.log_widths
        if rows := sample.exact:
            each = rows.spread(p)
            z = self.standard(rows.times[0], each)
            value, first, second = self.density_terms(z)
            sums += _sums(rows, z, (value + self.log_stretch(rows.times[0], each), first, second))
            sums[1] += rows.units
            sums[3] -= rows.units
        for rows, sign in ((sample.working, 1), (sample.entered, -1)):
            if rows:
                z = self.standard(rows.times[0], rows.spread(p))
                sums += sign * _sums(rows, z, self.survival_terms(z))
        if rows := sample.between:
            sums += self._interval_sums(rows, self.standard(rows.times, rows.spread(p)))
        return Slopes(sums[0], sums[1:3].T, sums[[3, 4, 4, 5]].T.reshape(-1, 2, 2))

    def _interval_sums(self, rows: Rows, z: Array) -> Array:
        value = log_difference(self.standard_logsf(z))
        density, slope, _ = self.density_terms(z)
        # Each end pulls by its density over the interval's probability; an end outside the law does not.
        pull = np.exp(density - value)
        inside = pull > 0
        pull, bend, z = (np.where(inside, x, 0) for x in (pull, pull * slope, z))
        a, b, aa, ab, bb = (x[1] - x[0] for x in (pull * z, pull, bend * z * z, bend * z, bend))
        return np.array([rows.total(x) for x in (value, a, b, aa - a * a, ab - a * b, bb - b * b)])


def _sums(rows: Rows, z: Array, terms: Terms) -> Array:
    """The value, the derivatives in a and b, and the second derivatives in aa, ab and bb."""
    value, first, second = (term * rows.weight for term in terms)
    mixed = second * z
    return np.array([rows.reduce(x) for x in (value, first * z, first, mixed * z, mixed, second)])
