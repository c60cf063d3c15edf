"""95% limits on a family's parameters and on the lives that follow from them.

With many failures they are normal limits in the family's own steps, in which the likelihood is nearly
quadratic and no parameter can leave its range. Where the data say little they are likelihood-ratio
limits: the least and the greatest value on the contour that lies a set drop below the summit. The contour
is traced once, along rays, and serves every figure.
"""

import numpy as np
from scipy import special

from awaria.stats.lifetimes.estimate import Estimates
from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.sample import Sample, batches

LIVES = ("mean", "median", "b10")
_FEW_FAILURES = 40
_VAGUE = 0.2  # a standard error, relative to its parameter, above which the likelihood is too skewed
_RAYS, _RAYS_IN_SPACE = 24, 160
_POINTS_A_RAY = 8
_FURTHEST = 1e3  # in standard errors; a contour that is not met by then is open
_CHI2 = float(special.chdtri(1, 0.05))


def figures(family: Family, p: Array) -> Array:
    """The parameters, then the `LIVES`."""
    return np.array([*p, family.mean(p), family.ppf(np.array(0.5), p), family.ppf(np.array(0.1), p)])


def limits(family: Family, sample: Sample, fit: Estimates) -> Array:
    """The low and the high limit of each of the `figures`, NaN where there is none."""
    drop = _drop(family, sample)
    result = _normal_limits(family, fit, np.sqrt(2 * drop))
    # A family's second step is a shift; the others stretch a parameter.
    vague = (fit.covariance.diagonal(axis1=1, axis2=2)[:, ::2] > _VAGUE**2).any(axis=1)
    estimate = figures(family, fit.parameters)
    folded = ((result[0] > estimate) | (result[1] < estimate)).any(axis=0)
    traced = fit.ok & ((sample.failures < _FEW_FAILURES) | vague | folded | family.bounded)
    if traced.any():
        at = traced.nonzero()[0]
        result[:, :, at] = _ratio_limits(family, sample, fit, at, drop[at])
    return np.where(np.isfinite(result), result, np.nan)


def _drop(family: Family, sample: Sample) -> Array:
    """Half of χ², widened for small samples in Bartlett's manner.

    His factor is 1 + 1/(6r) for an exponential and about 1 + 1.7/r for two parameters and complete data.
    Under heavy censoring a second parameter costs less, hence the share that failed.
    """
    failures = sample.failures
    cost = 1 / 6 if len(family.parameters) == 1 else 1.0 + 0.9 * failures / sample.n
    return _CHI2 / 2 * (1 + cost / failures)


def _normal_limits(family: Family, fit: Estimates, z: Array) -> Array:
    """Each figure where it is most extreme on the ellipse that lies z standard errors out."""
    p = fit.parameters
    nudges = 1e-5 * np.eye(len(p))[:, :, None]
    slopes = np.array(
        [figures(family, family.moved(p, x)) - figures(family, family.moved(p, -x)) for x in nudges]
    )
    slopes /= abs(slopes).max(axis=0)
    towards = (fit.covariance.transpose(1, 2, 0)[:, :, None] * slopes).sum(axis=1)
    steps = towards * z / np.sqrt((towards * slopes).sum(axis=0))
    ends = [figures(family, family.moved(p[:, None], way)) for way in (-steps, steps)]
    return np.array([end.diagonal().T for end in ends])


def _ratio_limits(family: Family, sample: Sample, fit: Estimates, at: Array, drop: Array) -> Array:
    size, held = len(fit.parameters), fit.held[at]
    covariance, top = fit.covariance[at], fit.parameters[:, at, None]
    rays = _rays(size, _RAYS_IN_SPACE if size > 2 else _RAYS)
    drops = np.tile(drop[:, None], rays.shape[1])
    if held.any():  # at a corner twice the drop is χ² on two degrees of freedom, not one
        covariance[held, 1, 1] = sample.failures[at][held] ** -2.0
        drops[held] *= 1 + abs(rays[1]) * (special.chdtri(2, 0.05) / _CHI2 - 1)
    axes = np.linalg.cholesky(covariance)

    def steps(directions: Array) -> Array:
        return (axes[:, :, :, None] * directions).sum(axis=2).transpose(1, 0, 2)

    radius, met = _radii(family, sample, fit, at, steps(rays), drops)
    if size == 2 and not family.bounded:  # a smooth contour can be filled in between its rays
        rays, radius = _rays(size, _RAYS * _POINTS_A_RAY), _filled_in(radius)
        met = (met & np.roll(met, -1, axis=1)).repeat(_POINTS_A_RAY, axis=1)
    values = figures(family, family.moved(top, steps(rays) * radius))
    ends = np.array([np.fmin.reduce(values, axis=2), np.fmax.reduce(values, axis=2)])
    # An extreme that lies where the contour is open is no limit.
    return np.where(((values == ends[..., None]) & met).any(axis=3), ends, np.nan)


def _rays(size: int, count: int) -> Array:
    """Directions spread evenly over a line, a circle or a sphere (Fibonacci's lattice)."""
    if size == 1:
        return np.array([[1.0, -1.0]])
    turns = np.arange(count)
    angles = turns * np.pi * (2 / count if size == 2 else 3 - np.sqrt(5))
    circle = np.array([np.cos(angles), np.sin(angles)]).round(15)
    height = (2 * turns + 1) / count - 1
    return circle if size == 2 else np.vstack([circle * np.sqrt(1 - height**2), height])


def _filled_in(radius: Array) -> Array:
    """Cubic interpolation of the logarithm, round the circle."""
    x = np.arange(_POINTS_A_RAY) / _POINTS_A_RAY
    weights = (
        -x * (x - 1) * (x - 2) / 6,
        (x * x - 1) * (x - 2) / 2,
        -x * (x + 1) * (x - 2) / 2,
        x * (x * x - 1) / 6,
    )
    logs = np.log(radius)[:, :, None]
    return np.exp(sum(np.roll(logs, 1 - i, axis=1) * w for i, w in enumerate(weights))).reshape(
        len(radius), -1
    )


def _radii(
    family: Family, sample: Sample, fit: Estimates, at: Array, steps: Array, drops: Array
) -> tuple[Array, Array]:
    """How far along each ray the likelihood has fallen by its drop, and whether it ever does.

    Secant steps, kept within a bracket.
    """
    group, steps = at.repeat(drops.shape[1]), steps.reshape(len(steps), -1)
    wanted = np.sqrt(2 * drops.ravel())
    radius, inside, outside = wanted.copy(), np.zeros(len(group)), np.full(len(group), np.inf)
    before, depth_before = np.zeros(len(group)), np.zeros(len(group))
    active, closed = np.arange(len(group)), np.zeros(len(group), bool)
    for _ in range(40):
        own, r = group[active], radius[active]
        loglik = _loglik(family, sample, own, family.moved(fit.parameters[:, own], steps[:, active] * r))
        depth = np.sqrt(2 * np.maximum(fit.loglik[own] - loglik, 0))  # near enough a straight line in r
        within = depth < wanted[active]
        inside[active[within]], outside[active[~within]] = r[within], r[~within]
        low, high = inside[active], outside[active]
        secant = r + (wanted[active] - depth) * (r - before[active]) / (depth - depth_before[active])
        trusted = (secant >= low) & (secant <= np.minimum(high, 4 * r)) & np.isfinite(depth_before[active])
        halfway = np.where(np.isinf(high), 4 * r, np.where(low > 0, (low + high) / 2, high / 8))
        before[active], depth_before[active] = r, depth
        met = trusted & (abs(depth - wanted[active]) < 0.01)
        cornered = ~met & ((high - low < 1e-3 * r) | (r < 1e-3) | (r > _FURTHEST))
        closed[active] |= met | (depth >= wanted[active]) | (family.bounded & ~within)
        radius[active] = np.where(cornered, low, np.where(trusted, secant, halfway))
        if not len(active := active[~met & ~cornered]):
            break
    return radius.reshape(drops.shape), closed.reshape(drops.shape)


def _loglik(family: Family, sample: Sample, groups: Array, p: Array) -> Array:
    """Of the listed groups, each at its own parameters, without holding many copies of the data at once."""
    rows = (sample.exact.sizes + sample.between.sizes + sample.working.sizes)[groups]
    return np.concatenate([family.loglik(sample.take(groups[part]), p[:, part]) for part in batches(rows)])
