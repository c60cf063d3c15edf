"""When a site or the fleet logged nothing, and which of those times nobody was logging."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from awaria.analysis.observation.logs import DAY, midnights
from awaria.names import NO_SITE
from awaria.stats.silences import Days, is_unlogged, joined, longest_lull, silences
from awaria.warehouse.session import Session

_Stretch = tuple[int, int]


def find_silences(session: Session) -> None:
    """Hand over `silences`, with the first and last day of each.

    `began_late` and `gone_silent` are times before and after a site's logging, and `log_ended` is a log that
    ends before the others. Any other `silence` stays time observed.
    """
    days = session.frame(f"""
        select site, {DAY} as day, count(*) as records from records join covered using (site, device_class)
        where started_at >= from_at and started_at < to_at group by all order by all""")
    spans = session.fetch("observation/site_days")
    daily = days.groupby("day", as_index=False)["records"].sum()
    fleet = list(_silent(daily, _stretches(spans)))
    rows: list[tuple[str | None, str, int, int]] = [(None, "silence", *stretch) for stretch in fleet]
    by_site, origin, end = dict(list(spans.groupby("site"))), spans["first"].min(), spans["stop"].max()
    everyone = np.bincount(daily["day"] - origin, daily["records"], end - origin).astype(np.int64)
    for site, own in days[days["site"] != NO_SITE].groupby("site"):
        stretches, stated = _stretches(by_site[site]), by_site[site].iloc[0]
        day, records = own["day"].to_numpy(np.int64), own["records"].to_numpy(np.int64)
        stop = stretches[-1][1]
        covered, others = np.concatenate([np.arange(*one) for one in stretches]), everyone.copy()
        others[day - origin] -= records
        edges: list[tuple[str, bool, Days]] = [
            ("began_late", stated["states_from"], covered[covered < day[0]]),
            ("gone_silent", stated["states_to"], covered[covered > day[-1]]),
        ]
        unlogged = [
            (site, finding, edge[0], edge[-1])
            for finding, is_stated, edge in edges
            if not is_stated and is_unlogged(edge - origin, day - origin, records, others)
        ]
        # What the whole fleet shares is said once.
        said = [*fleet, *(row[2:] for row in unlogged)]
        rows += unlogged + [
            (site, "silence", first, last)
            for first, last in _silent(own, stretches)
            if not any(min(last, b) - max(first, a) > (last - first) / 2 for a, b in said)
        ]
        if stop < end and not stated["states_to"] and end - day[-1] > longest_lull(day, records):
            rows.append((site, "log_ended", day[-1] + 1, end - 1))
    found = pd.DataFrame(rows, columns=["site", "finding", "first_at", "last_at"]).astype(
        {"site": "string", "finding": "string"}
    )
    session.hand_over(
        "silences", found.assign(first_at=midnights(found["first_at"]), last_at=midnights(found["last_at"]))
    )


def _stretches(spans: pd.DataFrame) -> list[_Stretch]:
    spans = spans.sort_values("first")
    return list(joined(spans["first"].to_numpy(), spans["stop"].to_numpy(), 0))


def _silent(own: pd.DataFrame, stretches: list[_Stretch]) -> Iterator[_Stretch]:
    for first, stop in stretches:
        inside = own[own["day"].between(first, stop - 1)]
        yield from silences(
            inside["day"].to_numpy(np.int64), inside["records"].to_numpy(np.int64), first, stop
        )
