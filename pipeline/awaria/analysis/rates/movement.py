"""Each site's latest period against an earlier one, with ageing and the season allowed for."""

import numpy as np
import pandas as pd
from scipy import special

from awaria.analysis.rates.series import Series
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import divided, shrunk_levels
from awaria.stats.shares import share_limits, share_test
from awaria.stats.verdicts import direction, false_discovery
from awaria.warehouse.session import Session

_MOVES = np.array(["fell", "steady", "rose"])
_TELLING_FAILURES = 10
_FEWEST_BINS = 3


def find_movement(session: Session, series: Series, logging: Floats, ranked: Floats, alpha: float) -> None:
    """`logging` is the share of each cell's bins outside silences; `ranked` is 1 for a cell that counts."""
    model, fleet, time, cells = series.model, series.fleet, series.time, series.fleet.cells
    halves, is_same_season = _halves(time.past, time.period.bins_a_year)
    counts = fleet.by_cell_and_bin(fleet.failures["failures"].to_numpy()) * ranked[:, None]
    if halves["now"].stop - halves["now"].start < _FEWEST_BINS or not counts.any():
        return
    season = model.setting.by_bin[cells.device_class]
    due = (series.aged * season)[:, : time.past] * logging * ranked[:, None]
    at_class_level = cells.totals(cells.site, due / model.site_level[:, None])
    # The last row is the fleet.
    observed, expected = (
        np.vstack([cells.totals(cells.site, table), table.sum(axis=0)]) for table in (counts, due)
    )
    dispersion = _dispersion(
        observed, expected, list(halves.values()), 2 * len(range(time.past)[halves["now"]]) - 2
    )
    table = pd.DataFrame({"site": [*cells.sites, None]})
    for name, half in halves.items():
        table[f"failures_{name}"] = observed[:, half].sum(axis=1)
        table[f"{name}_from"] = max(time.starts[half.start], pd.Timestamp(time.period.first))
        table[f"rank_{name}"] = _ranks(
            observed[:-1, half].sum(axis=1), at_class_level[:, half].sum(axis=1), dispersion[:-1]
        )
    before, now = (observed[:, half].sum(axis=1) / dispersion for half in halves.values())
    due_before, due_now = (expected[:, half].sum(axis=1) for half in halves.values())
    with np.errstate(divide="ignore", invalid="ignore"):
        odds = due_now / due_before
        low, high = share_limits(now, before)
        change = now / before / odds
        table["change"] = change
        table["change_low"], table["change_high"] = low / (1 - low) / odds, high / (1 - high) / odds
        table["p_value"] = share_test(now, before, odds / (1 + odds))
        moved = direction(change, table["change_low"], table["change_high"])
        deciding = table["p_value"].to_numpy()
        if not is_same_season:
            # The fleet's change may be the season, so a site must also have changed more than the fleet.
            shared = odds * change[-1]
            deciding = np.maximum(deciding, share_test(now, before, shared / (1 + shared)))
            moved *= moved == np.sign(change - change[-1])
    is_compared = (due_now > 0) & (due_before > 0)
    if (sites := np.flatnonzero(is_compared[:-1])).size:
        deciding = deciding.copy()
        deciding[sites] = false_discovery(np.nan_to_num(deciding[sites], nan=1))
    table["verdict"] = _MOVES[(deciding <= alpha) * moved + 1]
    table["before_to"] = time.starts[halves["before"].stop]
    session.store("site_movement", table[is_compared].assign(is_same_season=is_same_season))


def _halves(bins: int, a_year: int) -> tuple[dict[str, slice], bool]:
    """The last year and the one before. In a shorter log, the same bins of two years, or else its halves."""
    apart = max(a_year, _FEWEST_BINS)
    width = min(apart, bins - apart)
    is_same_season = width >= max(_FEWEST_BINS, a_year / 4)
    if not is_same_season:
        apart = width = bins // 2
    first = bins - width
    return {"before": slice(first - apart, bins - apart), "now": slice(first, bins)}, is_same_season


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
    doubt = (special.stdtrit(degrees, 0.975) / special.ndtri(0.975)) ** 2
    return np.maximum(usual, doubt * own)


def _ranks(observed: Floats, expected: Floats, noise: Floats) -> pd.Series:
    """Within one period, against the fleet's level in that period."""
    present = np.flatnonzero(expected > 0)
    due = expected[present] * divided(observed[present].sum(), expected.sum())
    level = shrunk_levels(observed[present], due, noise[present])
    order = np.lexsort((-divided(observed[present], due), -level.round(9)))
    return pd.Series(np.arange(len(order)) + 1, present[order])
