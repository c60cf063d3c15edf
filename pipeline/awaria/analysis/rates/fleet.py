"""The observation as arrays: cells, pieces of service in which nothing changes, and failures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from awaria.analysis.rates.timeline import Timeline
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import Codes, Flags, divided, in_group, sums
from awaria.warehouse.session import Session

# While an asset is young its age changes much within a step, so its pieces are cut at these ages too.
_YOUNG = np.array([0, 0.08, 0.16, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4.5])
_DAY = 1 / 365
_LEAST_NAMED = 0.3
_OF_NAMED = ("named_asset", "cell", "time", "step", "failures", "weight")


@dataclass(frozen=True)
class Cells:
    """A cell is a site and a class. Sites and classes are numbered in the order of their names."""

    table: pd.DataFrame
    site: Codes
    sites: pd.Index
    device_class: Codes
    classes: pd.Index
    stratum: Codes
    strata: int

    def __len__(self) -> int:
        return len(self.table)

    @staticmethod
    def totals(group: Codes, table: Floats) -> Floats:
        """The rows of a table by cell, added up in groups."""
        return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group))))) @ table


@dataclass(frozen=True)
class Pieces:
    """In the order of asset and time. `asset` is -1 with no id, and `age` NaN where unknown."""

    spell: Codes
    cell: Codes
    asset: Codes
    step: Codes
    start: Floats
    stop: Floats
    size: Floats
    age: Floats


@dataclass(frozen=True)
class Fleet:
    time: Timeline
    cells: Cells
    is_named: bool
    """Whether these are the assets that only the log names."""
    assets: int
    spells: pd.DataFrame
    pieces: Pieces
    failures: pd.DataFrame
    """The rows of rated.sql, with `asset`, `piece`, `step`, and `weight`: what each counts for."""

    def by_cell(self, values: Floats, rows: Flags | slice = slice(None)) -> Floats:
        """The total of a figure of the failures in each cell."""
        return sums(self.failures["cell"].to_numpy()[rows], values[rows], len(self.cells))

    def by_cell_and_bin(self, values: Floats) -> Floats:
        """A figure of the failures, as a cells × past bins table."""
        cell, bin_, bins = self.failures["cell"].to_numpy(), self.failures["bin"].to_numpy(), self.time.past
        return sums(cell * bins + bin_, values, len(self.cells) * bins).reshape(-1, bins)

    def integrate(self, rate: Floats) -> Floats:
        """A yearly figure of the pieces, as a cells × bins table that includes the bins ahead."""
        pieces = self.pieces
        return self.time.integrate(pieces.cell, len(self.cells), pieces.start, pieces.stop, rate)

    @cached_property
    def plain_exposure(self) -> Floats:
        return self.integrate(self.pieces.size)

    @cached_property
    def weight(self) -> Floats:
        return self.failures["weight"].to_numpy()

    @cached_property
    def is_past(self) -> Flags:
        return self.pieces.start < 0

    @cached_property
    def named_share(self) -> Floats:
        """The share of each cell's failures that name one of its assets; 0 where that is too few to go by."""
        named, every = (
            self.by_cell(self.weight, self.failures["asset"].to_numpy() >= 0),
            self.by_cell(self.weight),
        )
        usual = divided(in_group(self.cells.stratum, named), in_group(self.cells.stratum, every), 1)
        has_ids = sums(self.pieces.cell, self.pieces.asset >= 0, len(self.cells)) > 0
        share = (named + 2 * usual) / (every + 2)
        return np.where(has_ids & (share >= _LEAST_NAMED), share, 0)

    @cached_property
    def cell_of_asset(self) -> Codes:
        """-1 for an asset that is not in this fleet."""
        cell, known = np.full(self.assets, -1), self.pieces.asset >= 0
        cell[self.pieces.asset[known]] = self.pieces.cell[known]
        return cell


def load_fleets(session: Session, time: Timeline) -> tuple[Fleet, Fleet]:
    """All that gives exposure, and beside it the assets that only the log names."""
    session.make("rates", "listed_spells", "named_spells", "storms")
    table = session.frame("from cells order by cell")
    site, sites = pd.factorize(table["site"], sort=True)
    device_class, classes = pd.factorize(table["device_class"], sort=True)
    stratum = table["stratum"].to_numpy(np.int64)
    cells = Cells(table, site, sites, device_class, classes, stratum, int(stratum.max()) + 1)
    rated = session.fetch("rates/rated")
    rated["weight"] = rated["failures"] * rated["storm_share"]
    rated["step"] = time.steps.searchsorted(rated["time"].to_numpy(), "right").astype(np.int32) - 1
    assets = session.value("select count(*) from followed")

    def load(kind: str, failures: pd.DataFrame) -> Fleet:
        session.define(spells=f"{kind}_spells", horizon=time.horizon.floor("s").to_pydatetime())
        spells = session.fetch("rates/service")
        pieces = _cut(spells, time)
        piece = _piece_of(failures.pop(f"{kind}_asset").to_numpy(), failures["time"].to_numpy(), pieces)
        failures["asset"], failures["piece"] = (
            np.r_[pieces.asset, -1].astype(np.int32)[piece],
            piece.astype(np.int32),
        )
        return Fleet(time, cells, kind == "named", assets, spells, pieces, failures)

    is_named = (rated["named_asset"] >= 0).to_numpy()
    named = {name: rated[name].to_numpy()[is_named] for name in _OF_NAMED}
    del rated["named_asset"]
    return load("listed", rated), load("named", pd.DataFrame(named, copy=False))


def _cut(spells: pd.DataFrame, time: Timeline) -> Pieces:
    born = spells["born_years"].to_numpy(float)
    spell, step, start, stop = _split(spells["start"].to_numpy(), spells["stop"].to_numpy(), time.steps)
    zero = np.nan_to_num(born[spell], nan=-1e3)
    piece, band, since, until = _split(start - zero, stop - zero, np.r_[_YOUNG, np.inf])
    spell, step, zero = spell[piece], step[piece], zero[piece]
    # The age of a piece must not depend on when it ended, since a failure may have ended it.
    grown = np.maximum((time.steps[step] + time.steps[step + 1]) / 2 - born[spell], _YOUNG[-1])
    young = np.r_[(_YOUNG[1:] + _YOUNG[:-1]) / 2, np.nan][band]
    return Pieces(
        spell=spell,
        cell=spells["cell"].to_numpy(np.int64)[spell],
        asset=spells["asset"].to_numpy(np.int64)[spell],
        step=step,
        start=np.where(since == start[piece] - zero, start[piece], since + zero),
        stop=np.where(until == stop[piece] - zero, stop[piece], until + zero),
        size=(spells["quantity"] * spells["duty"]).to_numpy(float)[spell],
        age=np.where(np.isnan(young), grown, young),
    )


def _split(start: Floats, stop: Floats, edges: Floats) -> tuple[Codes, Codes, Floats, Floats]:
    """Stretches cut at the edges: each part's stretch, the edge that it follows, its start and its stop."""
    first = np.clip(edges.searchsorted(start, "right") - 1, 0, len(edges) - 2)
    parts = np.clip(edges.searchsorted(stop, "left") - 1, first, len(edges) - 2) - first + 1
    whole = np.arange(len(start)).repeat(parts)
    place = np.arange(len(whole)) - (parts.cumsum() - parts)[whole]
    edge = first[whole] + place
    return (
        whole,
        edge,
        np.where(place == 0, start[whole], edges[edge]),
        np.where(place == parts[whole] - 1, stop[whole], edges[edge + 1]),
    )


def _piece_of(asset: Codes, time: Floats, pieces: Pieces) -> Codes:
    """The piece in which each failure fell, or else the nearest of its asset; -1 if it has none."""
    past = np.flatnonzero((pieces.asset >= 0) & (pieces.start < 0))
    if not len(past):
        return np.full(len(asset), -1)
    span = 1 - pieces.start.min()
    past = past[np.lexsort((pieces.start[past], pieces.asset[past]))]
    owner, start = pieces.asset[past], pieces.start[past]
    found = (owner * span + start).searchsorted(asset * span + time + 1e-7, "right") - 1
    found = np.minimum(np.maximum(found, owner.searchsorted(asset)), len(past) - 1)
    # A failure on the day that a new unit took over is the old unit's.
    is_new = (time - start[found] < _DAY) & (pieces.age[past[found]] < _YOUNG[1])
    found -= (
        is_new
        & (found > 0)
        & (owner[found - 1] == asset)
        & (pieces.spell[past[found - 1]] != pieces.spell[past[found]])
    )
    return np.where(owner[found] == asset, past[found], -1)
