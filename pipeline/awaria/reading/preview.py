"""How a file would be read, without storing anything."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from awaria.errors import InputError
from awaria.reading.options import FIELDS
from awaria.reading.parsed import Parsed, refusing, summarised
from awaria.reading.plans import Plan
from awaria.reading.reader import Job, Part, Reader
from awaria.reading.recognition.derived_columns import columns_of
from awaria.reading.recognition.evidence import header_score
from awaria.reading.recognition.profile import Column
from awaria.reading.staging import Stage, scratch, staging
from awaria.reading.text import listed

_SHOWN_ROWS = 5
_LOG_COLUMNS = (
    "source_row, started_at::varchar as started_at, ended_at::varchar as ended_at, "
    "duration_s / 3600 as duration_h, site, device_class, asset_id, planned, flags"
)


class Listing(NamedTuple):
    title: str
    columns: list[str]
    rows: list[tuple[Any, ...]]


@dataclass(frozen=True)
class Preview:
    parsed: Parsed
    notes: list[str]
    listings: list[Listing]


def preview(job: Job) -> Preview:
    """For a file that would be refused, the refusal and the columns that were found."""
    with scratch() as con, staging(con) as stage:
        reader = Reader(stage, job)
        try:
            with refusing():
                parts = reader.read()
                parsed = summarised(reader, parts)
                logs = " union all ".join(query for table, query in parsed.queries if table == "log_records")
                notes = list((parsed.checked(con, logs) if logs else parsed).lines())
                return Preview(parsed, notes, [each for part in parts for each in _listings(stage, part)])
        except InputError as error:
            found = [
                Listing(
                    "Columns",
                    ["column", "values"],
                    [(each.name, _examples(each)) for each in columns_of(table)],
                )
                for table in reader.tables[:3]
            ]
            return Preview(Parsed({}, str(error)), [], found)


def _listings(stage: Stage, part: Part) -> Iterator[Listing]:
    def listing(title: str, query: str) -> Listing:
        result = stage.con.sql(f"{query} order by source_row limit {_SHOWN_ROWS}")
        return Listing(title, result.columns, result.fetchall())

    plan = part.plan
    columns = [(each.name, *_use_of(each, plan), _examples(each)) for each in plan.columns]
    yield Listing("Columns", ["column", "field", "why", "values"], columns)
    shown = (
        _LOG_COLUMNS
        if plan.kind == "outages"
        else "* exclude (position, source_sheet, other_headers, other_cells, verdict)"
    )
    yield listing("First records", f"select {shown} from ({part.query}) where verdict is null")
    if part.leftovers.rejected:
        query = f"select source_row, reason, left(raw, 60) as raw from {part.leftovers.rejected_table}"
        yield listing("First rejected rows", query)


def _examples(column: Column) -> str:
    return listed([cell if len(cell) < 25 else cell[:22] + "..." for cell in column.distinct[:3]])


def _use_of(column: Column, plan: Plan) -> tuple[str, str]:
    fields = [name for name, columns in plan.fields.items() if column in columns]
    if fields:
        why = "header and values fit"
        if fields[0] in plan.options.map:
            why = "--map" if plan.is_chosen(fields[0]) else "saved layout"
        return ", ".join(fields), why
    if any(column is each for each, _ in plan.planned):
        return "planned", "--planned" if plan.given.planned else "saved layout"
    if not column.values:
        return "", "empty"
    scores = {name: header_score(name, column) for name in FIELDS[plan.kind] if name not in ("start", "end")}
    best = max(scores, key=lambda name: scores[name])
    if scores[best] >= 50 and best not in ("planned", "mode"):
        return "", f"{best} is taken" if best in plan.fields else f"values do not fit {best}"
    return "", "some other date" if column.dates > 0.5 and column.numbers < 0.5 else "no field's header"
