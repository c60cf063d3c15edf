"""Telling a site's own level from the fleet's drift, which differ where sites join, leave or grow."""

import numpy as np
import pandas as pd

from awaria.stats.levels import drifts, shrunk_levels, sums
from awaria.stats.ranking import divided
from awaria.warehouse.session import Session


def find_levels(session: Session) -> None:
    """Hand over `levels`, by site and class, and `drifts`, by stratum."""
    cells = session.frame("select distinct site, device_class from expectations order by all")
    session.hand_over("numbered_cells", cells.assign(cell=np.arange(len(cells))))
    bins = session.frame("""
        select
            cell, stratum - 1 as stratum, dense_rank() over (order by cell, stratum) - 1 as unit,
            years_in(bin_start) as years, failures_rated, expected
        from expectations join numbered_cells using (site, device_class)
        order by cell, bin_start""")
    cell, stratum, unit = (bins[name].to_numpy(np.int64) for name in ("cell", "stratum", "unit"))
    years, observed, expected = (
        bins[name].to_numpy(float) for name in ("years", "failures_rated", "expected")
    )
    slope = drifts(stratum, unit, years, observed, expected)
    session.hand_over("drifts", pd.DataFrame({"stratum": np.arange(len(slope)) + 1, "slope": slope.round(9)}))

    drifting = expected * np.exp(slope[stratum] * years)
    drifting *= divided(sums(stratum, observed), sums(stratum, drifting))[stratum]
    seen, due = sums(cell, observed), sums(cell, drifting)
    site = pd.factorize(cells["site"])[0]
    of_site = shrunk_levels(sums(site, seen), sums(site, due))[site]
    session.hand_over("levels", cells.assign(level=(of_site * shrunk_levels(seen, due * of_site)).round(9)))
