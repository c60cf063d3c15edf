"""The main job as a Prefect flow. Import it only after `server.prefect_api` has set the environment."""

import datetime as dt
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.events import emit_event
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.states import Completed, Failed, State

from awaria.errors import AwariaError, InputError
from awaria.flows import history, record
from awaria.flows import job as steps
from awaria.flows.job import Job, Outcome
from awaria.flows.server import keeps_own_history
from awaria.warehouse.loading import FileResult
from awaria.warehouse.overview import Ranking, ranking

WORSE_EVENT = "awaria.site.worse"
_ARTIFACT_ROWS = 100


def _may_pass(_task: Any, _run: Any, state: Any) -> bool:
    """Bad input stays bad; a full disk, a lock or a lost worker may not."""
    return not isinstance(state.data, InputError)


_as_task = task(
    retries=2,
    retry_delay_seconds=[2, 10],
    retry_condition_fn=_may_pass,
    cache_policy=NO_CACHE,
    persist_result=False,
)
_TASKS = (_as_task(steps.ingest), _as_task(steps.analyse), _as_task(steps.report))


def run_as_flow(job: Job, show: Callable[[Outcome], None]) -> Outcome:
    outcomes = []

    @flow(name="awaria", persist_result=False)
    def awaria(workspace: str) -> State:
        outcomes.append(_run(job, show))
        return _state_of(outcomes[0])

    try:
        state = awaria(str(job.workspace), return_state=True)
        if not outcomes:
            state.result()
        return outcomes[0]
    finally:
        # Sent now, while the server is still there to take them.
        EventsWorker.drain_all(timeout=20)
        APILogWorker.drain_all(timeout=20)


@flow(name="awaria", persist_result=False)
def scheduled(workspace: str, dask: str | None = None) -> State:
    """Load what is new in the workspace's inbox, analyse, and report."""
    try:
        outcome = _run(Job(Path(workspace), dask=dask, scheduled=True), _print_new_files)
    except AwariaError as error:
        _say(f"The run failed. {error}")
        raise
    for line in [*(f"Wrote {path}" for path in outcome.reports[:1]), *outcome.undelivered]:
        _say(line)
    return _state_of(outcome)


def _run(job: Job, show: Callable[[Outcome], None]) -> Outcome:
    outcome = steps.run(job, show, _TASKS)
    columns, rows, doubts = ranking(job.folder) if outcome.has_results else Ranking([], [], [])
    summary = "\n\n".join([_summary(outcome, columns, rows), *doubts])
    create_markdown_artifact(summary, key="awaria-run", description="Rows read, and the ranking")
    for file in outcome.files:
        if file.status == "refused":
            get_run_logger().warning("%s", file.message)
        elif file.is_new:
            get_run_logger().info("%s", _loaded(file))
    for line in outcome.undelivered:
        get_run_logger().warning("%s", line)
    if outcome.has_results:
        _announce(
            job, [dict(zip(columns, row, strict=True)) | {"cautions": " ".join(doubts)} for row in rows]
        )
    if keeps_own_history(job.folder):
        history.prune_runs()
    return outcome


def _state_of(outcome: Outcome) -> State:
    """The run that refuses a file fails. Later ones are marked while the file is still there."""
    if not (refused := [file for file in outcome.files if file.status == "refused"]):
        return Completed()
    ended = Failed if any(file.is_new for file in refused) else Completed
    return ended(name="Refused", message=f"Refused: {', '.join(file.source_file for file in refused)}.")


def _announce(job: Job, sites: list[dict[str, Any]]) -> None:
    """One event for each site that is worse now and was not at the last announcement."""
    worse = {row["site"]: row for row in sites if row["verdict"] == "worse"}
    known, sent = set(record.read(job.folder).get("worse", [])) & set(worse), {}
    for site in sorted(set(worse) - known):
        resource = {"prefect.resource.id": f"awaria.site.{site}", "prefect.resource.name": site}
        payload = worse[site] | {"workspace": str(job.workspace)}
        if event := emit_event(event=WORSE_EVENT, resource=resource, payload=payload):
            sent[event.id] = site
    record.update(job.folder, worse=sorted(known | {sent[one] for one in history.stored_events(sent)}))


def _summary(outcome: Outcome, columns: list[str], rows: list[tuple[Any, ...]]) -> str:
    files: list[tuple[Any, ...]] = [
        (file.source_file, file.status, file.rows_loaded, file.rows_known, file.rows_rejected, _cause(file))
        for file in outcome.files
        if file.is_new or file.status == "refused"
    ]
    files += [(path.name, "still being copied", *[None] * 4) for path in outcome.waiting]
    header = ["file", "status", "rows loaded", "rows known", "rows rejected", "message"]
    parts = ["## Files", _table(header, files) if files else "Nothing new."]
    if rows:
        parts += ["## Ranking" + ("" if outcome.analysed else " (unchanged)"), _table(columns, rows)]
    return "\n\n".join(parts)


def _table(header: list[str], rows: list[Any]) -> str:
    def cell(value: Any) -> str:
        text = "" if value is None else " ".join(str(value).split())
        return re.sub(r"([\\`*\[\]<>|&~]|(?<!\w)_|_(?!\w))", r"\\\1", text)

    lines = [
        header,
        ["---"] * len(header),
        *([cell(value) for value in row] for row in rows[:_ARTIFACT_ROWS]),
    ]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def _print_new_files(outcome: Outcome) -> None:
    for file in outcome.files:
        if file.is_new:
            _say(file.message or _loaded(file))


def _loaded(file: FileResult) -> str:
    return f"{file.source_file}: {file.rows_loaded} rows loaded, {file.rows_rejected} rejected."


def _cause(file: FileResult) -> str:
    return (file.message or "").removeprefix(f"{file.path}: ")


def _say(message: str) -> None:
    print(f"{dt.datetime.now():%Y-%m-%d %H:%M:%S} {message}", flush=True)
