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
_FINE = 0.01  # of F in one recorded cell
_GRID = 32
_MOST_POINTS = 160
_SHARES = np.sin(np.linspace(0, np.pi / 2, _GRID + 1)[1:-1]) ** 2
_BEFORE, _BEYOND = np.array([0.1, 0.5, 1]), np.linspace(1, 0, 6, endpoint=False)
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
    p, design, ends = _standard(family, n, classes)
    return next(
        refitted(family, p, design, ends, lambda s: by_likelihood(family, s), [n], (_SHARED_REPLICATES,))
    )


def _standard(family: Family, n: int, classes: int) -> tuple[Array, Design, Array]:
    zero = np.zeros(1)
    design = Design(zero, np.full(1, np.inf), zero, zero, np.array([n]), np.empty((2, 0)), grouped=False)
    return np.ones(len(family.parameters)), design, np.arange(1, classes) / classes


def linearised(
    family: Family, p: Array, held: bool, design: Design, ends: Array, seen: Gaps
) -> Iterator[Gaps]:
    """The bootstrap's large-sample form, under the group's own design.

    Complete times from a pivotal family all have the same process. Fine rounding changes only what is missed
    between its points.
    """
    n, process = design.count.sum(), None
    if family.pivotal and not family.bounded and design.is_plain:
        alike = _standard_process(family, len(ends) + 1)
        lengths = rises(alike.grid, 1)
        middles = family.ppf(lengths.cumsum() - lengths / 2, p)
        cells = family.cdf(middles + design.step / 2, p) - family.cdf(middles - design.step / 2, p)
        if cells.max() <= _FINE:
            process, seen = alike, seen._replace(expected=alike.ends[None])
            missed = _missed(lengths, lengths, cells, n)
    if process is None:
        unit = design.outcomes(family, p)
        process = _Process(family, p, held, unit, ends)
        missed = _between_points(process.grid, process.begin, process.end, unit.count * unit.failed, n)
    for sizes, ad, at_ends in process.rounds():
        yield seen._replace(ks=(sizes + missed[:, None]).max(axis=0), ad=ad, at_ends=at_ends)


@lru_cache(maxsize=64)
def _standard_process(family: Family, classes: int) -> "_Process":
    p, design, ends = _standard(family, 1, classes)
    return _Process(family, p, False, design.outcomes(family, p), ends)


class _Process:
    """Durbin's process: the gap at a grid of points.

    A sample's gap is a sum over its units. Refitting takes away the part of each unit's share that its
    score explains, and the covariance of what is left fixes the normal law of the whole.
    """

    def __init__(self, family: Family, p: Array, held: bool, unit: Records, ends: Array) -> None:
        chance, failed = unit.count, unit.failed
        begin, end, entry = family.cdf(np.array([unit.lower, unit.upper, unit.entry]), p)
        entry = np.where(unit.entry > 0, entry, 0)
        grid = _grid(ends, begin[failed], end[failed], chance[failed])

        size, scores = len(grid), _scores(family, p, held, unit)
        terms = np.empty((size + len(scores), len(chance)))
        terms[:size], terms[size:] = _passed(grid, begin, end), scores
        if entry.any():
            terms[:size] -= _passed(grid, entry, 1)
        terms -= (terms @ chance)[:, None]
        terms *= np.sqrt(chance)
        moments = terms @ terms.T
        covariance, whole = moments[:size, :size], moments.diagonal().copy()
        # One score at a time; one that those before it explain adds nothing.
        for at in range(size, len(moments)):
            if moments[at, at] > 1e-12 * whole[size:].max():
                moments -= moments[at, :, None] * (moments[at] / moments[at, at])
        covariance.flat[:: size + 1] += 1e-8 * whole[:size].max() + 1e-30
        self.grid, self.ends, self.begin, self.end = grid, ends, begin, end
        self._factor = np.linalg.cholesky(covariance).astype(np.float32)
        self._drawn: dict[int, tuple[Array, Array, Array]] = {}

    def rounds(self) -> Iterator[tuple[Array, Array, Array]]:
        """Of each round's paths: the size of the gap at each point, A², and the gaps at the class ends."""
        grid = self.grid
        for first, last in pairwise(_NORMAL_ROUNDS):
            if first not in self._drawn:
                spacing, gaps = rises(grid, 1), self._factor @ _normals()[: len(grid), first:last]
                weights = ((spacing[1:] + spacing[:-1]) / (2 * grid * (1 - grid))).astype(np.float32)
                at_ends = grid.searchsorted(self.ends - POINT).clip(max=len(grid) - 1)
                self._drawn[first] = abs(gaps), weights @ gaps**2, gaps[at_ends].T
            yield self._drawn[first]


def _passed(grid: Array, begin: Array, end: Array | float) -> Array:
    """The share of each stretch that lies below each point of the grid."""
    shares = grid[:, None] - begin
    shares /= np.maximum(end - begin, EDGE)
    return shares.clip(0, 1, out=shares)


def _grid(ends: Array, begin: Array, end: Array, chance: Array) -> Array:
    """Values of F: dense at both ends of the failures, and on the ends of classes and of wide cells."""
    order = begin.argsort()
    begin, end, passed = begin[order], end[order], chance[order].cumsum() / chance.sum()
    at = passed.searchsorted(_SHARES)
    cells = np.array([begin[at], end[at]])
    middles = (cells[0] + cells[1]) / 2
    apart = np.concatenate(
        [middles[1:2] - middles[0], (middles[2:] - middles[:-2]) / 2, middles[-1:] - middles[-2]]
    )
    wide = cells[1] - cells[0] > 0.25 * apart
    # Failures may begin late and end early; the gap is a straight line beyond them, but A² still counts it.
    outer = [begin[0] * _BEFORE, end.max() ** _BEYOND]
    inner = np.interp(_SHARES, passed - chance[order] / chance.sum() / 2, (begin + end) / 2)
    points = np.sort(np.concatenate([ends, inner, cells[:, wide].ravel(), *outer]))
    points = points[(points > POINT) & (points < 1 - POINT)]
    return points[rises(points, 1)[:-1] > POINT][:_MOST_POINTS]


def _between_points(grid: Array, begin: Array, end: Array, chance: Array, n: float) -> Array:
    """`_missed`, from the cells in which a unit may be recorded."""
    middle = grid.searchsorted((begin + end) / 2)
    bounds, lengths = np.concatenate([[0], grid, [1]]), rises(grid, 1)
    inside = chance * (begin > bounds[middle] - POINT) * (end < bounds[middle + 1] + POINT)
    step = np.bincount(middle, inside * (end - begin), len(lengths)) / lengths
    return _missed(lengths, np.bincount(middle, inside, len(lengths)), step, n)


def _missed(lengths: Array, variance: Array, step: Array, n: float) -> Array:
    """By how much the largest gap near each point exceeds the gap at the point, on average."""
    # The real curve is itself a walk, in steps of one recorded cell or of one failure.
    missed = (_OVERSHOOT * np.sqrt(variance) - np.sqrt(_OVERSHOOT**2 * step + 1 / (36 * n))).clip(0) * lengths
    return ((missed[1:] + missed[:-1]) / (lengths[1:] + lengths[:-1])).astype(np.float32)


def _scores(family: Family, p: Array, held: bool, unit: Records) -> Array:
    """The slope of each row's log-likelihood: a line for each step that the fit was free to take."""
    free, axes = len(p) - held, np.eye(len(p))
    steps = 1e-4 * np.concatenate([axes[:free], -axes[:free]]).T
    nearby = family.moved(p[:, None], steps)[:, :, None]
    values, failed = np.empty((2 * free, len(unit.count))), unit.failed
    low, high = family.ppf(np.array([0.1, 0.2]), p)
    exact = unit.upper - unit.lower <= 1e-3 * abs(high - low)
    if exact.any():
        values[:, exact] = family.logpdf((unit.lower[exact] + unit.upper[exact]) / 2, nearby)
    if not failed.all():
        values[:, ~failed] = family.logsf(unit.lower[~failed], nearby)
    if (between := failed & ~exact).any():
        ends = np.array([unit.lower[between], unit.upper[between]])
        values[:, between] = log_difference(family.logsf(ends[:, None], nearby))
    if (late := unit.entry > 0).any():
        values[:, late] -= family.logsf(unit.entry[late], nearby)
    slopes = (values[:free] - values[free:]) / 2e-4
    return np.where(np.isfinite(slopes), slopes, 0)


@cache
def _normals() -> Array:
    return np.random.default_rng(0).standard_normal((_MOST_POINTS, _NORMAL_ROUNDS[-1]), dtype=np.float32)
