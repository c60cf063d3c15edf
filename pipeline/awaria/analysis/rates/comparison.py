"""Sites set against one another on one measure, with all that the model explains allowed for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from awaria.analysis.rates.model import Model
from awaria.analysis.rates.terms import PERIOD, Term
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.dispersion import pooled_dispersion, unit_dispersion
from awaria.stats.rates.ranking import rank_sites
from awaria.stats.rates.sums import Flags, divided, in_group, sums
from awaria.stats.rates.yardstick import contrast

_VERDICTS = np.array(["better", "typical", "worse"])


@dataclass(frozen=True)
class Doubts:
    """What may be read in two ways. The first way takes the log as it is."""

    logging: Floats
    """Cells × bins: the share that lies in no silence. The other way, nobody was logging in the rest."""
    unlisted: Flags
    """The failures of assets that the register lacks. The other way, they are left out."""
    is_sound: Flags
    """The sites whose records can be trusted as a yardstick."""


@dataclass(frozen=True)
class _Noise:
    total: Floats
    burstiness: Floats
    """The share of it that Poisson events of one size would not have."""


class Comparison:
    """What every measure shares. `terms` are those that the ranking allows for."""

    def __init__(self, model: Model, terms: list[Term], doubts: Doubts, alpha: float) -> None:
        self.model, self.terms, self.doubts, self.alpha = model, terms, doubts, alpha
        self.fleet, self.cells = model.fleet, model.fleet.cells

    def table(self, terms: list[Term], weight: Floats | float = 1.0) -> Floats:
        """Cells × past bins: the exposure with the terms in it, and with the season if time is among them."""
        table = self.fleet.integrate(self.fleet.pieces.size * self.model.product(terms) * weight)
        season = self.model.setting.by_bin[self.cells.device_class] if PERIOD in terms else 1
        return (table * season)[:, : self.fleet.time.past]

    def at_pooled_rates(self, exposure: Floats, observed: Floats) -> Floats:
        """By cell: each stratum's total, shared out by exposure."""
        stratum = self.cells.stratum
        return exposure * divided(in_group(stratum, observed), in_group(stratum, exposure))

    @cached_property
    def exposure(self) -> Floats:
        return self.table(self.terms).sum(axis=1)

    @cached_property
    def is_set_aside(self) -> Flags:
        """The bad actors, but for one that is most of its site: then it is the site that is bad."""
        expected, cell = self._asset_expected, self.fleet.cell_of_asset
        site_expected = in_group(self.cells.site, self.at_pooled_rates(self.exposure, self.model.failures))
        return self.model.is_bad_actor & (expected < site_expected[cell] / 2)

    @cached_property
    def _asset_expected(self) -> Floats:
        return self.model.asset_expected(
            self.model.setting.exposure * self.model.product(self.terms) * self.fleet.is_past
        )

    @cached_property
    def _weights(self) -> tuple[Floats, Floats, Floats]:
        """What each failure counts for, the exposure weighed alike, and by cell the noise from unlike assets.

        Where assets differ, each further failure of one asset says less about its site. These are the weights
        of Pólya's likelihood, half way between the fleet's level and the site's.
        """
        fleet, expected, cell = self.fleet, self._asset_expected, self.fleet.cell_of_asset
        variance = (self.model.variance[self.cells.stratum] * np.sqrt(self.model.site_level))[cell]
        weight = np.where(self.is_set_aside, 0, 1 / (1 + variance * expected))
        counted = sums(cell, weight * expected, len(self.cells))
        usual = divided(counted, sums(cell, expected, len(self.cells)), 1)
        noise = divided(sums(cell, variance * (weight * expected) ** 2, len(self.cells)), counted)

        def of(asset: np.ndarray, cell: np.ndarray) -> Floats:
            return np.where(asset >= 0, np.r_[weight, 0][asset], usual[cell])

        failures = of(fleet.failures["asset"].to_numpy(), fleet.failures["cell"].to_numpy())
        exposure = self.table(self.terms, of(fleet.pieces.asset, fleet.pieces.cell))
        return failures * fleet.failures["storm_share"].to_numpy(), exposure, noise

    @cached_property
    def _doubt(self) -> Floats:
        """By cell: the variance that the errors of the terms give to the log of its expectation."""
        doubt = np.zeros(len(self.cells))
        for stratum, design in self.model.setting.designs.items():
            due = self.model.due[design.rows]
            means, totals = design.means(design.cell, due, self.terms), sums(design.cell, due)[:, None]
            apart = means - divided((means * totals).sum(axis=0) - means * totals, totals.sum() - totals)
            doubt[design.cells] = (apart @ self.model.shrunk_fits[stratum].covariance * apart).sum(axis=1)
        return doubt

    def rank(self, amounts: Floats, size: Floats) -> pd.DataFrame:
        """The sites by the failures' `amounts`. `size` scales each cell's exposure, and 0 leaves it out."""
        cells, doubts = self.cells, self.doubts
        amounts = np.nan_to_num(amounts) * (size > 0)[self.fleet.failures["cell"].to_numpy()]
        observed = self.fleet.by_cell(amounts)
        table = pd.DataFrame(
            {
                "site": cells.sites,
                "observed": sums(cells.site, observed),
                "expected": sums(cells.site, self.at_pooled_rates(self.exposure * size, observed)),
            }
        )
        table["ratio_raw"] = divided(table["observed"], table["expected"], np.nan)
        taking_part = sums(cells.site, size) > 0
        table = table[taking_part]
        if len(table) == 1 or not observed.any():
            # Nothing to compare: a lone site is its own fleet.
            ranks = {"rank": np.arange(len(table)) + 1, "rank_low": 1, "rank_high": len(table)}
            return table.assign(ratio=table["ratio_raw"], verdict="typical", dispersion=1.0, **ranks)

        weight, exposure, _ = self._weights
        exposure, counted = exposure * size[:, None], amounts * weight
        noise = self._noise(amounts, exposure * doubts.logging)
        found = self._ranked(counted, exposure, noise, taking_part)
        if doubts.unlisted.any() or (doubts.logging < 1).any():
            other = self._ranked(counted * ~doubts.unlisted, exposure * doubts.logging, noise, taking_part)
            _hold_both_ways(found, other, np.full(len(table), True))
        # Among few sites, one very good site makes an ordinary one look bad, and the other way round.
        sides = found["direction"].copy()
        for side in (1, -1) if np.ptp(sides) == 2 else ():
            furthest = np.flatnonzero(taking_part)[np.argmin(side * found["ratio"])]
            other = self._ranked(counted, exposure, noise, taking_part, without=furthest)
            _hold_both_ways(found, other, sides == side)
        verdict = _VERDICTS[found.pop("direction") + 1]
        return table.assign(**found, dispersion=noise.total[taking_part], verdict=verdict).sort_values(
            "rank", ignore_index=True
        )

    def _ranked(
        self, counted: Floats, exposure: Floats, noise: _Noise, taking_part: Flags, without: int = -1
    ) -> dict[str, np.ndarray]:
        """`without` is a site to leave out of the yardstick."""
        cells, observed = self.cells, self.fleet.by_cell(counted)
        sound = self.doubts.is_sound & (np.arange(len(taking_part)) != without)
        expected = self.at_pooled_rates(exposure.sum(axis=1), observed)
        every = contrast(cells.site, cells.stratum, observed, expected, self._doubt, noise.total, sound)
        return dict(vars(rank_sites(every.of(taking_part), noise.burstiness[taking_part], self.alpha)))

    def _noise(self, amounts: Floats, exposure: Floats) -> _Noise:
        """Each site's variance over its mean: from the size of events, bursts, and unlike assets."""
        fleet, cells, (weight, _, from_assets) = self.fleet, self.cells, self._weights
        observed = fleet.by_cell_and_bin(amounts * weight)
        seen = observed.sum(axis=1)
        expected = self.at_pooled_rates(exposure.sum(axis=1), seen)
        due = exposure * divided(expected, exposure.sum(axis=1))[:, None]
        squares, events = (
            fleet.by_cell((amounts * weight) ** 2),
            fleet.by_cell(fleet.failures["failures"].to_numpy() * weight * (amounts > 0)),
        )
        # A failure's weight differs between cells, and the size of its amount does not.
        weighed = 1 - from_assets
        in_time, event = np.ones((2, len(cells)))
        for rows in cells.table.groupby("stratum").indices.values():
            if seen[rows].sum() > 0:
                floor = squares[rows].sum() / seen[rows].sum()
                usual = np.average(weighed[rows], weights=expected[rows]) if expected[rows].any() else 1
                in_time[rows] = pooled_dispersion(observed[rows], due[rows], floor) * weighed[rows] / usual
                event[rows] = divided(seen[rows].sum(), events[rows].sum(), 1)

        def by_site(values: Floats) -> Floats:
            return divided(sums(cells.site, expected * values), sums(cells.site, expected))

        prior = np.where(by_site(in_time) > 0, by_site(in_time), 1)
        bursts = unit_dispersion(cells.totals(cells.site, observed), cells.totals(cells.site, due), prior)
        total = bursts + by_site(from_assets * event)
        return _Noise(total, np.clip(1 - by_site(event) / total, 0, 1))


def _hold_both_ways(found: dict[str, np.ndarray], other: dict[str, np.ndarray], sites: Flags) -> None:
    """For these sites, the limits span both results, and a verdict stands only if both give it."""
    for name in ("ratio_low", "rank_low"):
        found[name] = np.where(sites, np.minimum(found[name], other[name]), found[name])
    for name in ("ratio_high", "rank_high", "p_value"):
        found[name] = np.where(sites, np.maximum(found[name], other[name]), found[name])
    found["direction"] *= ~sites | (found["direction"] == other["direction"])
