"""Checks on the result of reading a log. Each part may look right, and the whole still be absurd."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import duckdb

from awaria.reading.remarks import LoadWarning

_MOST_SORTED = 10_000  # rows, to see how many overlap
_LEAST_LENGTHS, _GIANT = 20, 20  # a giant is so many times the median length
FEW = 0.01  # of the rows may lose their start, time or length without a warning
# For each warning: the flags that it counts, the share of rows that raises it, and its words.
_FLAGGED = {
    "bad_ends": (
        ("end_before_start", "bad_end", "implausible_end", "bad_duration"),
        FEW,
        "have an unreadable or impossible end or duration. Check those columns, and --date-order.",
    ),
    "duration_mismatch": (
        ("duration_mismatch",),
        0.2,
        "state a duration that is not end minus start. --map end= uses the stated one.",
    ),
    "missing_times": (("no_time",), FEW, "lack a time of day. Check --map start and end."),
    "repeated_rows": (("duplicate",), 0.2, "are copies of other rows, and all of them count."),
}


class Result(NamedTuple):
    rows: int
    planned: int
    with_length: int
    flags: Counter[str]
    overlapping: float  # the share of unplanned rows that add no failure
    giants: tuple[int, float, float] | None  # rows of one length or end, their mean hours, and their share

    @classmethod
    def of(cls, con: duckdb.DuckDBPyConnection, records: str) -> "Result":
        """`records` is a query of one file's log records."""
        groups = con.execute(
            "select flags, count(*), count(*) filter (planned), count(*) filter (duration_s > 0), "
            f"approx_count_distinct(coalesce(asset_id, event_id)) from ({records}) group by flags"
        ).fetchall()
        rows, planned, with_length, threads = (sum(group[at] for group in groups) for at in range(1, 5))
        flags: Counter[str] = Counter()
        for names, count, *_ in groups:
            flags.update(dict.fromkeys(filter(None, names.split(",")), count))
        step = min(rows // _MOST_SORTED, threads // 100) + 1
        overlapping = _overlapping(con, records, step) if 0 < threads < rows * 0.7 else 0
        giants = _giants(con, records, rows // _MOST_SORTED + 1) if with_length >= _LEAST_LENGTHS else None
        return cls(rows, planned, with_length, flags, overlapping, giants)

    def flag_notes(self) -> list[str]:
        listing = ", ".join(f"{rows:,} {flag}" for flag, rows in sorted(self.flags.items()))
        return [f"Kept and flagged: {listing}."] if self.flags else []

    def warnings(self, rejected: int = 0) -> Iterator[LoadWarning]:
        if self.rows and self.planned == self.rows:
            text = "Every row is planned work, so none is a failure. --planned COLUMN=A,B overrules that."
            yield LoadWarning("all_planned", text, share=1)
        if (share := self.overlapping) > 0.5:
            text = (
                f"{share:.0%} of the unplanned rows overlap an earlier row of the same asset or event, and "
                "add no failure. --only leaves out rows that are no stops; --map asset_id names the asset."
            )
            yield LoadWarning("mostly_merged", text, share=share)
        if self.giants:
            rows, hours, share = self.giants
            which = f"{rows:,} rows with the same end or length, of {hours:,.0f} h on average, hold"
            text = (
                f"{which if rows > 1 else f'One row of {hours:,.0f} h holds'} {share:.0%} of the unplanned "
                "downtime. Check for a typing error, a placeholder such as 9999, or orders that were closed "
                "together."
            )
            yield LoadWarning("few_long_rows", text, share=share)
        if (share := rejected / max(self.rows + rejected, 1)) > FEW:
            text = f"{share:.0%} of the rows were rejected. `awaria sql rejections` gives the reasons."
            yield LoadWarning("many_rejected", text, share=share)
        for code, (flags, least, text) in _FLAGGED.items():
            if (share := min(sum(self.flags[flag] for flag in flags) / max(self.rows, 1), 1)) > least:
                yield LoadWarning(code, f"{share:.0%} of the rows {text}", share=share)
            elif "implausible_end" in flags and (rows := self.flags["implausible_end"]):
                # One such row may hold more hours than all the rest.
                text = f"Ends that are in the future or years late give no downtime ({rows:,} of the rows)."
                yield LoadWarning(code, text, share=share)


def _giants(con: duckdb.DuckDBPyConnection, records: str, step: int) -> tuple[int, float, float] | None:
    """In a large log, the median is that of every so many rows."""
    return con.execute(f"""
        with lengths as (
            select position, duration_s / 3600 as hours, ended_at
            from ({records})
            where not planned and duration_s > 0
        ),
        whole as (
            select sum(hours) as total, median(hours) filter (position % {step} = 0) as usual from lengths
        )
        select count(*), avg(hours), sum(hours) / any_value(total) as share
        from lengths, whole
        where hours > {_GIANT} * usual
        group by grouping sets (hours, ended_at)
        having share > 0.5 and (hours is not null or ended_at is not null)
        order by share desc
        limit 1""").fetchone()


def _overlapping(con: duckdb.DuckDBPyConnection, records: str, step: int) -> float:
    """In a large log, of the rows of every so many assets."""
    [(share,)] = con.execute(f"""
        select avg(coalesce(earlier >= started_at and thread is not null, false)::integer)
        from (
            select started_at, coalesce(asset_id, event_id) as thread,
                max(coalesce(ended_at, started_at)) over (
                    partition by site, thread order by started_at
                    rows between unbounded preceding and 1 preceding
                ) as earlier
            from ({records})
            where not planned and hash(coalesce(asset_id, event_id, position::varchar)) % {step} = 0
        )""").fetchall()
    return share or 0
