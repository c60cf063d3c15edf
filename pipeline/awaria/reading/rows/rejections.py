"""The rows that gave no record: skipped if they never were one, and otherwise rejected with the reason."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from awaria.reading.files.delimited import ODD
from awaria.reading.files.tables import row_name
from awaria.reading.plans import Plan
from awaria.reading.recognition.vocabulary import is_missing, months
from awaria.reading.rows.total_rows import is_total
from awaria.reading.text import quoted, words
from awaria.reading.values.datetimes import read_moment, read_rough_date

_FILLER = re.compile(r"[\s0.,:\-_=*+|]*|(1899-12-3[01]|1900-01-0[01])[ 0:]*|#\S+|false", re.IGNORECASE)
_RAW_LETTERS = 5000
_REASONS = {
    "no_start": "no start",
    "bad_start": "the start cannot be read",
    "future_start": "the start is in the future",
    "short_row": "fewer cells than the header",
    "long_row": "more cells than the header",
    "no_name": "names no asset, class or site",
    "bad_quantity": "the quantity is missing, negative or not a number",
    "bad_unit": "the unit is not unit, km, m or bay",
    "bad_value": "a date or a number cannot be read, or is out of range",
}


@dataclass
class Leftovers:
    rejected_table: str = ""
    rejected: int = 0
    first_rejected: str = ""
    skipped: Counter[str] = field(default_factory=Counter)


def sort_leftovers(plan: Plan, query: str) -> Leftovers:
    """`query` gives each row's position and its verdict, which is null for a record."""
    table, leftovers = plan.table, Leftovers()
    stage = table.stage
    verdicts = stage.create("position bigint, verdict varchar")
    stage.con.execute(
        f"insert into {verdicts} select position, verdict from ({query}) where verdict is not null"
    )
    counts = dict(stage.rows(f"select verdict, count(*) from {verdicts} group by all"))
    leftovers.skipped += Counter(
        {
            "left out by --only": counts.pop("unwanted", 0),
            "copied from another sheet": counts.pop("copied", 0),
            "header": table.header_rows,
        }
    )

    def rejections() -> Iterator[tuple]:
        result = stage.con.execute(
            f"select source_sheet, source_row, verdict, {', '.join(table.cells)} "
            f"from (select *, {table.places()} from {table.name}) join {verdicts} using (position) "
            "where verdict not in ('unwanted', 'copied') order by position"
        )
        while rows := result.fetchmany(10_000):
            for sheet, row, code, *staged in rows:
                cells = (
                    json.loads(staged[0][len(ODD) :]) if code == "odd" else [cell or "" for cell in staged]
                )
                if why := _why_skipped(plan, cells, code):
                    leftovers.skipped[why] += 1
                    continue
                if code == "odd":
                    code = "short_row" if len(cells) < table.header.named else "long_row"
                raw = (table.separator if table.separator.isprintable() else "\t").join(cells)[:_RAW_LETTERS]
                reason = _reason(plan, cells, code)
                leftovers.rejected += 1
                leftovers.first_rejected = leftovers.first_rejected or f"{row_name(sheet, row)}: {reason}"
                yield sheet, row, code, reason, raw

    if counts:
        kinds = {"source_sheet": "varchar", "source_row": "integer"}
        kinds |= dict.fromkeys(("reason_code", "reason", "raw"), "varchar")
        leftovers.rejected_table = stage.load(kinds, rejections())
    return leftovers


def _start_text(plan: Plan, cells: list[str]) -> str:
    starts = plan.dated_by
    return " ".join(
        cell for column, cell in zip(plan.columns, cells, strict=False) if column in starts
    ).strip()


def _reason(plan: Plan, cells: list[str], code: str) -> str:
    if code.endswith("_row"):
        return f"{_REASONS[code]} ({len(cells)} for {plan.table.header.named})"
    start = _start_text(plan, cells) if code.endswith("_start") else ""
    return _REASONS[code] + (f" ({quoted(start)})" if start else "")


def _why_skipped(plan: Plan, cells: list[str], code: str) -> str | None:
    filled = [cell for cell in cells if not _FILLER.fullmatch(cell)]
    if not filled:
        return "blank"
    if plan.table.header.is_repeated_in(cells) or plan.table.header.resembles(cells):
        return "header"
    if code == "earlier_year":
        return "of an earlier year"
    if code == "repeat":
        return "repeating an asset"
    if code == "future_start":
        return None
    # A row with a start is a record, even if its cause is `Total loss of supply`.
    start = _start_text(plan, cells)
    labels = [cell for cell in filled if any(map(str.isalpha, cell))]
    if labels and is_total(labels[0]) and (code != "bad_start" or is_total(start) or len(labels) == 1):
        return "total"
    if code in ("divider", "aside"):
        return "divider or note"
    if len(filled) <= 3 and filled[0].rstrip().endswith(":") and code != "long_row":
        return "divider or note"  # as `Prepared by:` and a name
    if len(filled) == 1 and _is_note(plan, cells, filled[0], start):
        return "divider or note"
    return None


def _is_note(plan: Plan, cells: list[str], text: str, start: str) -> bool:
    """A row's only cell: a month's name or a footnote, rather than what is left of a record."""
    if read_moment(text) or read_moment(text, "mdy"):
        return text.strip().isdecimal() and text.strip() != start
    if read_rough_date(text, "dmy") or any(word in months() and len(word) > 2 for word in words(text)[:1]):
        return sum(map(str.isdigit, words(text))) < 2
    if plan.kind != "outages":
        return len(text.split()) > 3 or len(cells) < plan.table.header.named
    is_wordy = sum(map(str.isalpha, text)) > sum(map(str.isdigit, text)) and not is_missing(text)
    return is_wordy and (plan.table.header.named > 1 or len(text.split()) > 3)
