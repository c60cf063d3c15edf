"""The gaps that a true law leaves once it has been fitted, simulated round by round.

With few failures, whole samples are drawn and refitted. With more, a refit is close to one linear step
and the gaps are close to normal, so they are drawn directly, at a cost that does not grow with n.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from awaria.stats.lifetimes.design import Design
from awaria.stats.lifetimes.estimate import Estimates, by_likelihood
from awaria.stats.lifetimes.family import Array, Family, log_difference
from awaria.stats.lifetimes.gaps import EDGE, POINT, Gaps, measure, rises
from awaria.stats.lifetimes.sample import Records, Sample

_REFIT_ROUNDS = (199, 300, 500)
_SHARED_REPLICATES = 2999
_NORMAL_ROUNDS = (0, 511, 2047, 8191)
_GRID = 32
_MOST_POINTS = 160
# A random walk's maximum falls short of the Brownian one by this many deviations of a step (Siegmund).
_OVERSHOOT = 0.5826

Refit = Callable[[Sample], Estimates]


def refitted(
    family: Family,
    p: Array,
    design: Design,
    ends: Array,
    refit: Refit,
    seed: list[int],
    rounds: tuple[int, ...] = _REFIT_ROUNDS,
) -> Iterator[Gaps]:
    """The parametric bootstrap. Samples without an estimate are left out, as the real one would be."""
    random = np.random.default_rng(seed)
    for replicates in rounds:
        sample = Sample.of(design.simulate(family, p, replicates, random), replicates, tidy=False)
        fit = refit(sample)
        if not len(kept := fit.ok.nonzero()[0]):
            return
        fitted = fit.parameters[:, kept]
        # Classes of exact times follow the fit; those of recorded cells stay where they are.
        own = (
            np.tile(ends, (len(kept), 1))
            if design.continuous
            else family.cdf(family.ppf(ends, p), fitted[:, :, None])
        )
        yield measure(family, sample.take(kept), fitted, own)


@lru_cache(maxsize=256)
def shared(family: Family, n: int, classes: int) -> Gaps:
    """The bootstrap for n complete, exact times from a pivotal family: the same whatever the parameters."""
    zero, p = np.zeros(1), np.ones(len(family.parameters))
    design = Design(zero, np.full(1, np.inf), zero, zero, np.array([n]), np.empty((2, 0)), grouped=False)
    ends = np.arange(1, classes) / classes
    return next(
        refitted(family, p, design, ends, lambda s: by_likelihood(family, s), [n], (_SHARED_REPLICATES,))
    )


def linearised(
    family: Family, p: Array, held: bool, design: Design, ends: Array, seen: Gaps
) -> Iterator[Gaps]:
    """The bootstrap's large-sample form (Durbin's process), under the group's own design.

    A sample's gap is a sum over its units. Refitting takes away the part of each unit's share that its
    score explains, and the covariance of what is left fixes the normal law of the whole.
    """
    unit = design.outcomes(family, p)
    chance = unit.count
    begin, end, entry = family.cdf(np.array([unit.lower, unit.upper, unit.entry]), p)
    entry = np.where(unit.entry > 0, entry, 0)
    grid = _grid(ends, begin[unit.failed], end[unit.failed], chance[unit.failed])

    shares = ((grid - begin[:, None]) / np.maximum(end - begin, EDGE)[:, None]).clip(0, 1)
    if entry.any():
        shares -= ((grid - entry[:, None]) / np.maximum(1 - entry, EDGE)[:, None]).clip(0)
    terms = np.column_stack([shares, _scores(family, p, held, unit)])
    terms = (terms - chance @ terms) * np.sqrt(chance)[:, None]
    moments, size = terms.T @ terms, len(grid)
    explained = moments[:size, size:] @ np.linalg.pinv(moments[size:, size:], 1e-12, hermitian=True)
    covariance = moments[:size, :size] - explained @ moments[size:, :size]
    factor = np.linalg.cholesky(covariance + np.eye(size) * (1e-8 * moments.diagonal()[:size].max() + 1e-30))

    spacing = rises(grid, 1)
    weights = ((spacing[1:] + spacing[:-1]) / (2 * grid * (1 - grid))).astype(np.float32)
    missed = _between_points(grid, begin, end, chance * unit.failed, design.count.sum()).astype(np.float32)
    at_ends = grid.searchsorted(ends - POINT).clip(max=size - 1)
    for first, last in pairwise(_NORMAL_ROUNDS):
        gaps = factor.astype(np.float32) @ _normals()[:size, first:last]
        ks = (abs(gaps) + missed[:, None]).max(axis=0)
        yield seen._replace(ks=ks, ad=weights @ gaps**2, at_ends=gaps[at_ends].T)


def _grid(ends: Array, begin: Array, end: Array, chance: Array) -> Array:
    """Values of F: dense at both ends of the failures, and on the ends of classes and of wide cells."""
    order = begin.argsort()
    shares = np.sin(np.linspace(0, np.pi / 2, _GRID + 1)[1:-1]) ** 2
    begin, end, passed = begin[order], end[order], chance[order].cumsum() / chance.sum()
    at = passed.searchsorted(shares)
    cells = np.array([begin[at], end[at]])
    wide = cells[1] - cells[0] > 0.25 * np.gradient(cells.mean(axis=0))
    # Failures may begin late and end early; the gap is a straight line beyond them, but A² still counts it.
    last, first = end.max(), begin[0]
    outer = [first * np.array([0.1, 0.5, 1]), last ** np.linspace(1, 0, 6, endpoint=False)]
    inner = np.interp(shares, passed - chance[order] / chance.sum() / 2, (begin + end) / 2)
    points = np.sort(np.concatenate([ends, inner, cells[:, wide].ravel(), *outer]))
    points = points[(points > POINT) & (points < 1 - POINT)]
    return points[rises(points, 1)[:-1] > POINT][:_MOST_POINTS]


def _between_points(grid: Array, begin: Array, end: Array, chance: Array, n: float) -> Array:
    """By how much the largest gap near each point exceeds the gap at the point, on average."""
    middle = grid.searchsorted((begin + end) / 2)
    bounds, lengths = np.r_[0, grid, 1], rises(grid, 1)
    inside = chance * (begin > bounds[middle] - POINT) * (end < bounds[middle + 1] + POINT)
    variance = np.bincount(middle, inside, len(lengths))
    # The real curve is itself a walk, in steps of one recorded cell or of one failure.
    step = np.bincount(middle, inside * (end - begin), len(lengths)) / lengths
    missed = (_OVERSHOOT * np.sqrt(variance) - np.sqrt(_OVERSHOOT**2 * step + 1 / (36 * n))).clip(0) * lengths
    return (missed[1:] + missed[:-1]) / (lengths[1:] + lengths[:-1])


def _scores(family: Family, p: Array, held: bool, unit: Records) -> Array:
    """The slope of each row's log-likelihood, along each step that the fit was free to take."""
    free = len(p) - held
    steps = 1e-4 * np.hstack([np.eye(len(p))[:, :free], -np.eye(len(p))[:, :free]])
    nearby = family.moved(p[:, None], steps)[:, :, None]
    values = np.empty((2 * free, len(unit.count)))
    exact = unit.upper - unit.lower <= 1e-3 * abs(family.ppf(np.array([0.1, 0.2]), p) @ [1, -1])
    between = unit.failed & ~exact
    values[:, exact] = family.logpdf((unit.lower[exact] + unit.upper[exact]) / 2, nearby)
    values[:, ~unit.failed] = family.logsf(unit.lower[~unit.failed], nearby)
    values[:, between] = log_difference(
        family.logsf(np.array([unit.lower, unit.upper])[:, None, between], nearby)
    )
    values[:, unit.entry > 0] -= family.logsf(unit.entry[unit.entry > 0], nearby)
    return np.nan_to_num(values[:free] - values[free:], posinf=0, neginf=0).T / 2e-4


@cache
def _normals() -> Array:
    return np.random.default_rng(0).standard_normal((_MOST_POINTS, _NORMAL_ROUNDS[-1]), dtype=np.float32)
