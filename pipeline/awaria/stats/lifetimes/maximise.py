"""Newton's method on every group's likelihood at once. A group's path never depends on the others."""

from typing import NamedTuple

import numpy as np

from awaria.stats.lifetimes.family import Array, Family, Start
from awaria.stats.lifetimes.sample import Sample

_ROUNDS = 80
_LONGEST_STEP = 2.0
_LAST_STEP = 1e-4  # taken unchecked: the error left after it is about its square
_LEAST_DAMPING = 1e-4
_REACH = 1e-3  # of numerical derivatives, in standard errors
_FIRST_PROBE, _LAST_PROBE = 0.25, 1e-8


class Summit(NamedTuple):
    """Where each search ended. `covariance` is that of the family's steps from there."""

    parameters: Array
    loglik: Array
    covariance: Array
    found: Array


def maximise(family: Family, sample: Sample, start: Start) -> Summit:
    size, groups = start.parameters.shape
    free = size - start.held
    best, loglik = start.parameters.copy(), np.full(groups, -np.inf)
    covariance, found = np.zeros((groups, size, size)), np.zeros(groups, bool)
    step, damping = np.zeros((size, groups)), np.ones(groups)
    reach = np.tile(_REACH / np.sqrt(sample.failures), (size, 1))
    active = np.isfinite(best).all(axis=0).nonzero()[0]
    part = sample.take(active)

    for _ in range(_ROUNDS):
        if not len(active):
            break
        trial = family.moved(best[:, active], step[:, active] * damping[active])
        value, gradient, hessian = family.slopes(part, trial, reach[:, active])
        sound = np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
        better = sound & (value >= loglik[active] - 1e-9 * part.n)
        damping[active] = np.where(better, np.minimum(4 * damping[active], 1), damping[active] / 4)
        going = (damping[active] > _LEAST_DAMPING) & (better | np.isfinite(loglik[active]))

        moved, gradient, information = active[better], gradient[better, :free], -hessian[better, :free, :free]
        best[:, moved], loglik[moved] = trial[:, better], value[better]
        inverse, concave = _upright_inverse(information)
        newton = (inverse * gradient[:, None, :]).sum(axis=2)
        length, gain = abs(newton).max(axis=1), (newton * gradient).sum(axis=1) / 2
        step[:free, moved] = newton.T * (_LONGEST_STEP / np.maximum(length, _LONGEST_STEP))
        curvature = abs(np.diagonal(information, axis1=1, axis2=2))
        # Without the cap, rounding noise would pass for curvature, shorten the reach and so grow.
        reach[:free, moved] = _REACH / np.sqrt(curvature.T.clip(0.01, 100 * sample.failures[moved]))

        arrived = concave & (length < _LAST_STEP) & (gain < 1e-3)
        done = moved[arrived]
        best[:, done] = family.moved(best[:, done], step[:, done])
        loglik[done] += gain[arrived]
        covariance[done, :free, :free], found[done] = inverse[arrived], True
        # Long steps that gain nothing follow a ridge to the family's edge, where there is no maximum.
        going[better] &= ~arrived & (gain > 1e-7 * np.minimum(length, 1) ** 2)
        if not going.all():
            active, part = active[going], part.take(going.nonzero()[0])
    return Summit(best, loglik, covariance, found & np.isfinite(best).all(axis=0))


def maximise_over_corners(family: Family, sample: Sample, start: Array) -> Summit:
    """For a family whose scale ends its range, where Newton's method stalls.

    The likelihood then has a corner at every age in the data. The scale is probed both ways, ever more
    closely, and the shape maximised at each probe.
    """
    best = maximise(family, sample, Start(start, held=True))
    probe = np.where(best.found, _FIRST_PROBE, 0.0)
    peaked = np.zeros(len(sample), bool)
    for _ in range(_ROUNDS):
        if not len(active := (probe > _LAST_PROBE).nonzero()[0]):
            break
        both = np.tile(active, 2)
        steps = np.array([np.zeros(len(both)), np.r_[probe[active], -probe[active]]])
        tried = maximise(
            family, sample.take(both), Start(family.moved(best.parameters[:, both], steps), held=True)
        )
        gains = (np.where(tried.found, tried.loglik, -np.inf) - best.loglik[both]).reshape(2, -1)
        better = gains.max(axis=0) > 1e-10
        moved, won = active[better], (gains.argmax(axis=0) * len(active) + np.arange(len(active)))[better]
        best.parameters[:, moved], best.loglik[moved] = tried.parameters[:, won], tried.loglik[won]
        best.covariance[moved] = tried.covariance[won]
        peaked[active] |= (gains < -1e-6).all(axis=0)  # a level ridge has no best point
        probe[active[~better]] /= 4
    return best._replace(found=peaked & (probe <= _LAST_PROBE))


def _upright_inverse(information: Array) -> tuple[Array, Array]:
    """The inverse with every curvature taken as positive, so that steps climb; and whether all were."""
    curvatures, axes = np.linalg.eigh(information)
    least = 1e-13 * abs(curvatures).max(axis=1, keepdims=True) + 1e-100
    scaled = axes / np.maximum(abs(curvatures), least)[:, None, :]
    return (scaled[:, :, None, :] * axes[:, None, :, :]).sum(axis=3), (curvatures > least).all(axis=1)
