"""The record of which files were read, under which options, settings and layouts."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from awaria import __version__
from awaria.errors import InputError
from awaria.files import printable
from awaria.reading.layouts import parse_layout
from awaria.reading.options import ReadOptions, Rules
from awaria.reading.remarks import LoadWarning
from awaria.reading.staging import literal
from awaria.warehouse.database import Connection
from awaria.warehouse.loading.finding import Found
from awaria.warehouse.loading.sharing import unshare_from

_SAME_EXPORT = 0.5
_TABLES = (
    "source_files",
    "log_records",
    "shared_records",
    "asset_records",
    "site_records",
    "rejected_records",
    "spellings",
    "load_warnings",
)


@dataclass(frozen=True, kw_only=True)
class FileResult:
    """What became of one file. `is_new` is false where the answer was already on record."""

    source_file: str
    path: Path
    status: str
    rows_read: int = 0
    rows_known: int = 0
    rows_rejected: int = 0
    rows_skipped: int = 0
    kind: str | None = None
    message: str | None = None
    notes: tuple[str, ...] = ()
    is_new: bool = True

    @classmethod
    def refused(cls, path: Path, cause: object) -> "FileResult":
        name = printable(path.name or path)
        return cls(source_file=name, path=path, status="refused", message=f"{printable(path)}: {cause}")

    @property
    def rows_loaded(self) -> int:
        return self.rows_read - self.rows_known - self.rows_rejected - self.rows_skipped


@dataclass(frozen=True)
class Context:
    """What a reading depends on, besides the file and the options."""

    rules: Rules
    layouts: dict[str, str]

    def of(self, keys: Iterable[str], status: str = "loaded") -> dict[str, Any]:
        """For a file with these headers. A later awaria may read what this one refuses."""
        version = {"awaria": __version__} if status == "refused" else {}
        digests = {key: text_digest(self.layouts.get(key)) for key in keys}
        return {"rules": self.rules._asdict(), "layouts": digests, **version}


def text_digest(text: str | None) -> str | None:
    return None if text is None else hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Entry:
    """A row of source_files."""

    file_id: int
    load_order: int | None
    sha256: str
    place: str
    span: tuple[dt.datetime, dt.datetime] | None  # the first and last start of a log
    options: dict[str, Any]
    context: dict[str, Any]  # what Context.of gave, and the file's size as `bytes`
    result: FileResult

    def holds_in(self, context: Context) -> bool:
        then = {name: value for name, value in self.context.items() if name != "bytes"}
        return then == context.of(self.context["layouts"], self.result.status)

    def options_now(self, context: Context) -> ReadOptions:
        """For reading the file again. An edited layout outranks the options that it was made from."""
        if self.context["layouts"] == context.of(self.context["layouts"])["layouts"]:
            return ReadOptions(**self.options)
        values = dict(self.options.get("set", {}))
        for key in self.context["layouts"].keys() & context.layouts.keys():
            with suppress(InputError):  # reading the file will say what is wrong with it
                edited = parse_layout(key, context.layouts[key]).options
                values = {
                    name: values[name] for name in values.keys() - edited.set.keys() - edited.map.keys()
                }
        return ReadOptions(set=values, sheet=self.options.get("sheet"))

    def share_within(self, other: "Entry") -> float:
        """How much of this log's period lies within the other's. Registers always cover the same."""
        if not (self.span and other.span):
            return float(self.span == other.span)
        day = dt.timedelta(days=1)
        common = min(self.span[1], other.span[1]) + day - max(self.span[0], other.span[0])
        return max(0, common / (self.span[1] + day - self.span[0]))

    def repeated_as(self, found: Found) -> FileResult:
        old = self.result
        same = replace(old, source_file=found.name, path=found.path, is_new=False, notes=())
        if old.status == "refused":
            return same
        notes = () if old.source_file == found.name else (f"It has the same content as {old.source_file}.",)
        return replace(same, rows_known=old.rows_known + old.rows_loaded, notes=notes)


def entries(con: Connection, where: str = "true") -> list[Entry]:
    names = (
        "source_file",
        "status",
        "rows_read",
        "rows_known",
        "rows_rejected",
        "rows_skipped",
        "kind",
        "message",
    )
    rows = con.execute(
        f"select file_id, load_order, sha256, first_start, last_start, options, context, path, "
        f"{', '.join(names)} from source_files where {where} order by file_id"
    ).fetchall()
    return [
        Entry(
            file_id,
            order,
            sha256,
            path,
            (first, last) if first else None,
            json.loads(options),
            json.loads(context),
            FileResult(path=Path(path), **dict(zip(names, values, strict=True))),
        )
        for file_id, order, sha256, first, last, options, context, path, *values in rows
    ]


@dataclass(frozen=True)
class Standing:
    """What is on record of one file."""

    settled: FileResult | None  # the answer, if it need not be read
    options: ReadOptions  # to read it with
    replaces: list[Entry]  # earlier loads of the same content, or of a copy cut short
    refusals: list[Entry]  # of the same content or path, and now out of date
    undone: list[Entry] | None = None  # if the file is back to an earlier version: the versions to take out


def standing(con: Connection, found: Found, given: ReadOptions, context: Context) -> Standing:
    known = entries(con, f"sha256 = '{found.sha256}' or path = {literal(found.place)}")
    refusals = [entry for entry in known if entry.result.status == "refused" and entry.place == found.place]
    # Sheets that were asked for by name are loaded, and replaced, one by one.
    loads = [
        entry
        for entry in known
        if entry.result.status == "loaded" and entry.sha256 == found.sha256
        if given.sheet is None or entry.options.get("sheet", given.sheet) == given.sheet
    ]
    asked = given.given()
    if overtaking := _overtaking(known, loads, found):
        undone = [entry for entry in overtaking if entry.share_within(loads[-1]) >= _SAME_EXPORT]
        return Standing(
            None, given if asked else loads[-1].options_now(context), loads[-1:], refusals, undone
        )
    if loads and asked in ({}, loads[-1].options):
        stale = [entry for entry in loads if not entry.holds_in(context)]
        if not stale:
            return Standing(loads[-1].repeated_as(found), given, loads, refusals)
        return Standing(None, given if asked else stale[0].options_now(context), stale[:1], refusals)
    for entry in refusals:
        if (entry.sha256, entry.options) == (found.sha256, asked) and entry.holds_in(context):
            return Standing(entry.repeated_as(found), given, loads, [])
    halves = [
        entry
        for entry in known
        if entry.result.status == "loaded" and found.completes(entry.context.get("bytes", 0), entry.sha256)
    ]
    return Standing(None, given, loads + halves, refusals)


def _overtaking(known: list[Entry], loads: list[Entry], found: Found) -> list[Entry]:
    """The versions that were loaded from this very path after the one that lies there now, and overlap it."""
    if not loads or loads[-1].place != found.place:
        return []
    return [
        entry
        for entry in known
        if entry.place == found.place and entry.sha256 != found.sha256 and entry.share_within(loads[-1]) > 0
        if (entry.load_order or 0) > (loads[-1].load_order or 0)
    ]


def next_number(con: Connection, column: str) -> int:
    return con.execute(f"select coalesce(max({column}), 0) + 1 from source_files").fetchall()[0][0]


def enter(con: Connection, values: Mapping[str, object]) -> None:
    # Spelled out: DuckDB imports pandas to look at a bound parameter, which takes longer than a small file.
    con.execute(
        f"insert into source_files ({', '.join(values)}) values ({', '.join(map(literal, values.values()))})"
    )


def annotate(con: Connection, file_id: int, notes: Iterable[str], warnings: Iterable[LoadWarning]) -> None:
    text = literal("\n".join(notes))
    con.execute(f"update source_files set notes = {text} where file_id = {file_id}")
    for position, each in enumerate(warnings):
        values = ", ".join(map(literal, (file_id, position, each.code, each.subject, each.share)))
        con.execute(f"insert into load_warnings values ({values})")


def remove(con: Connection, gone: Iterable[Entry]) -> None:
    for entry in sorted(gone, key=lambda entry: -(entry.load_order or 0)):
        if entry.load_order:
            unshare_from(con, entry.load_order + 1)
        for table in _TABLES if entry.result.status == "loaded" else _TABLES[:1]:
            con.execute(f"delete from {table} where file_id = {entry.file_id}")


def note_layout(con: Connection, key: str, old: str | None, new: str) -> None:
    """A layout that awaria itself rewrites is no reason to read its earlier files again."""
    before, after = (literal(json.dumps({key: text_digest(text)})[1:-1]) for text in (old, new))
    con.execute(
        f"update source_files set context = replace(context, {before}, {after}) "
        f"where status = 'loaded' and contains(context, {before})"
    )


def data_version(con: Connection) -> str:
    """Changes whenever the current records may have."""
    files = "select file_id, sha256, ingested_at from source_files where status = 'loaded' order by file_id"
    state = [con.execute(query).fetchall() for query in (files, "from aliases order by all")]
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]
