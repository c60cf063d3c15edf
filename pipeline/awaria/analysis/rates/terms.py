"""The terms that tell one asset from another of its class: age, length and the columns named.

Each stratum has one regression. It also holds the level of each site and of each step of time, so that
neither passes for an effect of age.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse, special

from awaria.analysis.rates.fleet import Fleet
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.regression import Regression, regress
from awaria.stats.rates.sums import Codes, Flags, divided, sums

AGE, LENGTH, PERIOD = "age", "length", "period"
Term = str | int
"""One of those three, or a column by its place among those named."""

# The log rate is a line in log age, plus a curve that bends at these ages.
_KNOTS = np.log([0.2, 1, 3, 7, 12, 20, 30, 40, 50, 60, 75, 100])
# Standard deviations of the priors, on the log of the rate.
_SLOPE, _BEND, _UNKNOWN_AGE, _LENGTH_POWER, _LEVEL = 1.0, 0.25, 0.3, 0.2, 0.7
_SITE, _STEP, _DRIFT_A_YEAR = 0.6, 0.3, 0.1
_CLASSES_DIFFER_BY, _FLEET_SLOPE = 0.6, 0.5
_FEWEST_FAILURES = 3


def indicators(codes: Codes, count: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), codes, np.arange(len(codes) + 1)), (len(codes), count))


def _column(values: Floats) -> sparse.csr_array:
    return sparse.csr_array(values.astype(float)[:, None])


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats
    """Of the coefficients of the terms."""
    failures: float
    """Those that the regression saw."""


class Design:
    """One stratum's pieces, past and future, as the rows of its regression."""

    def __init__(self, fleet: Fleet, rows: Codes, exposure: Floats, levels: list[Codes]) -> None:
        pieces, self.fleet, self.rows = fleet.pieces, fleet, rows
        self.exposure = exposure[rows]
        self.observed = self.exposure * fleet.is_past[rows]
        self.age, spell, step = pieces.age[rows], pieces.spell[rows], pieces.step[rows]
        self.tells_age = fleet.spells["tells_age"].to_numpy()[spell]
        self.cells, self.cell = np.unique(pieces.cell[rows], return_inverse=True)

        blocks: dict[Term, tuple[sparse.csr_array, list[float]]] = {}
        if (self.tells_age & (self.age > 0) & (self.observed > 0)).any():
            blocks[AGE] = self._age_columns(), [_SLOPE, *[_BEND] * len(_KNOTS), _UNKNOWN_AGE]
        if (is_section := fleet.spells["is_section"].to_numpy()[spell] & self.tells_age).any():
            logs = np.log(fleet.spells["quantity"].to_numpy(float)[spell])
            blocks[LENGTH] = _column(is_section * (logs - self.mean(logs, is_section))), [_LENGTH_POWER]
        for place, level in enumerate(levels):
            if len(np.unique(level[spell][self.tells_age])) > 1:
                known = sparse.diags_array(self.tells_age.astype(float))
                blocks[place] = (
                    known @ indicators(level[spell], level.max() + 1),
                    [_LEVEL] * (level.max() + 1),
                )
        self.has_terms = bool(blocks)
        middles = (fleet.time.steps[1:] + fleet.time.steps[:-1]) / 2
        drift = _column(middles[step] - self.mean(middles[step]))
        steps = sparse.hstack([drift, indicators(step, len(middles))])
        blocks[PERIOD] = steps, [_DRIFT_A_YEAR, *[_STEP] * len(middles)]

        ends = np.cumsum([len(priors) for _, priors in blocks.values()])
        self.places = {
            name: slice(end - len(blocks[name][1]), end) for name, end in zip(blocks, ends, strict=True)
        }
        self.width = int(ends[-1])
        rest = [_column(np.ones(len(rows))), indicators(self.cell, len(self.cells))]
        self.matrix = sparse.csr_array(
            sparse.hstack([*(block for block, _ in blocks.values()), *rest], "csr")
        )
        self.prior_sd = np.r_[*(priors for _, priors in blocks.values()), 10, [_SITE] * len(self.cells)]

    def mean(self, values: Floats, among: Flags | bool = True) -> float:
        """Over the observed exposure."""
        return float(divided(np.sum(values * self.observed, where=among), np.sum(self.observed, where=among)))

    def _age_columns(self) -> sparse.csr_array:
        known = self.age > 0
        logs = np.log(np.where(known, self.age, 1))
        place = np.interp(logs, _KNOTS, np.arange(len(_KNOTS)))
        below = np.minimum(place.astype(np.int64), len(_KNOTS) - 2)
        values = [logs - self.mean(logs, known), 1 - place + below, place - below]
        table = np.column_stack([*(known * value for value in values), self.tells_age & ~known])
        columns = np.column_stack([0 * below, below + 1, below + 2, 0 * below + len(_KNOTS) + 1])
        return sparse.csr_array(
            (table.ravel(), columns.ravel(), np.arange(0, table.size + 1, 4)), (len(logs), len(_KNOTS) + 2)
        )

    @cached_property
    def _is_followed(self) -> Flags:
        """Whether each of its cells' failures can be set against the very asset that failed."""
        return (self.fleet.named_share[self.cells] > 0) & self.has_terms

    def fit(self, counts: "Counts", until: int, variance: float, left_out: Flags, start: Fit | None) -> Fit:
        """From the steps before `until`.

        A cell whose failures name no assets is one asset of its mean age.
        """
        pieces = self.fleet.pieces
        step, asset = pieces.step[self.rows], pieces.asset[self.rows]
        seen, followed = (step < until) & (self.exposure > 0), self._is_followed[self.cell]
        single = np.flatnonzero(seen & followed & self.tells_age & (asset >= 0) & ~left_out[asset])
        pooled = np.flatnonzero(seen & ~followed)
        keys, key = np.unique(self.cell[pooled] * until + step[pooled], return_inverse=True)
        totals = sums(key, self.exposure[pooled])
        means = sparse.csr_array((self.exposure[pooled] / totals[key], (key, pooled)), (len(keys), len(step)))
        failures = np.r_[
            counts.by_piece[self.rows[single]], counts.by_cell[self.cells[keys // until], keys % until]
        ]
        if failures.sum() < _FEWEST_FAILURES:
            return Fit(
                np.zeros(len(self.prior_sd)), np.diag(self.prior_sd[: self.width] ** 2), failures.sum()
            )
        exposure = np.r_[self.exposure[single], totals]
        assets, owner = np.unique(asset[single], return_inverse=True)
        found: Regression = regress(
            sparse.csr_array(sparse.vstack([self.matrix[single], means @ self.matrix], "csr")),
            failures,
            exposure * failures.sum() / exposure.sum(),
            np.r_[owner, len(assets) + np.arange(len(keys))],
            np.r_[np.full(len(assets), variance), np.zeros(len(keys))],
            self.prior_sd,
            start.coefficients if start else np.zeros(len(self.prior_sd)),
            self.width,
        )
        return Fit(found.coefficients, found.covariance, failures.sum())

    def toward_flat(self, fit: Fit) -> Fit:
        """Scale age and length by the chance that they matter at all, from even odds (Savage-Dickey)."""
        scale, doubt = np.ones(len(fit.coefficients)), np.zeros(fit.covariance.shape)
        for place in (self.places[term] for term in (AGE, LENGTH) if term in self.places):
            effect, covariance = fit.coefficients[place], fit.covariance[place, place]
            narrowing = np.linalg.slogdet(covariance)[1] - 2 * np.log(self.prior_sd[place]).sum()
            chance = special.expit((effect @ np.linalg.solve(covariance, effect) + narrowing) / 2)
            scale[place] = chance
            doubt[place, place] = chance * (1 - chance) * (covariance + np.outer(effect, effect))
        kept = np.outer(scale[: self.width], scale[: self.width])
        return Fit(fit.coefficients * scale, fit.covariance * kept + doubt, fit.failures)

    def factor(self, fit: Fit, term: Term) -> Floats:
        """For each row, with a mean of 1. A row that the term says nothing of has that mean."""
        coefficients = np.zeros(len(fit.coefficients))
        coefficients[self.places[term]] = fit.coefficients[self.places[term]]
        factor = np.exp(self.matrix @ coefficients)
        told = self.fleet.is_past[self.rows] if term == PERIOD else self.tells_age
        if term == AGE:
            told = told | (self.age > 0)
        return np.where(told, divided(factor, self.mean(factor, told), 1), 1)

    def means(self, group: Codes, weights: Floats, terms: list[Term]) -> Floats:
        """The weighted mean of the terms' columns in each group of rows; a negative group is left out."""
        rows = np.flatnonzero(group >= 0)
        shares = divided(weights[rows], sums(group, weights)[group[rows]])
        table = sparse.csr_array((shares, (group[rows], rows)), (group.max() + 1, len(group))) @ self.matrix
        wanted = np.zeros(self.width)
        for term in terms:
            wanted[self.places.get(term, slice(0))] = 1
        return table[:, : self.width].toarray() * wanted


@dataclass(frozen=True)
class Counts:
    by_piece: Floats
    by_cell: Floats
    """Cells × steps."""


def count(fleet: Fleet) -> Counts:
    piece, cell, step = (fleet.failures[name].to_numpy() for name in ("piece", "cell", "step"))
    steps = len(fleet.time.steps)
    by_cell = sums(cell * steps + step, fleet.weight, len(fleet.cells) * steps).reshape(-1, steps)
    return Counts(sums(piece, fleet.weight, len(fleet.pieces.cell)), by_cell)


def toward_fleet(designs: dict[int, Design], fits: dict[int, Fit]) -> dict[int, Fit]:
    """Move the prior of each slope of age from flat to what the other strata show."""
    aged = [stratum for stratum, design in designs.items() if AGE in design.places]
    slope, variance = (
        np.array([fits[stratum].coefficients[0] for stratum in aged]),
        np.array([fits[stratum].covariance[0, 0] for stratum in aged]),
    )
    information = np.maximum(0, 1 / variance - _SLOPE**-2)
    weight = information / (1 + information * _CLASSES_DIFFER_BY**2)
    weighted = weight * divided(slope / variance, information)
    others = (weighted.sum() - weighted) / (weight.sum() - weight + _FLEET_SLOPE**-2)
    moved = dict(fits)
    for stratum, centre in zip(aged, others, strict=True):
        fit = fits[stratum]
        shift = np.pad(fit.covariance[0], (0, len(fit.coefficients) - len(fit.covariance)))
        moved[stratum] = Fit(fit.coefficients + shift * centre / _SLOPE**2, fit.covariance, fit.failures)
    return moved
