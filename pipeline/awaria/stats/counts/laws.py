"""The Pólya law by its mean and its spread φ = 1/v, so that the variance is mean + φ·mean².

Spread 0 is the Poisson law, 1/k the Furry-Yule law and 1 the geometric. All arguments broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]


def at_least(k: ArrayLike, mean: ArrayLike, v: ArrayLike) -> Floats:
    """P(X ≥ k). A `v` that is NaN or infinite means the Poisson law."""
    k, mean, v = np.broadcast_arrays(*(np.asarray(given, dtype=float) for given in (k, mean, v)))
    whole, polya = np.maximum(np.ceil(k), 1), np.isfinite(v)
    v = np.where(polya, v, 1.0)
    tail = np.where(polya, special.betainc(whole, v, mean / (v + mean)), special.gammainc(whole, mean))
    return np.where(k > 0, tail, 1.0)


def cdf(x: ArrayLike, mean: ArrayLike, spread: ArrayLike) -> Floats:
    """P(X ≤ x) for whole x ≥ 0."""
    x, mean, spread = np.broadcast_arrays(x, mean, spread)
    result, polya = np.empty(x.shape), spread > 0
    result[~polya] = special.gammaincc(x[~polya] + 1, mean[~polya])
    result[polya] = special.betainc(1 / spread[polya], x[polya] + 1, 1 / (1 + spread[polya] * mean[polya]))
    return result


def log_pmf(x: Floats, mean: Floats, spread: Floats) -> Floats:
    polya = spread > 0
    v = 1 / np.where(polya, spread, 1.0)
    mixed = special.gammaln(x + v) - special.gammaln(v) - x * np.log(v) - (x + v) * np.log1p(mean / v)
    return special.xlogy(x, mean) - special.gammaln(x + 1) + np.where(polya, mixed, -mean)


def quantile(p: ArrayLike, mean: ArrayLike, spread: ArrayLike) -> Floats:
    """The least whole x with P(X ≤ x) ≥ p.

    Gallops outwards from the Wilson-Hilferty guess and then bisects: some ten times faster than SciPy's ppf.
    """
    shape = np.broadcast(p, mean, spread).shape
    p, mean, spread = (np.broadcast_to(given, shape).ravel() for given in (p, mean, spread))
    ninth = (1 / np.maximum(mean, 1e-9) + spread) / 9
    guess = np.floor(mean * np.maximum(1 - ninth + special.ndtri(p) * np.sqrt(ninth), 0) ** 3)
    below, above = np.full(p.shape, -1.0), np.full(p.shape, np.inf)
    todo, step = np.flatnonzero(np.isfinite(guess)), 1.0
    trial = guess[todo]
    while len(todo):
        enough = cdf(trial, mean[todo], spread[todo]) >= p[todo]
        above[todo[enough]], below[todo[~enough]] = trial[enough], trial[~enough]
        todo = todo[above[todo] - below[todo] > np.maximum(1, 1e-12 * below[todo])]
        middle = np.floor((below[todo] + above[todo]) / 2)
        trial = np.where(above[todo] <= guess[todo], np.maximum(above[todo] - step, middle), middle)
        trial = np.where(below[todo] >= guess[todo], np.minimum(below[todo] + step, middle), trial)
        step *= 2
    return np.where(np.isfinite(guess), above, np.nan).reshape(shape)
