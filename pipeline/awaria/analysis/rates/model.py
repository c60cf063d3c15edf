"""The model: failures ~ Poisson(exposure × class × age × other factors × time × site × own).

The terms multiply, so they are fitted in turn: the season, then each class's regression, then the levels
of classes and sites, and last how much single assets differ.
"""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from awaria.analysis.rates.columns import levels_of
from awaria.analysis.rates.fleet import Fleet
from awaria.analysis.rates.terms import PERIOD, Design, Fit, Term, count, toward_fleet
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.own_factor import bad_actors
from awaria.stats.rates.season import Season, seasons
from awaria.stats.rates.sums import Codes, Flags, divided, in_group, shrunk_levels, sums

_NEXT_TO_NONE = 1e-6  # failures, so that a class that never failed keeps its exposure


class Setting:
    """What every fit of one fleet shares."""

    def __init__(self, fleet: Fleet, columns: list[str], season: Season) -> None:
        self.fleet, self.columns, self.season = fleet, columns, season
        pieces = fleet.pieces
        self.levels = [
            levels_of(fleet.spells["levels"].map(lambda values, i=i: values[i] if np.ndim(values) else ""))
            for i in range(len(columns) if len(pieces.cell) else 0)
        ]
        self.exposure = pieces.size * (
            self.clock(pieces.cell, pieces.stop) - self.clock(pieces.cell, pieces.start)
        )
        """Of each piece, with the season in it."""
        rows = pd.Series(pieces.cell).groupby(fleet.cells.stratum[pieces.cell]).indices
        codes = [level for level, _ in self.levels]
        self.designs = {stratum: Design(fleet, own, self.exposure, codes) for stratum, own in rows.items()}
        self.counts = count(fleet)

    @cached_property
    def by_bin(self) -> Floats:
        """The season as a classes × bins table."""
        return self.season.factor[:-1, self.fleet.time.month]

    def clock(self, cell: Codes, times: Floats) -> Floats:
        """Time as the season of the cell's class runs it: fast at the peak, and still when nothing fails."""
        time, device_class = self.fleet.time, self.fleet.cells.device_class[cell]
        lengths, bin_ = self.by_bin * np.diff(time.edges), time.bin_of(times)
        before = lengths.cumsum(axis=1) - lengths
        return before[device_class, bin_] + self.by_bin[device_class, bin_] * (times - time.edges[bin_])


@dataclass(frozen=True)
class Model:
    """One fit, to the steps before `until`."""

    setting: Setting
    until: int
    fits: dict[int, Fit]
    variance: Floats
    """Of the assets' own factors, by stratum."""
    is_bad_actor: Flags

    @property
    def fleet(self) -> Fleet:
        return self.setting.fleet

    @cached_property
    def pooled_fits(self) -> dict[int, Fit]:
        return toward_fleet(self.setting.designs, self.fits)

    @cached_property
    def shrunk_fits(self) -> dict[int, Fit]:
        """These give the factors. Whether a class wears is judged before this shrinking, on `pooled_fits`."""
        return {
            stratum: self.setting.designs[stratum].toward_flat(fit)
            for stratum, fit in self.pooled_fits.items()
        }

    @cached_property
    def factors(self) -> dict[Term, Floats]:
        """Each term's factor for each piece."""
        found: dict[Term, Floats] = {}
        designs = self.setting.designs
        for stratum, fit in self.shrunk_fits.items():
            for term in designs[stratum].places:
                factor = found.setdefault(term, np.ones(len(self.fleet.pieces.cell)))
                factor[designs[stratum].rows] = designs[stratum].factor(fit, term)
        return found

    @property
    def asset_terms(self) -> list[Term]:
        return [term for term in self.factors if term != PERIOD]

    def product(self, terms: list[Term]) -> Floats:
        ones = np.ones(len(self.fleet.pieces.cell))
        return reduce(np.multiply, (self.factors.get(term, ones) for term in terms), ones)

    @cached_property
    def due(self) -> Floats:
        """The failures expected in each piece that the fit saw, but for the levels of class and site."""
        return (
            self.setting.exposure * self.product(list(self.factors)) * (self.fleet.pieces.step < self.until)
        )

    @cached_property
    def failures(self) -> Floats:
        """By cell."""
        return self.setting.counts.by_cell[:, : self.until].sum(axis=1)

    def by_asset(self, values: Floats) -> Floats:
        return sums(self.fleet.pieces.asset, values, self.fleet.assets)

    @cached_property
    def asset_failures(self) -> Floats:
        return self.by_asset(self.setting.counts.by_piece * (self.fleet.pieces.step < self.until))

    def asset_expected(self, due: Floats) -> Floats:
        """The failures expected to name each asset at the level of its class, from a figure of the pieces."""
        level = class_level(self.fleet, self.failures, due) * self.fleet.named_share
        return self.by_asset(due * level[self.fleet.pieces.cell])

    @cached_property
    def is_ordinary(self) -> Flags:
        """The pieces of all but the bad actors, which tell nothing of their neighbours."""
        return ~np.r_[self.is_bad_actor, False][self.fleet.pieces.asset]

    @cached_property
    def ordinary_failures(self) -> Floats:
        """Cells × steps that the fit saw."""
        pieces, counts = self.fleet.pieces, self.setting.counts
        table = counts.by_cell.copy()
        odd = ~self.is_ordinary
        np.subtract.at(table, (pieces.cell[odd], pieces.step[odd]), counts.by_piece[odd])
        return np.maximum(table[:, : self.until], 0)

    @cached_property
    def site_level(self) -> Floats:
        """By cell: its site's level times its own, each drawn toward 1 as far as chance explains it."""
        fleet, cells = self.fleet, self.fleet.cells
        due, failures = self.due * self.is_ordinary, self.ordinary_failures.sum(axis=1)
        due = due * class_level(fleet, failures, due)[fleet.pieces.cell]
        expected = sums(fleet.pieces.cell, due, len(cells))
        squares = sums(fleet.cell_of_asset, self.by_asset(due) ** 2, len(cells))
        scatter = expected + self.variance[cells.stratum] * squares
        seen, spent, noise = (sums(cells.site, values) for values in (failures, expected, scatter))
        of_site = shrunk_levels(seen, spent, divided(noise, spent, 1))[cells.site]
        return of_site * shrunk_levels(failures, expected * of_site, divided(scatter, expected, 1))

    @cached_property
    def level(self) -> Floats:
        """By cell: its class's level times its site's."""
        due = self.due * self.site_level[self.fleet.pieces.cell]
        return self.site_level * class_level(self.fleet, self.failures, due)

    @cached_property
    def asset_tables(self) -> tuple[Floats, Floats]:
        """Assets × steps: the failures, and those expected of the asset's like at its site."""
        fleet, pieces = self.fleet, self.fleet.pieces
        due = self.due * self.site_level[pieces.cell]
        level = self.site_level * class_level(
            fleet, self.ordinary_failures.sum(axis=1), due * self.is_ordinary
        )
        counted = (pieces.asset >= 0) & (pieces.step < self.until) & (fleet.named_share[pieces.cell] > 0)
        key = np.where(counted, pieces.asset * self.until + pieces.step, -1)
        failures, expected = (
            sums(key, values, fleet.assets * self.until).reshape(-1, self.until)
            for values in (self.setting.counts.by_piece, self.due * (level * fleet.named_share)[pieces.cell])
        )
        return failures, expected

    def refitted(self, until: int, alpha: float) -> "Model":
        """A fit that starts from this one, to the steps before `until`."""
        setting, cells = self.setting, self.fleet.cells
        left_out = np.r_[self.is_bad_actor & (until == self.until), False]
        fits = {
            stratum: design.fit(
                setting.counts, until, self.variance[stratum], left_out, self.fits.get(stratum)
            )
            for stratum, design in setting.designs.items()
        }
        model = Model(setting, until, fits, np.zeros(cells.strata), np.zeros(self.fleet.assets, bool))
        expected = model.asset_expected(model.due)
        if len(judged := np.flatnonzero(expected > 0)):
            cell = self.fleet.cell_of_asset[judged]
            model.is_bad_actor[judged], model.variance[:] = bad_actors(
                model.asset_failures[judged],
                expected[judged],
                cells.site[cell],
                cell,
                cells.stratum[cell],
                cells.strata,
                alpha,
            )
        return model


def class_level(fleet: Fleet, failures: Floats, due: Floats) -> Floats:
    """By cell: what scales a figure of the pieces so that each stratum expects the failures of its cells."""
    stratum = fleet.cells.stratum
    expected = in_group(stratum, sums(fleet.pieces.cell, due, len(stratum)))
    return divided(in_group(stratum, failures) + _NEXT_TO_NONE, expected)


def find_season(fleet: Fleet, bins: int) -> Season:
    """Each class's season, from the first `bins` bins."""
    cells = fleet.cells
    counts, exposure = fleet.by_cell_and_bin(fleet.weight)[:, :bins], fleet.plain_exposure[:, :bins]
    rate = divided(in_group(cells.stratum, counts.sum(axis=1)), in_group(cells.stratum, exposure.sum(axis=1)))
    seen, due = (cells.totals(cells.device_class, table) for table in (counts, exposure * rate[:, None]))
    return seasons(seen, due, fleet.time.month[:bins], fleet.time.period.bins_a_year)


def fit_model(setting: Setting, alpha: float) -> Model:
    fleet, until = setting.fleet, setting.fleet.time.past_steps
    nothing = Model(setting, until, {}, np.zeros(fleet.cells.strata), np.zeros(fleet.assets, bool))
    first = nothing.refitted(until, alpha)
    # The second round knows how much assets differ, and leaves the bad actors out of the regressions.
    return first.refitted(until, alpha) if first.variance.any() or first.is_bad_actor.any() else first
