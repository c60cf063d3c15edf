"""What reading a file gave: queries for its records, or the same as Parquet bytes that can travel."""

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import duckdb

from awaria.errors import InputError
from awaria.reading.layouts import Layout
from awaria.reading.reader import Job, Part, Reader
from awaria.reading.remarks import MOST_HINTS, LoadWarning
from awaria.reading.rows.checks import Result
from awaria.reading.staging import Stage, literal, scratch, staging

RECORDS = {"outages": "log_records", "assets": "asset_records", "sites": "site_records"}


@dataclass(frozen=True)
class Parsed:
    saved: dict[str, str | None]  # for each header met, the saved layout that there was
    refusal: str | None = None  # to follow the file's name
    kind: str | None = None
    rows_read: int = 0
    rows_rejected: int = 0
    rows_skipped: int = 0
    warnings: tuple[LoadWarning, ...] = ()
    notes: tuple[str, ...] = ()
    summary: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    layouts: dict[str, Layout] = field(default_factory=dict)  # the main table's first
    queries: tuple[tuple[str, str], ...] = ()  # a table of the warehouse, and rows for it
    packed: tuple[tuple[str, bytes], ...] = ()

    def answers(self, job: Job) -> bool:
        """Whether reading the file now would give the same. One with no header is soon read again."""
        return bool(self.saved) and all(job.layouts.get(key) == text for key, text in self.saved.items())

    def checked(self, con: duckdb.DuckDBPyConnection, records: str) -> "Parsed":
        """With what the file's log records show as a whole. `records` is a query of them."""
        result = Result.of(con, records)
        warnings = (*result.warnings(self.rows_rejected), *self.warnings) if result.rows else self.warnings
        return replace(self, warnings=warnings, notes=(*self.notes, *result.flag_notes()))

    def lines(self) -> tuple[str, ...]:
        """What is said of the file: warnings first, and the hints last."""
        warnings = (f"Warning: {each.text}" for each in self.warnings)
        return (*warnings, *self.notes, *self.summary, *(f"Hint: {each}" for each in self.hints[:MOST_HINTS]))

    def unpacked(self, stage: Stage) -> "Parsed":
        queries = []
        for number, (table, content) in enumerate(self.packed):
            path = stage.folder / f"{number}.parquet"
            path.write_bytes(content)
            queries.append((table, f"from read_parquet({stage.exactly(path)}, hive_partitioning = false)"))
        return replace(self, queries=tuple(queries), packed=())


@contextmanager
def refusing() -> Iterator[None]:
    """Turns the failures that a file's own content can cause into a refusal of that file."""
    try:
        yield
    except (MemoryError, duckdb.OutOfMemoryException):
        raise InputError("needs more memory than there is. Split it, or save it as CSV.") from None
    except InputError:
        raise
    except (duckdb.DataError, duckdb.InvalidInputException, csv.Error, ValueError, OverflowError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise InputError(f"holds a value that cannot be stored ({cause}). Correct it.") from None


def parse(stage: Stage, job: Job) -> Parsed:
    reader = Reader(stage, job)
    try:
        with refusing():
            parts = reader.read()
    except InputError as error:
        return Parsed(reader.layouts_met(), str(error))
    return summarised(reader, parts)


def summarised(reader: Reader, parts: list[Part]) -> Parsed:
    parts = sorted(parts, key=lambda part: part.plan.kind != "outages")
    queries = [
        (RECORDS[part.plan.kind], f"select * exclude (verdict) from ({part.query}) where verdict is null")
        for part in parts
    ]
    queries += [
        ("rejected_records", f"from {part.leftovers.rejected_table}")
        for part in parts
        if part.leftovers.rejected
    ]
    return Parsed(
        saved=reader.layouts_met(),
        kind=parts[0].plan.kind,
        rows_read=sum(part.rows for part in parts),
        rows_rejected=sum(part.leftovers.rejected for part in parts),
        rows_skipped=sum(part.leftovers.skipped.total() for part in parts),
        warnings=tuple(reader.warnings),
        notes=tuple(reader.notes),
        summary=tuple(reader.summary),
        hints=tuple(reader.hints),
        layouts={part.plan.table.header.key: part.plan.layout() for part in parts},
        queries=tuple(queries),
    )


def parse_and_pack(job: Job) -> Parsed:
    """For another machine: the job holds the file's bytes, and the answer its records."""
    with scratch() as con, staging(con) as stage:
        parsed, path, packed = parse(stage, job), stage.folder / "records.parquet", []
        try:
            with refusing():
                for table, query in parsed.queries:
                    con.execute(f"copy ({query}) to {literal(path)}")
                    packed.append((table, path.read_bytes()))
        except InputError as error:
            return Parsed(parsed.saved, str(error))
        return replace(parsed, queries=(), packed=tuple(packed))
