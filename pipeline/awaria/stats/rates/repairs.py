"""Whether the risk changes with the time since the last repair.

Each run is measured in the failures that the other terms expect of it, so that long sections and idle months
pass for nothing. Runs then follow a Weibull law, times a gamma factor for each asset.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, Flags, sums

_SHAPES = np.log([0.1, 20])
_VARIANCES = (np.log(1e-4), np.log(20))
_STEP = 0.03


@dataclass(frozen=True)
class RunLaw:
    shape: float
    error: float
    """The standard error of the shape's logarithm."""
    scale: float
    own_variance: float


def fit_runs(lengths: Floats, failed: Flags, asset: Codes) -> RunLaw:
    """`lengths` are positive, and some runs ended in a failure."""
    asset = np.unique(asset, return_inverse=True)[1]
    middle = float(np.median(lengths))
    logs, failures = np.log(lengths / middle), sums(asset, failed.astype(float))
    total, counts = failures.sum(), np.unique(failures, return_counts=True)

    def profile(log_shape: float) -> scipy.optimize.OptimizeResult:
        shape = np.exp(log_shape)
        spent = sums(asset, np.exp(shape * logs))

        def loss(point: Floats) -> tuple[float, Floats]:
            level, v = np.exp(point[0]), np.exp(-point[1])
            due = level * spent
            lost, own = np.log1p(due / v), (v + failures) / (v + due)
            gammas = counts[1] @ (special.gammaln(v + counts[0]) - special.gammaln(v))
            height = total * (point[0] + point[1] + log_shape) + gammas - (v + failures) @ lost
            by_v = counts[1] @ (special.digamma(v + counts[0]) - special.digamma(v)) - total / v
            by_v += (own * due / v - lost).sum()
            return -height - shape * logs[failed].sum(), np.array([own @ due - total, v * by_v])

        start = [np.log(total / spent.sum()), -1]
        bounds = [(start[0] - 30, start[0] + 30), _VARIANCES]
        return scipy.optimize.minimize(
            loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"ftol": 1e-12}
        )

    found = scipy.optimize.minimize_scalar(lambda x: profile(x).fun, bounds=_SHAPES, options={"xatol": 1e-3})
    below, best, above = (profile(found.x + step) for step in (-_STEP, 0, _STEP))
    curvature = (below.fun - 2 * best.fun + above.fun) / _STEP**2
    shape = float(np.exp(found.x))
    return RunLaw(
        shape,
        max(curvature, 0.1) ** -0.5,
        middle * float(np.exp(-best.x[0] / shape)),
        float(np.exp(best.x[1])),
    )
