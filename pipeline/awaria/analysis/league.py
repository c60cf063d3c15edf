"""Sites against one another, on tables of amounts by site, stratum and bin. No database here."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from awaria.stats.counts.laws import Floats
from awaria.stats.ranking import (
    pooled_dispersion,
    rank_units,
    unit_dispersion,
)

_VERDICTS = np.array(["better", "typical", "worse"])


@dataclass(frozen=True)
class Tally:
    """One measure as sites × bins tables."""

    sites: pd.Index
    bins: pd.DatetimeIndex
    observed: Floats
    expected: Floats
    dispersion: Floats


def tally(amounts: pd.DataFrame, measure: str, weights: str) -> Tally:
    """`amounts` has site, stratum, bin_start, the weights, the measure, and its events' summed squares."""
    site, sites = pd.factorize(amounts["site"], sort=True)
    bin_, bins = pd.factorize(amounts["bin_start"], sort=True)
    value, squares, weight = (
        amounts[name].to_numpy(float) for name in (measure, f"{measure}_squares", weights)
    )
    observed, expected = np.zeros((2, len(sites), len(bins)))
    variance = np.zeros(len(sites))
    for rows in amounts.groupby("stratum").indices.values():
        if value[rows].sum() <= 0 or weight[rows].sum() <= 0:
            continue
        present, row = np.unique(site[rows], return_inverse=True)
        seen, due = np.zeros((2, len(present), len(bins)))
        np.add.at(seen, (row, bin_[rows]), value[rows])
        np.add.at(due, (row, bin_[rows]), weight[rows] * value[rows].sum() / weight[rows].sum())
        observed[present] += seen
        expected[present] += due
        variance[present] += due.sum(axis=1) * pooled_dispersion(
            seen, due, squares[rows].sum() / value[rows].sum()
        )
    total = expected.sum(axis=1)
    prior = np.divide(variance, total, out=np.ones(len(sites)), where=total > 0)
    return Tally(sites, bins, observed, expected, unit_dispersion(observed, expected, prior))


def league(amounts: pd.DataFrame, measure: str, alpha: float) -> pd.DataFrame:
    """The sites ranked on `measure`.

    A silence may mean no failures or no logging. The ratio takes the first view; its limits span
    both, and a verdict must hold under both.
    """
    counts = tally(amounts, measure, "weight")
    if amounts["weight_while_logging"].equals(amounts["weight"]):
        return ranked(counts, alpha)
    logging = tally(amounts, measure, "weight_while_logging")
    table = ranked(replace(counts, dispersion=logging.dispersion), alpha)
    return spanning(table, ranked(logging, alpha))


def spanning(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """`table`, with limits and verdicts that hold in another reading too, for the sites that it has."""
    other = pd.concat([other, table]).drop_duplicates("site").set_index("site").loc[table["site"]]
    other, table = other.reset_index(), table.copy()
    for name in ("ratio", "rank"):
        table[f"{name}_low"] = np.minimum(table[f"{name}_low"], other[f"{name}_low"])
        table[f"{name}_high"] = np.maximum(table[f"{name}_high"], other[f"{name}_high"])
    table["p_value"] = np.maximum(table["p_value"], other["p_value"])
    return table.assign(verdict=table["verdict"].where(table["verdict"] == other["verdict"], "typical"))


def ranked(counts: Tally, alpha: float) -> pd.DataFrame:
    observed, expected = counts.observed.sum(axis=1), counts.expected.sum(axis=1)
    table = pd.DataFrame(
        {"site": counts.sites, "observed": observed, "expected": expected, "dispersion": counts.dispersion}
    )
    table["ratio_raw"] = observed / table["expected"].where(expected > 0)
    if len(table) == 1 or not observed.any():
        # Nothing to compare: a lone site is its own fleet.
        ranks = {"rank": np.arange(len(table)) + 1, "rank_low": 1, "rank_high": len(table)}
        unknown = dict.fromkeys(("ratio_low", "ratio_high", "p_value"), np.nan)
        return table.assign(ratio=table["ratio_raw"], verdict="typical", **ranks, **unknown)
    found = rank_units(observed, expected, counts.dispersion, alpha)
    columns = {name: values for name, values in vars(found).items() if name != "direction"}
    return table.assign(**columns, verdict=_VERDICTS[found.direction + 1]).sort_values(
        "rank", ignore_index=True
    )
