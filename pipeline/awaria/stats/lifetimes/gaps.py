"""How far the data lie from a fitted law, for many samples at once.

On the scale u = F(t) a true law is uniform. A failure known only to an interval, or a survivor's failure
to come, is spread evenly over its stretch of u. The gap is the share failed by u, less the share expected
of units that entered when these did. For complete data that is the classical empirical F minus fitted F,
and for grouped data the same at the class ends.
"""

from typing import NamedTuple

import numpy as np

from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.sample import Rows, Sample

TESTS = ("ks", "chi2", "sign", "ad")
EDGE = 1e-12  # F is kept this far from 0 and 1
POINT = 1e-8  # a shorter stretch of u is a point


class Gaps(NamedTuple):
    """For each sample: D·√n, A², and at the class ends the gap times √n and the share expected to fail."""

    ks: Array
    ad: Array
    at_ends: Array
    expected: Array
    failed_share: Array

    def chi2(self, pools: Array) -> Array:
        """`pools` picks the class ends that remain after pooling. The last class is open."""
        surplus = rises(self.at_ends[:, pools].T, 0)
        return (surplus**2 / rises(self.expected[:, pools].T, 1)).sum(axis=0)

    def signs(self) -> tuple[Array, Array]:
        return (self.at_ends > 1e-7).sum(axis=1), (self.at_ends < -1e-7).sum(axis=1)

    def misfit(self, pools: Array) -> Array:
        """A line for each of the `TESTS`, greater where the fit is worse.

        Under censoring the gaps shrink with the share that failed. Dividing that out leaves statistics that
        depend less on the parameters, which keeps the bootstrap true to its level in small samples.
        """
        plus, minus = self.signs()
        return np.array(
            [
                self.ks / np.sqrt(self.failed_share),
                self.chi2(pools),
                abs(plus - minus),
                self.ad / self.failed_share,
            ]
        )


def rises(values: Array, last: float) -> Array:
    """The steps from 0 through the lines of `values` to `last`."""
    steps = np.empty((len(values) + 1, *values.shape[1:]), values.dtype)
    steps[:-1], steps[-1] = values, last
    steps[1:] -= values
    return steps


def measure(family: Family, sample: Sample, p: Array, ends: Array) -> Gaps:
    """`ends` are values of F, a line for each sample."""

    def uniform(rows: Rows) -> Array:
        return family.cdf(rows.times, rows.spread(p)).clip(EDGE, 1 - EDGE) if rows else rows.times

    entries = uniform(sample.entered)[0]
    stretches = [
        (sample.between, *uniform(sample.between), 1),
        (sample.working, uniform(sample.working)[0], None, 1),
        (sample.entered, entries, None, -1),
    ]
    # Knots, each with the jump in the gap there and the change in its slope.
    exact = uniform(sample.exact)[0]
    if family.bounded:  # the failure that fixed the end of the range sits on it, which would make A² infinite
        margin = sample.exact.spread(0.3 / sample.n)
        exact = exact.clip(margin, 1 - margin)
    knots: list[tuple[Rows, Array, Array | float, Array | float]] = [
        (sample.exact, exact, sample.exact.weight, 0.0)
    ]
    for rows, begin, end, sign in stretches:
        length = (1 if end is None else end) - begin
        slope = np.where(length > POINT, sign * rows.weight / length, 0)
        knots.append((rows, begin, np.where(length > POINT, 0, sign * rows.weight), slope))
        if end is not None:
            knots.append((rows, end, 0.0, -slope))

    used = np.full(len(sample), ends.shape[1] + 1)
    width = (used + sum(rows.sizes for rows, *_ in knots)).max() + 1
    table = np.zeros((3, len(sample), width))
    table[0], table[0, :, 0], table[0, :, 1 : ends.shape[1] + 1] = (
        1 - EDGE,
        EDGE / 2,
        ends.clip(EDGE, 1 - EDGE),
    )
    watched = sample.failures + sample.working.units
    from_new = watched - sample.entered.units
    table[2, :, 0] = -from_new
    for rows, *columns in knots:
        if rows:
            cells = rows.spread(np.arange(len(sample)) * width + used - rows.starts) + np.arange(len(rows))
            for line, column in zip(table.reshape(3, -1), columns, strict=True):
                line[cells] = column
            used += rows.sizes
    order = table[0].argsort(axis=1) + np.arange(len(sample))[:, None] * width
    u, jumps, bends = table.reshape(3, -1).take(order, axis=1)

    root = np.sqrt(watched)[:, None]
    jumps, slopes, lengths = jumps / root, bends.cumsum(axis=1)[:, :-1] / root, np.diff(u)
    after = jumps.cumsum(axis=1)
    after[:, 1:] += (slopes * lengths).cumsum(axis=1)
    # At tied knots only the values before the first and after the last belong to the curve.
    ks = (np.maximum(abs(after[:, :-1]), abs(after - jumps)[:, 1:]) * (lengths > 0)).max(axis=1)
    at_0, at_1 = after[:, :-1] - slopes * u[:, :-1], after[:, :-1] + slopes * (1 - u[:, :-1])
    ad = (
        at_0**2 * np.log1p(lengths / u[:, :-1])
        + at_1**2 * np.log1p(lengths / (1 - u[:, 1:]))
        - slopes**2 * lengths
    )

    unsorted = np.empty(order.size)
    unsorted[order] = after
    expected = from_new[:, None] * ends
    if rows := sample.entered:
        expected += (
            np.array([rows.total((rows.spread(end) - entries).clip(0) / (1 - entries)) for end in ends.T])
            .reshape(ends.T.shape)
            .T
        )
    at_ends = unsorted.reshape(order.shape)[:, 1 : ends.shape[1] + 1]
    return Gaps(ks, ad.sum(axis=1), at_ends, expected / watched[:, None], sample.failures / watched)
