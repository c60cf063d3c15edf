"""Rounded times, which are intervals: when they are declared, and when the values give them away."""

import numpy as np

from awaria.stats.lifetimes.choice import aic
from awaria.stats.lifetimes.estimate import by_likelihood
from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.sample import Records, Rows, Sample

_FEWEST_ONES = 6
_CLEARLY = 4  # in AIC


def rounded(records: Records, resolution: Array, groups: int) -> Records:
    """Each exact failure as the interval that rounds to it; `resolution` is 0 for a row that is truly exact.

    No interval begins before the unit was watched, or ends after the whole group stopped being watched.
    An exact 0, where most densities vanish or explode, is taken as shorter than any other failure.
    """
    group, time, failed = records.group, records.lower, records.failed
    exact = (time == records.upper) & (records.count > 0)
    if not (exact & ((resolution > 0) | (time == 0))).any():
        return records
    rows = Rows.of(time[None], records.count, group, groups, tidy=False)
    stopped = rows.reduce(np.where(failed, 0, time), np.maximum)
    stopped[(stopped < rows.reduce(time, np.maximum)) | (stopped == 0)] = np.inf
    shortest = rows.reduce(np.where(exact & (time > 0), time, np.inf), np.minimum)
    lower = np.maximum(time - resolution / 2, records.entry)
    upper = np.minimum(time + resolution / 2, stopped[group])
    upper = np.where((upper == 0) & (shortest[group] < np.inf), shortest[group], upper)
    return records._replace(
        lower=np.where(exact, lower, time),
        upper=np.where(exact, upper, records.upper),
        resolution=np.where(exact | ~failed, resolution, 0),
    )


def rounded_up(records: Records, steps: Array, families: list[Family]) -> Array:
    """For each group, whether its times were rounded up to its step, and not to the nearest one.

    A law that begins slowly gives no zeros either way, so the families must fit clearly better for it.
    """
    upward = _lacks_zeros(records, steps)
    if len(suspects := upward.nonzero()[0]):
        readings = as_classes(records, steps * upward), rounded(records, steps[records.group], len(steps))
        up, nearest = (
            np.fmin.reduce([aic(by_likelihood(family, sample)) for family in families])
            for sample in (Sample.of(each, len(steps)).take(suspects) for each in readings)
        )
        upward[suspects] = up < nearest - _CLEARLY
    return upward


def _lacks_zeros(records: Records, steps: Array) -> Array:
    """Whether a group has about as many ones as a constant rate would bring, and no zero.

    Rounding to the nearest step would then give half as many zeros as ones.
    """
    groups, group, failed = len(steps), records.group, records.count * records.failed

    def total(values: Array) -> Array:
        return np.bincount(group, values, groups)

    in_steps = records.lower / steps[group]
    whole = (records.lower == records.upper) & (abs(in_steps - np.rint(in_steps)) < 1e-3) & (in_steps > 0.5)
    units = total(records.count)
    ones_due = units * total(failed) / total(records.count * in_steps)
    ones = total(failed * (in_steps < 1.5))
    is_plain = (total(failed * ~whole) == 0) & (total(records.entry) == 0) & (steps > 0)
    enough = ones_due >= np.maximum(_FEWEST_ONES, 0.4 * np.sqrt(units))
    return is_plain & enough & (ones >= ones_due - 2.5 * np.sqrt(ones_due))


def as_classes(records: Records, steps: Array) -> Records:
    """Each failure as the step that ends at its time, in the groups whose step is not 0."""
    step = steps[records.group]
    place = np.rint(records.upper / np.where(step > 0, step, 1))
    changed = records.failed & (step > 0)
    return records._replace(
        lower=np.where(changed, (place - 1) * step, records.lower),
        upper=np.where(changed, place * step, records.upper),
        resolution=np.where(step > 0, 0, records.resolution),
    )


def evident_steps(sample: Sample) -> Array:
    """The step that all of a group's failure times are multiples of, if a tie or a 0 suggests one; else 0.

    This is Euclid's algorithm on the distances between neighbouring times, so it works in any unit.
    """
    suspect = ((sample.exact.units > sample.exact.sizes) | (sample.first_failure(1) == 0)).nonzero()[0]
    steps = np.zeros(len(sample))
    if not len(suspect):
        return steps
    rows = sample.exact.take(suspect)
    times = rows.times[0]
    distances = np.diff(times, prepend=0)
    distances[rows.starts] = times[rows.starts]
    finest = 1e-7 * rows.reduce(times, np.maximum)
    step = rows.reduce(np.where(distances > rows.spread(finest) / 1e5, distances, np.inf), np.minimum)
    for _ in range(25):
        each = rows.spread(step)
        left = abs(distances - np.rint(distances / each) * each)
        smaller = rows.reduce(np.where(left > 1e-4 * each, left, np.inf), np.minimum)
        if not (refine := (smaller < step) & (step > finest)).any():
            break
        step = np.where(refine, smaller, step)
    last = rows.reduce(times, np.maximum)
    steps[suspect] = np.where((step > finest) & (step < np.inf), last / np.rint(last / step), 0)
    return steps


def matters(sample: Sample, steps: Array) -> Array:
    """Whether rounding must be allowed for in the estimates, and not only in the tests.

    It must with a 0, and in a large sample where the variance that it adds (step²/12) would move the
    estimated spread by a fifth of its standard error.
    """
    shift = steps**2 / (24 * sample.moments()[1] ** 2) * np.sqrt(2 * sample.failures)
    coarse = (sample.failures >= 100) & (sample.exact.sizes > 2) & (shift > 0.2)
    return (sample.first_failure(1) == 0) | coarse
