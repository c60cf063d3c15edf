"""Loading a batch of files into a draft of the warehouse, which is published once, at the end."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from awaria.errors import InputError
from awaria.files import Folder
from awaria.progress import step
from awaria.reading.files.sources import Source
from awaria.reading.layouts import parse_layout, save_layout, saved_layouts
from awaria.reading.options import ReadOptions, Rules
from awaria.reading.parsed import Parsed, parse, parse_and_pack, refusing
from awaria.reading.reader import Job
from awaria.reading.staging import staging
from awaria.reading.text import listed
from awaria.warehouse import database
from awaria.warehouse.loading import ledger, matching, sharing, spellings
from awaria.warehouse.loading.finding import Found, expand
from awaria.warehouse.loading.ledger import Context, FileResult, Standing

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]

_MEMORY = "1200MB"  # beyond it, DuckDB works on disk
_LARGEST_SENT = 256 * 2**20  # a larger file takes longer to send than to read


class _NothingChanged(Exception):
    """Leaves the draft unpublished."""


def ingest(
    folder: Folder, paths: Iterable[Path], options: ReadOptions, *, parse_many: Map | None = None
) -> list[FileResult]:
    """One result for each file. A bad file is refused and stops no other. `parse_many` is like `map`."""
    rules, aliases = reading_settings(folder)
    given = expand(paths)
    results: dict[Path, FileResult] = {}
    files = []
    with step("Looking for what is new"):
        for path in given:
            try:
                files.append(Found.at(path, folder))
            except InputError as error:
                results[path] = FileResult.refused(path, error)
        settled = _settled(folder, files, options, Context(rules, saved_layouts(folder)), aliases)
    results |= settled
    if len(settled) < len(files):
        with suppress(_NothingChanged), database.writing(folder) as con:
            con.execute(f"set memory_limit = '{_MEMORY}'")
            batch = _Batch(folder, con, options, Context(rules, saved_layouts(folder)), len(given) == 1)
            batch.load(files, aliases, parse_many)
            results |= batch.results
            batch.finish()
    database.publish_waiting(folder)
    return [results[path] for path in given]


def reading_settings(folder: Folder) -> tuple[Rules, dict[str, str]]:
    """[reading] and [aliases]. Without a settings file, pydantic is not even imported."""
    if not folder.settings.exists():
        return Rules(), {}
    from awaria.settings.file import load_settings

    settings = load_settings(folder.settings)
    return Rules(**settings.reading.model_dump()), settings.aliases


def _settled(
    folder: Folder, files: list[Found], options: ReadOptions, context: Context, aliases: dict[str, str]
) -> dict[Path, FileResult]:
    """The files that call for no change to the warehouse."""
    if not files or not database.exists(folder):
        return {}
    with database.reading(folder) as con:
        if spellings.stored_aliases(con) != aliases:
            return {}
        standings = {found.path: ledger.standing(con, found, options, context) for found in files}
    return {path: each.settled for path, each in standings.items() if each.settled and not each.refusals}


class _Batch:
    def __init__(
        self, folder: Folder, con: database.Connection, options: ReadOptions, context: Context, is_alone: bool
    ) -> None:
        self.folder = folder
        self.con = con
        self.options = options
        self.context = context
        self.is_alone = is_alone
        self.results: dict[Path, FileResult] = {}
        self.new_layouts: set[str] = set()
        self.has_changed = False

    def load(self, files: list[Found], aliases: dict[str, str], parse_many: Map | None) -> None:
        self.has_changed = spellings.stored_aliases(self.con) != aliases
        spellings.apply_aliases(self.con, aliases)
        sent = [
            found
            for found in files
            if parse_many and found.state[0] <= _LARGEST_SENT and not self._standing(found).settled
        ]
        answers = parse_many(parse_and_pack, map(self._travelling, sent)) if parse_many else iter(())
        for number, found in enumerate(files, 1):
            with step(f"Loading {found.name}" + f" ({number} of {len(files)})" * (len(files) > 1)):
                self._take(found, next(answers) if found in sent else None)
        # A layout saved for a later file may settle an earlier one, as when its dates fit both orders.
        for found in files:
            if self.new_layouts and self.results[found.path].status == "refused":
                self._take(found, None)

    def finish(self) -> None:
        if not self.has_changed:
            raise _NothingChanged
        for key in self.new_layouts:
            save_layout(self.folder, key, self.context.layouts[key])

    def _standing(self, found: Found) -> Standing:
        return ledger.standing(self.con, found, self.options, self.context)

    def _job(self, found: Found, options: ReadOptions) -> Job:
        # Options from an earlier run may have been meant for a whole folder.
        is_alone = self.is_alone and options is self.options
        source = Source(found.name, found.path)
        return Job(source, options, self.context.rules, dict(self.context.layouts), is_alone)

    def _travelling(self, found: Found) -> Job:
        content = b""
        with suppress(OSError):  # it is then found to be empty, and read again here
            content = found.path.read_bytes()
        return replace(self._job(found, self._standing(found).options), source=Source(found.name, content))

    def _take(self, found: Found, packed: Parsed | None) -> None:
        standing = self._standing(found)
        if standing.settled:
            self.results.setdefault(found.path, standing.settled)
            ledger.remove(self.con, standing.refusals)
            self.has_changed |= bool(standing.refusals)
            return
        job = self._job(found, standing.options)
        with staging(self.con, database.drafts(self.folder)) as stage:
            parsed = packed.unpacked(stage) if packed and packed.answers(job) else parse(stage, job)
            try:
                found.check_unchanged()
            except InputError as error:
                self.results[found.path] = FileResult.refused(found.path, error)
                return
            try:
                self.results[found.path] = self._store(found, standing, parsed)
            except InputError as error:
                self.results[found.path] = self._refuse(found, standing, parsed, error)

    def _refuse(self, found: Found, standing: Standing, parsed: Parsed, error: InputError) -> FileResult:
        result = FileResult.refused(found.path, error)
        if standing.replaces:
            return replace(result, message=f"{result.message} Its rows stay as they were loaded before.")
        row = self._row(found, standing, parsed, result)
        ledger.remove(self.con, standing.refusals)
        ledger.enter(self.con, row)
        self.has_changed = True
        return result

    def _store(self, found: Found, standing: Standing, parsed: Parsed) -> FileResult:
        if parsed.refusal:
            raise InputError(parsed.refusal)
        con = self.con
        result = FileResult(
            source_file=found.name,
            path=found.path,
            status="loaded",
            kind=parsed.kind,
            rows_read=parsed.rows_read,
            rows_rejected=parsed.rows_rejected,
            rows_skipped=parsed.rows_skipped,
        )
        row = self._row(found, standing, parsed, result)
        file_id = row["file_id"]
        gone, last = standing.replaces + (standing.undone or []), ledger.next_number(con, "load_order")
        order = min(filter(None, [*(old.load_order for old in gone), last]))
        # A file that is read again keeps its place in the order, unless it has come back to take the lead.
        own_order = order if standing.undone is None else last
        with refusing(), database.transaction(con):
            ledger.remove(con, gone + standing.refusals)
            # Keeping the order would have most rows of a large file compressed twice.
            con.execute("set preserve_insertion_order = false")
            for table, query in parsed.queries:
                con.execute(f"insert into {table} by name select {file_id} as file_id, * from ({query})")
            con.execute("reset preserve_insertion_order")
            row |= _span(con, file_id) | {"load_order": own_order, "layout": next(iter(parsed.layouts))}
            ledger.enter(con, row)
            spellings.count_spellings(con, file_id)
            spellings.choose_names(con)
            matching.match_from(con, order)
        self.has_changed = True
        self._keep_layouts(parsed, file_id)
        known, corrected, doubtful = matching.changes_by(con, file_id)
        parsed = parsed.checked(con, f"from log_records where file_id = {file_id}")
        notes = (
            *parsed.notes,
            *self._about_replacing(standing, row),
            *self._under_other_zones(),
            *[f"Rows that correct an earlier file's: {corrected:,}."] * bool(corrected),
            *[f"Rows that may repeat an earlier file's, kept and flagged: {doubtful:,}."] * bool(doubtful),
        )
        lines = replace(
            parsed, notes=notes, hints=(*parsed.hints, *spellings.near_misses(con, file_id))
        ).lines()
        ledger.annotate(con, file_id, lines, parsed.warnings)
        sharing.share_from(con, order)
        return replace(result, rows_known=known, notes=lines)

    def _about_replacing(self, standing: Standing, row: dict[str, Any]) -> list[str]:
        if standing.undone is not None:
            undone = f" Versions loaded in between, now taken out: {len(standing.undone)}." * bool(
                standing.undone
            )
            return [f"It is back to an earlier version, whose values count again.{undone}"]
        if not standing.replaces:
            return []
        return [
            "It was loaded before, and its rows are replaced.",
            *(self._left_as_read(row) if self.is_alone else []),
        ]

    def _left_as_read(self, row: dict[str, Any]) -> list[str]:
        others = self.con.execute(
            "select distinct source_file from source_files where status = 'loaded' "
            f"and layout = '{row['layout']}' and file_id <> {row['file_id']} order by 1"
        ).fetchall()
        names = listed((name for (name,) in others), 3)
        return [f"Other files with this header stay as they were read: {names}."] if others else []

    def _under_other_zones(self) -> list[str]:
        """Under another time zone, the same outage is stored at another hour, and so twice."""
        logs = ledger.entries(self.con, "status = 'loaded' and kind = 'outages'") if self.is_alone else []
        zone = self.context.rules.timezone
        names = [each.result.source_file for each in logs if each.context["rules"]["timezone"] != zone]
        return [f"Ingest again the files read under another time zone: {listed(names, 3)}."] * bool(names)

    def _row(self, found: Found, standing: Standing, parsed: Parsed, result: FileResult) -> dict[str, Any]:
        shared = (
            "source_file",
            "status",
            "kind",
            "message",
            "rows_read",
            "rows_known",
            "rows_rejected",
            "rows_skipped",
        )
        return {name: getattr(result, name) for name in shared} | {
            "file_id": ledger.next_number(self.con, "file_id"),
            "path": found.place,
            "sha256": found.sha256,
            "options": standing.options.as_json(),
            "context": json.dumps(
                self.context.of(parsed.layouts or parsed.saved, result.status) | {"bytes": found.state[0]}
            ),
            "ingested_at": str(dt.datetime.now()),
        }

    def _keep_layouts(self, parsed: Parsed, file_id: int) -> None:
        for key, layout in parsed.layouts.items():
            old = self.context.layouts.get(key)
            saved = None if old is None else parse_layout(key, old)
            other_values = defaultdict(set)
            for other in ledger.entries(self.con, f"layout = '{key}' and file_id <> {file_id}"):
                for name, value in other.options.get("set", {}).items():
                    other_values[name].add(value)
            if (layout := layout.after(saved, other_values)) != saved:
                self.context.layouts[key] = layout.as_toml()
                self.new_layouts.add(key)
                ledger.note_layout(self.con, key, old, self.context.layouts[key])


def _span(con: database.Connection, file_id: int) -> dict[str, str | None]:
    [moments] = con.execute(
        "select min(started_at)::varchar, max(started_at)::varchar, "
        f"greatest(max(started_at), max(ended_at))::varchar from log_records where file_id = {file_id}"
    ).fetchall()
    return dict(zip(("first_start", "last_start", "last_moment"), moments, strict=True))
