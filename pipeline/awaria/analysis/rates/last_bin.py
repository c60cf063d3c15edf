"""The last whole bin against its forecast, with alerts that are beyond chance across all those tried."""

import numpy as np
import pandas as pd

from awaria.analysis.rates.model import find_season
from awaria.analysis.rates.series import Series
from awaria.stats.counts.laws import Floats, at_least
from awaria.stats.rates.forecast import Outlook, outlooks
from awaria.stats.rates.sums import divided
from awaria.stats.verdicts import false_discovery
from awaria.warehouse.session import Session

_WHOLE = 0.85
_FEWEST_BINS, _MOST_BINS = 12, 60
_FEWEST_FAILURES = 3
_FOR_ASSETS = 0.3  # of alpha


def check_last_bin(session: Session, series: Series, alpha: float) -> None:
    time, groups = series.time, series.groups
    lengths = np.diff(time.edges)
    # Unless its end is stated, a log's last day is only the day of the export, and may not be whole.
    seen = (
        lengths[time.past - 1]
        - session.value("select getvariable('stated_to') is distinct from getvariable('period_to')") / 365
    )
    last = time.past - 1 - int(seen < _WHOLE * lengths[time.past - 1 : time.past + 1].sum())
    if last < _FEWEST_BINS:
        return
    due = series.due(find_season(series.fleet, last - 1))[:, : last + 1]
    is_broad = (groups["site"].isna() | groups["device_class"].isna()).to_numpy()
    known = np.minimum((due > 0).sum(axis=1), _MOST_BINS) * is_broad * (due[:, -2:] > 0).all(axis=1)
    parts = []
    for size in np.unique(known[known > _FEWEST_BINS]):
        grp = np.flatnonzero(known == size)
        bins = np.argsort(due[grp] > 0, axis=1, kind="stable")[:, -size:]
        tables = (table[grp[:, None], bins] for table in (series.counts, series.storms, due))
        parts.append(_against_forecast(*tables).assign(grp=grp))
    if not parts:
        return
    table = groups.merge(pd.concat(parts), on="grp").drop(columns="grp")
    # Where there is one site or one class, it is the fleet again.
    for name in ("site", "device_class"):
        table = table[table[name].isna() | (groups[name].nunique() > 1)]
    table = table.assign(is_alert=false_discovery(table["p_value"]) <= alpha * (1 - _FOR_ASSETS))

    session.define(last_bin=time.starts[last].to_pydatetime())
    assets = session.fetch("rates/last_bin_assets")
    tried = max(1, session.value("select count(*) from followed"))
    assets["p_value"] = at_least(assets["failures"], assets["expected"], 1 / assets["spread"])
    assets = assets[assets["p_value"] * tried <= alpha * _FOR_ASSETS].assign(is_alert=True)
    for rows in (table, assets):
        session.store("last_bin", rows.assign(bin_start=time.starts[last]))


def _against_forecast(counts: Floats, storms: Floats, due: Floats) -> pd.DataFrame:
    """A rise in the bin before has already raised the forecast, so the last two are also tried together."""
    exposure = due / due[:, -1:]
    one, two = (outlooks(counts - storms, storms, exposure, bins).at(-1 - bins) for bins in (1, 2))

    def chance(seen: Floats, outlook: Outlook, size: Floats | float) -> Floats:
        return at_least(seen, outlook.mean * size, divided(1, outlook.spread, np.inf))

    alone, together = (
        chance(counts[:, -1], one, 1),
        chance(counts[:, -2:].sum(axis=1), two, exposure[:, -2:].mean(axis=1)),
    )
    still_high = chance(counts[:, -1], two, 0.5) < 0.05
    p_value = np.minimum(1, 2 * np.minimum(alone, np.where(still_high, together, 1)))
    lasting = still_high & (together < alone)
    shown = Outlook(
        np.where(lasting, two.mean / 2, one.mean), np.where(lasting, two.spread, one.spread), one.weight
    )
    low, high = shown.interval()
    p_value[counts[:, -1] < _FEWEST_FAILURES] = 1
    return pd.DataFrame(
        {"failures": counts[:, -1], "expected": shown.mean, "low": low, "high": high, "p_value": p_value}
    )
