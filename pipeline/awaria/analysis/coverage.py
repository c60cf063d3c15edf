"""Which files make up one log, and which days each log covers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from awaria.names import NO_SITE
from awaria.stats.silences import longest_chance_gap, longest_lull, silences, without_strays
from awaria.warehouse.session import Session

_DAY = "(started_at::date - date '1970-01-01')"
_SIZES = """
    select log, count(*) as records, count(distinct site) as sites
    from records join file_logs using (file_id) group by log"""
_SMALL_FILE_ROWS = 30
_OWN_PACE_RECORDS = 8
_USUAL_GAPS = 3


def find_logs(session: Session, *, keep_early: bool, keep_late: bool) -> None:
    """Hand over `file_logs` and `log_spans`. Stray rows are left out, unless the user's own dates decide."""
    files = session.frame(f"""
        select
            file_id, any_value(layout) as layout, count(*) as records,
            min({_DAY}) as first, max({_DAY}) as last
        from records left join (select distinct file_id, layout from ingest_log) using (file_id)
        group by file_id order by first, last, file_id""")
    cells = session.frame(
        "select file_id, dense_rank() over (order by site, device_class) - 1 as cell "
        "from (select distinct file_id, site, device_class from records)"
    )
    files["log"] = _link(files, cells)
    session.hand_over("file_logs", files[["file_id", "log"]])
    days = session.frame(
        f"select log, {_DAY} as day, count(*) as records from records join file_logs using (file_id) "
        "group by all order by all"
    )
    rows = [
        (log, *span)
        for log, own in days.groupby("log")
        for span in _spans(own, files[files["log"] == log], keep_early, keep_late)
    ]
    spans = pd.DataFrame(rows, columns=["log", "from_at", "to_at", "earliest", "latest"])
    spans["is_first"] = ~spans["log"].duplicated()
    spans["is_last"] = ~spans["log"].duplicated(keep="last")
    _even_ends(spans, session.frame(_SIZES).set_index("log"))
    for column in ("from_at", "to_at", "earliest", "latest"):
        spans[column] = _moments(spans[column])
    session.hand_over("log_spans", spans)


def find_silences(session: Session) -> None:
    """Hand over `silences`: when a site or the fleet logged nothing, or a site's log ends early."""
    days = session.frame(f"""
        select site, {_DAY} as day, count(*) as records from records join spans using (site, device_class)
        where started_at >= from_at and started_at < to_at group by all order by all""")
    spans = session.frame("""
        select distinct
            site, greatest(from_at, opened_at)::date - date '1970-01-01' as first,
            to_at::date - date '1970-01-01' as stop
        from spans
        join (
            -- Before it had any equipment, a site had nothing to log.
            select site, min(moment) as opened_at
            from (
                select site, moved_at as moment from stock where quantity > 0
                union all select site, from_at from cell_bins where unit = 'site'
                union all select site, min(started_at) from records group by site
            )
            group by site
        ) using (site)
        where to_at > opened_at order by all""")
    fleet = list(_silent(days.groupby("day", as_index=False)["records"].sum(), spans))
    rows: list[tuple[str | None, str, int, int]] = [(None, "silence", *stretch) for stretch in fleet]
    by_site, end = dict(list(spans.groupby("site"))), spans["stop"].max()
    closed = set(session.frame("select site from sites where observed_to is not null")["site"])
    for site, own in days[days["site"] != NO_SITE].groupby("site"):
        stop = by_site[site]["stop"].max()
        rows += [
            (site, "gone_silent" if last == stop - 1 else "silence", first, last)
            for first, last in _silent(own, by_site[site])
            # What the whole fleet shares is said once.
            if not any(min(last, b) - max(first, a) > (last - first) / 2 for a, b in fleet)
        ]
        last = own["day"].iloc[-1]
        overdue = end - last > longest_lull(own["day"].to_numpy(np.int64), own["records"].to_numpy(np.int64))
        if stop < end and overdue and site not in closed:
            rows.append((site, "log_ended", last + 1, end - 1))
    found = pd.DataFrame(rows, columns=["site", "finding", "first_at", "last_at"]).astype(
        {"site": "string", "finding": "string"}
    )
    session.hand_over(
        "silences", found.assign(first_at=_moments(found["first_at"]), last_at=_moments(found["last_at"]))
    )


def _link(files: pd.DataFrame, cells: pd.DataFrame) -> np.ndarray:
    """Files are one log when they share a site and class.

    So are small files of one layout that follow one another.
    """
    position = pd.Series(np.arange(len(files)), index=files["file_id"])
    left, right = position[cells["file_id"]].tolist(), (cells["cell"] + len(files)).tolist()
    for _, alike in files.groupby("layout"):
        earlier, later = alike.iloc[:-1], alike.iloc[1:]
        small = np.minimum(earlier["records"].to_numpy(), later["records"].to_numpy()) < _SMALL_FILE_ROWS
        follows = small & (earlier["last"].to_numpy() < later["first"].to_numpy())
        left += earlier.index[follows].tolist()
        right += later.index[follows].tolist()
    size = max(right) + 1
    graph = coo_array((np.ones(len(left)), (left, right)), shape=(size, size))
    return connected_components(graph, directed=False)[1][: len(files)]


def _spans(
    own: pd.DataFrame, files: pd.DataFrame, keep_early: bool, keep_late: bool
) -> Iterator[tuple[int, ...]]:
    """The log's stretches, broken where an export is missing, each with how far the whole log might reach."""
    days, records = own["day"].to_numpy(np.int64), own["records"].to_numpy(np.int64)
    proper = without_strays(days, records)
    reach = int(min(36_500, longest_chance_gap(days[proper], int(records[proper].sum()))))
    first = days[0 if keep_early else proper.start]
    end = days[-1 if keep_late else proper.stop - 1] + 1
    starts, stops = files["first"].to_numpy(), files["last"].to_numpy() + 1
    # A whole file is no stray, however small: someone meant to load it.
    overlaps = (starts < end) & (stops > first)
    starts = np.where(overlaps, np.maximum(starts, first), starts)
    stops = np.where(overlaps, np.minimum(stops, end), stops)
    order = np.argsort(starts, kind="stable")
    for start, stop in _joined(starts[order], stops[order], reach):
        yield start, stop, starts.min() - reach, stops.max() + reach


def _even_ends(spans: pd.DataFrame, sizes: pd.DataFrame) -> None:
    """Stretch a log to the others' first or last day, where only an ordinary wait for a failure lies between.

    Else a sparse log would be observed only from one failure to another, and its rate be too high.
    """
    first, end = spans["from_at"].min(), spans["to_at"].max()
    own = (spans["to_at"] - spans["from_at"]).groupby(spans["log"]).sum() / sizes["records"]
    fleet = (end - first) * sizes["sites"].sum() / sizes["records"].sum() / sizes["sites"]
    gap = own.where(sizes["records"] >= _OWN_PACE_RECORDS, np.maximum(own, fleet))
    wait = _USUAL_GAPS * spans["log"].map(gap)
    spans.loc[spans["is_first"] & (spans["from_at"] - first <= wait), "from_at"] = first
    spans.loc[spans["is_last"] & (end - spans["to_at"] <= wait), "to_at"] = end


def _joined(starts: np.ndarray, stops: np.ndarray, reach: int) -> Iterator[tuple[int, int]]:
    """The union of stretches sorted by start, bridging gaps of up to `reach`."""
    covered = np.maximum.accumulate(stops)
    opens = np.flatnonzero(np.append(True, starts[1:] - covered[:-1] > reach))
    return zip(starts[opens].tolist(), covered[np.append(opens[1:], len(starts)) - 1].tolist(), strict=True)


def _silent(own: pd.DataFrame, spans: pd.DataFrame) -> Iterator[tuple[int, int]]:
    spans = spans.sort_values("first")
    for first, stop in _joined(spans["first"].to_numpy(), spans["stop"].to_numpy(), 0):
        inside = own[own["day"].between(first, stop - 1)]
        yield from silences(
            inside["day"].to_numpy(np.int64), inside["records"].to_numpy(np.int64), first, stop
        )


def _moments(days: pd.Series) -> np.ndarray:
    return days.to_numpy(np.int64).astype("datetime64[D]").astype("datetime64[us]")
