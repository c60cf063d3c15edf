"""What `awaria status` shows: the last run, the files, and sites that have gone silent."""

import datetime as dt
import shutil
from collections.abc import Iterator
from typing import NamedTuple

from awaria.errors import AwariaError, InputError
from awaria.files import Folder, is_held
from awaria.flows import record
from awaria.flows.addresses import addresses
from awaria.settings.file import load_settings
from awaria.warehouse import database, freshness, overview

_LEAST_ROOM = 2**22


class Line(NamedTuple):
    item: str
    name: str | None
    status: str
    at: dt.datetime | None
    detail: str | None
    ok: bool = True


def health(folder: Folder) -> list[Line]:
    if not any(path.exists() for path in (folder.warehouse, folder.private, folder.settings, folder.inbox)):
        raise InputError(f"{folder.root.resolve()}: is not a workspace. Pass its folder with -w.")
    lines = [*_run(folder), *_disk(folder)]
    try:
        return [*lines, *_data(folder), *_analysis(folder), *_files(folder), *_sites(folder)]
    except AwariaError as error:
        return [*lines, Line("warehouse", folder.warehouse.name, "unreadable", None, str(error), ok=False)]


def _run(folder: Folder) -> Iterator[Line]:
    last = record.read(folder)
    if "outcome" in last:
        outcome, message = last["outcome"], last["message"]
        if outcome == "running" and not is_held(folder.private / "run.lock"):
            outcome, message = "interrupted", "Nothing is lost: the next run finishes the job."
        yield Line(
            "last run",
            None,
            outcome,
            dt.datetime.fromisoformat(last["at"]),
            message,
            outcome in ("ok", "running"),
        )
    # A copy of a workspace is not served just because the original is.
    if last.get("serving") and last.get("served_at", str(folder.root.resolve())) == str(
        folder.root.resolve()
    ):
        if not is_held(folder.private / "serve.lock"):
            yield Line(
                "schedule",
                None,
                "dead",
                None,
                "`awaria serve` ended without being asked to. Start it again.",
                False,
            )
        elif trouble := last.get("server_trouble"):
            yield Line("schedule", None, "stalled", None, trouble, ok=False)
        else:
            yield Line("schedule", None, "serving", None, last["serving"])
    for fault in last.get("undelivered", []) if addresses(folder) else []:
        yield Line("notify", None, "undelivered", None, fault, ok=False)


def _disk(folder: Folder) -> Iterator[Line]:
    needed = _LEAST_ROOM + (folder.warehouse.stat().st_size if folder.warehouse.exists() else 0)
    if (free := shutil.disk_usage(folder.root).free) < needed:
        detail = f"{free / 2**20:,.0f} MiB are free, and a run needs at least {needed / 2**20:,.0f} MiB."
        yield Line("disk", None, "full", None, detail, ok=False)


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
        files = overview.files_on_record(con, folder)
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
