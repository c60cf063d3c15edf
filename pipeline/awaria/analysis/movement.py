"""Each site's latest period against the one before it. No database here."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from awaria.analysis.league import Tally, ranked
from awaria.stats.counts.laws import Floats
from awaria.stats.ranking import INDIFFERENCE, divided, share_limits, share_test

_MOVES = np.array(["fell", "steady", "rose"])
_TELLING_FAILURES = 10


def movement(counts: Tally, window: int, alpha: float) -> pd.DataFrame:
    """The last `window` bins against as many before, for each site and (site null) for the fleet."""
    halves = {"before": slice(-2 * window, -window), "now": slice(-window, None)}
    # For the fleet each site counts at its own level, so that one that joins or leaves is no change.
    level = divided(counts.observed.sum(axis=1), counts.expected.sum(axis=1))
    observed = np.vstack([counts.observed, counts.observed.sum(axis=0)])
    expected = np.vstack([counts.expected, level @ counts.expected])
    table = pd.DataFrame({"site": [*counts.sites, None]})
    for name, half in halves.items():
        table[f"failures_{name}"] = observed[:, half].sum(axis=1)
        table[f"rank_{name}"] = table["site"].map(_ranks(counts, half, alpha))
    dispersion = _dispersion(observed, expected, list(halves.values()), 2 * window - 2)
    before, now = (observed[:, half].sum(axis=1) / dispersion for half in halves.values())
    due_before, due_now = (expected[:, half].sum(axis=1) for half in halves.values())
    with np.errstate(divide="ignore", invalid="ignore"):
        odds = due_now / due_before
        low, high = share_limits(now, before)
        table["change"] = now / before / odds
        table["change_low"], table["change_high"] = low / (1 - low) / odds, high / (1 - high) / odds
        table["p_value"] = share_test(now, before, due_now / (due_now + due_before))
    return _with_verdicts(table[(due_now > 0) & (due_before > 0)], alpha)


def _dispersion(observed: Floats, expected: Floats, halves: list[slice], degrees: int) -> Floats:
    """Scatter within the two periods. A site is set against its own past, so the fleet's storms count too."""
    squares, free = np.zeros((2, len(observed)))
    for half in halves:
        share = divided(expected[:, half], expected[:, half].sum(axis=1, keepdims=True))
        fitted = share * observed[:, half].sum(axis=1, keepdims=True)
        squares += ((observed[:, half] - fitted) ** 2).sum(axis=1)
        free += (fitted * (1 - share)).sum(axis=1)
    own = divided(squares, free)
    telling = own[:-1][free[:-1] >= _TELLING_FAILURES]
    usual = max(1.0, float(np.median(telling))) if len(telling) else 1.0
    doubt = (stats.t.ppf(0.975, degrees) / stats.norm.ppf(0.975)) ** 2
    return np.maximum(usual, doubt * own)


def _with_verdicts(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    p_value, is_site = table["p_value"].to_numpy(copy=True), table["site"].notna().to_numpy()
    if is_site.any():
        p_value[is_site] = stats.false_discovery_control(p_value[is_site])
    rose = (table["change_low"] > 1) & (table["change"] > INDIFFERENCE)
    fell = (table["change_high"] < 1) & (table["change"] < 1 / INDIFFERENCE)
    return table.assign(verdict=_MOVES[(p_value <= alpha) * (rose.to_numpy(int) - fell.to_numpy(int)) + 1])


def _ranks(counts: Tally, half: slice, alpha: float) -> pd.Series:
    """Ranks within one period, against the fleet's level in that period."""
    present = counts.expected[:, half].sum(axis=1) > 0
    if not present.any():
        return pd.Series(dtype=float)
    observed, expected = counts.observed[present, half], counts.expected[present, half]
    own = replace(
        counts,
        sites=counts.sites[present],
        observed=observed,
        expected=expected * observed.sum() / expected.sum(),
        dispersion=counts.dispersion[present],
    )
    return ranked(own, alpha).set_index("site")["rank"]
