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
    failed_logs = logs[failed].sum()

    def loss(point: Floats) -> tuple[float, Floats]:
        """Of the logarithms of the shape, of the failures due over those seen, and of the variance."""
        shape, level, v = np.exp(point * [1, 1, -1])
        shares = special.softmax(shape * logs)
        whole = shape * logs.max() - np.log(shares.max())  # logsumexp, which would double the time
        mean, due = shares @ logs, total * level * sums(asset, shares)
        lost, own = np.log1p(due / v), (v + failures) / (v + due)
        gammas = counts[1] @ (special.gammaln(v + counts[0]) - special.gammaln(v))
        height = total * (point.sum() - whole) + shape * failed_logs + gammas - (v + failures) @ lost
        pull = level * (own[asset] * shares) @ (logs - mean)
        by_shape = total + shape * (failed_logs - total * (mean + pull))
        by_v = counts[1] @ (special.digamma(v + counts[0]) - special.digamma(v)) - total / v
        by_v += (own * due / v - lost).sum()
        return -height, np.array([-by_shape, own @ due - total, v * by_v])

    def fit(shapes: Floats) -> scipy.optimize.OptimizeResult:
        # Always from a middling variance: near its least the loss is level, and a search would stay there.
        start, bounds = [np.clip(0, *shapes), 0, -1], [shapes, (-30, 30), _VARIANCES]
        return scipy.optimize.minimize(
            loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"ftol": 1e-12}
        )

    best = fit(_SHAPES)
    below, above = (fit(np.full(2, best.x[0] + step)) for step in (-_STEP, _STEP))
    curvature = (below.fun - 2 * best.fun + above.fun) / _STEP**2
    shape, level, variance = np.exp(best.x).tolist()
    log_scale = (special.logsumexp(shape * logs) - np.log(total * level)) / shape
    return RunLaw(shape, max(curvature, 0.1) ** -0.5, middle * float(np.exp(log_scale)), variance)
