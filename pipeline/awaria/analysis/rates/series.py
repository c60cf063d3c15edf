"""Each group's failures by bin, beside what the model expects but for the level of the time."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from awaria.analysis.rates.model import Model
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.season import Season
from awaria.stats.rates.sums import divided
from awaria.warehouse.session import Session


class Series:
    """Tables are groups × bins.

    Each site weighs in at its own level, so one that joins or leaves is no trend.
    """

    def __init__(self, session: Session, model: Model) -> None:
        self.model, self.fleet, self.time = model, model.fleet, model.fleet.time
        self.groups = session.frame("from groups order by grp")
        grp, cell = session.frame("select grp, cell from members").to_numpy(np.int64).T
        self.members = sparse.csr_array((np.ones(len(grp)), (grp, cell)))
        counts = self.fleet.failures["failures"].to_numpy()
        self.counts, self.storms = (
            self.members @ self.fleet.by_cell_and_bin(values)
            for values in (counts, counts - self.fleet.weight)
        )

    @cached_property
    def aged(self) -> Floats:
        """Cells × bins, with those ahead. Nothing is expected of a site that has stopped logging."""
        model, fleet = self.model, self.fleet
        table = fleet.integrate(fleet.pieces.size * model.product(model.asset_terms)) * model.level[:, None]
        table[~fleet.cells.table["is_logging"].to_numpy(bool), self.time.past :] = 0
        return table

    def due(self, season: Season) -> Floats:
        return self.members @ (self.aged * season.factor[self.fleet.cells.device_class][:, self.time.month])

    def make_group_bins(self, session: Session) -> None:
        """The classical models know of changes in size, and nothing of age or season."""
        past, plain = self.time.past, self.fleet.plain_exposure * (self.aged > 0)
        level = divided(self.aged[:, :past].sum(axis=1), plain[:, :past].sum(axis=1))
        weight = self.members @ (plain * level[:, None])
        latest = weight[:, past + 1] / np.diff(self.time.edges)[past + 1]
        grp, bin_ = np.nonzero(weight[:, :past] > 0)
        sizes = pd.DataFrame({"grp": grp, "bin": bin_, "weight": weight[grp, bin_], "latest": latest[grp]})
        session.hand_over("group_sizes", sizes)
        session.make("rates", "group_bins")
        session.store_query("series", "from group_bins")
