"""The main job's three steps, as plain functions.

Prefect wraps them as tasks; --direct calls them as they are.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from awaria.errors import InputError, StorageError
from awaria.files import Folder
from awaria.flows import record
from awaria.flows.archive import archive
from awaria.flows.inbox import settled_files
from awaria.flows.outbox import tell
from awaria.flows.workers import local_map
from awaria.reading.options import ReadOptions
from awaria.settings.file import load_settings
from awaria.warehouse import database, freshness, loading

HEAVY_MODULES = ("awaria.analysis.run", "awaria.report.publish")
"""What the steps import only when they have work to do."""


@dataclass(frozen=True)
class Job:
    workspace: Path
    paths: tuple[Path, ...] = ()
    """What to load; inbox/ when empty."""
    reading: ReadOptions = field(default_factory=ReadOptions)
    analysis: dict[str, Any] = field(default_factory=dict)
    lang: str | None = None
    site: str | None = None
    dask: str | None = None
    scheduled: bool = False

    @property
    def folder(self) -> Folder:
        return Folder(self.workspace)


@dataclass
class Outcome:
    files: list[loading.FileResult] = field(default_factory=list)
    waiting: list[Path] = field(default_factory=list)
    """Files that were still being copied."""
    has_results: bool = False
    analysed: bool = False
    reports: list[Path] = field(default_factory=list)
    """Empty when the reports there were already up to date."""
    undelivered: list[str] = field(default_factory=list)


def ingest(job: Job) -> Outcome:
    paths, waiting = list(job.paths), list[Path]()
    if not paths:
        paths, waiting = settled_files(
            job.folder.inbox, load_settings(job.folder.settings).schedule.settle_seconds
        )
    if not paths:
        return Outcome(waiting=waiting)
    with _spread(job) as spread:
        return Outcome(loading.ingest(job.folder, paths, job.reading, parse_many=spread), waiting)


def analyse(job: Job) -> bool:
    """Whether there was anything new to analyse."""
    with database.reading(job.folder) as con:
        if freshness.is_analysed(con, job.folder, job.analysis):
            return False
    with _spread(job) if job.dask else local_map() as spread:
        from awaria.analysis import run

        run.analyse(job.folder, job.analysis, spread)
    return True


def report(job: Job) -> list[Path]:
    settings = load_settings(job.folder.settings)
    with database.reading(job.folder) as con:
        made_from = con.execute(
            "select inputs, (select max(file_id) from ingest_log) from results.run"
        ).fetchall()

    def key() -> str:
        """Changes with whatever a report shows, and when its files are touched."""
        written = [path.stat().st_mtime_ns if path.exists() else None for path in job.folder.report_files]
        return repr((made_from, settings.report, job.lang, job.site, written))

    if record.read(job.folder).get("reported") == key():
        return []
    from awaria.report.publish import publish, report_settings

    written = publish(job.folder, report_settings(job.folder, job.lang), job.site)
    archive(job.folder, job.folder.report_files, settings.schedule.keep_reports)
    record.update(job.folder, reported=key())
    return written


def check(job: Job) -> None:
    """Refuse faulty options and settings before anything is started or loaded."""
    from awaria.report.wording import require_language

    settings = freshness.settings_with(job.folder, job.analysis)
    require_language(job.lang or settings.report.lang)


Steps = tuple[Callable[[Job], Outcome], Callable[[Job], bool], Callable[[Job], list[Path]]]


def run(job: Job, show: Callable[[Outcome], None], steps: Steps = (ingest, analyse, report)) -> Outcome:
    """One run, after any other has ended. `show` is told what was read as soon as that is known."""
    job.folder.create()
    with record.run_lock(job.folder):
        try:
            # Files that were named are most likely new, so the workers can get ready while they load.
            with record.running(job.folder), local_map() if job.paths and not job.dask else nullcontext():
                outcome = _run(job, show, steps)
                record.update(job.folder, is_reported=outcome.has_results)
        except Exception:
            tell(job.folder, job.lang)
            raise
        outcome.undelivered = tell(job.folder, job.lang, job.site)
    return outcome


def _run(job: Job, show: Callable[[Outcome], None], steps: Steps) -> Outcome:
    ingesting, analysing, reporting = steps
    outcome = ingesting(job)
    show(outcome)
    all_refused = bool(outcome.files) and all(file.status == "refused" for file in outcome.files)
    if job.paths and all_refused:
        return outcome
    with database.reading(job.folder) as con:
        outcome.has_results = freshness.has_outages(con)
    if outcome.has_results:
        outcome.analysed = analysing(job)
        outcome.reports = reporting(job)
    elif not (job.scheduled or all_refused or outcome.waiting):
        raise InputError(f"There are no outages to analyse. Name a log, or put one in {job.folder.inbox}.")
    return outcome


def give_up(folder: Folder, outcome: str, message: str) -> None:
    """Put on record, and send word of, a failure that no run was there to see."""
    with suppress(StorageError), record.run_lock(folder):
        record.end(folder, outcome, message)
        tell(folder)


@contextmanager
def _spread(job: Job) -> Iterator[Any]:
    if job.dask is None:
        yield None
    else:
        from awaria.flows.cluster import cluster_map

        with cluster_map(job.dask) as spread:
            yield spread
