"""One family's estimates for every group, or the reason why there are none."""

from typing import NamedTuple

import numpy as np

from awaria.stats.lifetimes.family import Array, Family, Start
from awaria.stats.lifetimes.maximise import Summit, maximise, maximise_over_corners
from awaria.stats.lifetimes.sample import Sample

OK = "ok"


class Estimates(NamedTuple):
    """Parameters have a column for each group; all figures are NaN unless the status is `ok`."""

    status: Array
    parameters: Array
    loglik: Array
    covariance: Array  # of the family's steps
    held: Array  # whether the scale sits on the edge of the data, where the likelihood has a corner

    @property
    def ok(self) -> Array:
        return self.status == OK

    def take(self, groups: Array) -> "Estimates":
        status, parameters, *others = self
        return Estimates(status[groups], parameters[:, groups], *(column[groups] for column in others))


def by_likelihood(family: Family, sample: Sample, near: Array | None = None) -> Estimates:
    """Maximum likelihood. `near` is a guess that spares the search from the family's own starts."""
    result = _blank(family, sample)
    wanted = result.ok
    starts = family.starts(sample) if near is None or family.bounded else [Start(near)]
    reached, highest = np.full(len(sample), -np.inf), np.full(len(sample), -np.inf)
    stalled = result.parameters.copy()

    def keep(summit: Summit, held: bool) -> None:
        won, higher = summit.found & (summit.loglik > reached + 1e-7), summit.loglik > highest
        highest[higher], stalled[:, higher] = summit.loglik[higher], summit.parameters[:, higher]
        reached[won] = result.loglik[won] = summit.loglik[won]
        result.parameters[:, won] = summit.parameters[:, won]
        result.covariance[won], result.held[won] = summit.covariance[won], held

    for start in starts:
        own = start._replace(parameters=np.where(wanted, start.parameters, np.nan))
        if not family.bounded and sample.large.any():
            rough = maximise(family, sample.outline, Start(np.where(sample.large, own.parameters, np.nan)))
            own = Start(np.where(rough.found, rough.parameters, own.parameters))
        keep(maximise(family, sample, own), start.held)
    # A search that stalled above the likeliest corner shows that this corner is not the top.
    if family.bounded and (doubtful := highest > reached + 1e-6).any():
        keep(maximise_over_corners(family, sample, np.where(doubtful, stalled, np.nan)), held=True)
    missed = ~np.isfinite(reached) | (family.bounded & (highest > reached + 1e-3))
    return _without(result, wanted & missed, "no_maximum")


def by_moments(family: Family, sample: Sample) -> Estimates:
    """The textbook's way: moments of class midpoints, and total time over failures for the exponential."""
    result, parameters = _blank(family, sample), family.by_moments(sample)
    if parameters is None:
        return _without(result, result.ok, "no_textbook_method")
    result.parameters[:], result.loglik[:] = parameters, family.loglik(sample, parameters)
    if len(parameters) > 1:
        result.status[result.ok & ~sample.complete] = "needs_complete_data"
    return _without(result, result.ok & ~np.isfinite(parameters).all(axis=0), "no_spread")


def _blank(family: Family, sample: Sample) -> Estimates:
    size, groups = len(family.parameters), len(sample)
    status = np.full(groups, OK, dtype=object)
    if size > 1:  # one age that agrees with every row would be fitted best by a spike
        status[sample.outlived <= sample.first_failure(1)] = "no_spread"
    if size > 2:
        status[sample.exact.sizes + sample.between.sizes <= size] = "no_spread"
    status[(sample.oldest <= 0) | (sample.time_on_test <= 0)] = "no_spread"
    status[sample.failures < family.least_failures] = "too_few_failures"
    status[sample.failures == 0] = "no_failures"
    parameters, covariance = np.full((size, groups), np.nan), np.full((groups, size, size), np.nan)
    return Estimates(status, parameters, np.full(groups, np.nan), covariance, np.zeros(groups, bool))


def _without(result: Estimates, groups: Array, reason: str) -> Estimates:
    result.status[groups] = reason
    lost = ~result.ok
    result.parameters[:, lost] = result.loglik[lost] = result.covariance[lost] = np.nan
    return result
