"""Which files make up one log, and which days each log covers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from awaria.stats.silences import joined, longest_chance_gap, without_strays
from awaria.warehouse.session import Session

DAY = "(started_at::date - date '1970-01-01')"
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
            min({DAY}) as first, max({DAY}) as last
        from records left join (select distinct file_id, layout from ingest_log) using (file_id)
        group by file_id order by first, last, file_id""")
    cells = session.frame(
        "select file_id, dense_rank() over (order by site, device_class) - 1 as cell "
        "from (select distinct file_id, site, device_class from records)"
    )
    files["log"] = _link(files, cells)
    session.hand_over("file_logs", files[["file_id", "log"]])
    days = session.frame(
        f"select log, {DAY} as day, count(*) as records from records join file_logs using (file_id) "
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
        spans[column] = midnights(spans[column])
    session.hand_over("log_spans", spans)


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
    for start, stop in joined(starts[order], stops[order], reach):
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


def midnights(days: pd.Series) -> np.ndarray:
    return days.to_numpy(np.int64).astype("datetime64[D]").astype("datetime64[us]")
