"""Poisson regression in which each asset has a gamma factor of its own, and each coefficient a normal prior.

The assets' factors are integrated out, so the errors allow for failures that cluster in assets.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, sums

_STEPS = 40
# What a step of Newton's method may still gain in log-likelihood. Near the top, the curvature is not found
# again.
_NEAR, _CLOSE_ENOUGH = 1.0, 1e-4


@dataclass(frozen=True)
class Regression:
    coefficients: Floats
    covariance: Floats
    """Of the first coefficients only: as many as were asked for."""


def regress(
    design: sparse.csr_array,
    counts: Floats,
    exposure: Floats,
    asset: Codes,
    own_variance: Floats,
    prior_sd: Floats,
    start: Floats,
    wanted: int,
) -> Regression:
    """`asset` numbers each row's asset from 0, and `own_variance` is the variance of each asset's factor."""
    precision, failures = prior_sd**-2.0, sums(asset, counts)
    variance = np.maximum(own_variance, 1e-9)
    by_asset = sparse.csr_array((np.ones(len(asset)), (asset, np.arange(len(asset)))))
    transposed = sparse.csr_array(design.T)
    seen = transposed @ counts

    def evaluate(coefficients: Floats) -> tuple[float, Floats]:
        due = exposure * np.exp(np.minimum(design @ coefficients, 50))
        lost = (failures + 1 / variance) @ np.log1p(variance * sums(asset, due))
        return seen @ coefficients - lost - precision @ coefficients**2 / 2, due

    coefficients, gain = start, np.inf
    height, due = evaluate(coefficients)
    for _ in range(_STEPS):
        damping = 1 + variance * sums(asset, due)
        own = (1 + variance * failures) / damping
        if gain > _NEAR:
            weighted = _scaled(design, due)
            information = transposed @ _scaled(weighted, own[asset]) + sparse.diags_array(precision)
            if own_variance.any():
                totals = by_asset @ weighted
                information -= totals.T @ _scaled(totals, variance * own / damping)
            solver = splu(sparse.csc_array(information), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
        score = seen - transposed @ (due * own[asset]) - precision * coefficients
        step = solver.solve(score)
        gain = score @ step
        while (trial := evaluate(coefficients + step))[0] < height and np.abs(step).max() > 1e-9:
            step /= 2
        coefficients, (height, due) = coefficients + step, trial
        if gain < _CLOSE_ENOUGH:
            break
    return Regression(coefficients, solver.solve(np.eye(len(start), wanted))[:wanted])


def _scaled(matrix: sparse.csr_array, rows: Floats) -> sparse.csr_array:
    data = matrix.data * np.repeat(rows, np.diff(matrix.indptr))
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
