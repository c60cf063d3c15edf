"""What `awaria status` shows: the last run, the files, and sites that have gone silent."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from awaria.errors import InputError
from awaria.files import Folder
from awaria.flows import record
from awaria.settings.file import load_settings
from awaria.warehouse import database, freshness, overview


class Line(NamedTuple):
    item: str
    name: str | None
    status: str
    at: dt.datetime | None
    detail: str | None
    ok: bool = True


def health(folder: Folder) -> list[Line]:
    return [*_run(folder), *_data(folder), *_analysis(folder), *_files(folder), *_sites(folder)]


def _run(folder: Folder) -> Iterator[Line]:
    last = record.read(folder)
    if "outcome" in last:
        outcome, message = last["outcome"], last["message"]
        if outcome == "running" and not record.is_held(folder.private / "run.lock"):
            outcome, message = "interrupted", "Nothing is lost: the next run finishes the job."
        yield Line(
            "last run",
            None,
            outcome,
            dt.datetime.fromisoformat(last["at"]),
            message,
            outcome in ("ok", "running"),
        )
    if last.get("serving"):
        alive = record.is_held(folder.private / "serve.lock")
        detail = last["serving"] if alive else "`awaria serve` ended without being asked to. Start it again."
        yield Line("schedule", None, "serving" if alive else "dead", None, detail, alive)


def _data(folder: Folder) -> Iterator[Line]:
    with database.reading(folder) as con:
        ((newest,),) = con.execute("select max(started_at) from log_records").fetchall()
    if newest is None:
        yield Line("newest record", None, "none", None, f"No outage is loaded in {folder.root.resolve()}.")
    else:
        yield Line("newest record", None, "loaded", newest, f"{(dt.datetime.now() - newest).days} days old")


def _analysis(folder: Folder) -> Iterator[Line]:
    try:
        load_settings(folder.settings)
    except InputError as error:
        yield Line("settings", folder.settings.name, "refused", None, str(error), ok=False)
        return
    with database.reading(folder) as con:
        found = con.execute("select analysed_at from results.run").fetchall()
        if not found:
            yield Line("analysis", None, "none", None, "Nothing has been analysed yet.")
        elif freshness.is_analysed(con, folder, freshness.last_overrides(con)):
            yield Line("analysis", None, "current", found[0][0], None)
        else:
            yield Line("analysis", None, "outdated", found[0][0], "Data or settings have changed since.")


def _files(folder: Folder) -> Iterator[Line]:
    with database.reading(folder) as con:
        files = overview.files_on_record(con)
    for file in files:
        detail = file["message"] or f"{file['rows_read']} rows read, {file['rows_rejected']} rejected"
        if file["status"] == "refused" and not file["is_outstanding"]:
            detail = f"Since removed. {detail}"
        at = file["ingested_at"].replace(microsecond=0)
        yield Line("file", file["source_file"], file["status"], at, detail, not file["is_outstanding"])


def _sites(folder: Folder) -> Iterator[Line]:
    advice = (
        "No records since, which is beyond chance. If it has closed, give its observed_to in a site register."
    )
    for site, since in overview.silent_sites(folder):
        yield Line("site", site, "silent", since, advice, ok=False)
