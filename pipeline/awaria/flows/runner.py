"""The process that registers the deployment and starts its runs when they fall due, one at a time."""

import asyncio
import datetime as dt
import hashlib
import json
import sys
from contextlib import suppress
from pathlib import Path
from uuid import UUID

import httpx
from prefect import get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import DeploymentFilter, FlowFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron, Interval
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from awaria.errors import StorageError
from awaria.files import Folder
from awaria.flows import record
from awaria.flows.job import give_up
from awaria.flows.main_flow import scheduled
from awaria.flows.processes import end_with_parent
from awaria.flows.server import keeps_own_history

_POLL_S, _ANSWER_S = 2, 20


def deployment_name(workspace: str) -> str:
    """Distinct for each workspace, as several may share one server."""
    plain = "".join(char if char.isalnum() else "-" for char in Path(workspace).name)
    return f"{plain}-{hashlib.sha256(workspace.encode()).hexdigest()[:6]}"


async def _main(
    workspace: str, every: int | None, cron: str | None, zone: str | None, dask: str | None
) -> None:
    folder, name = Folder(Path(workspace)), deployment_name(workspace)
    runner = Runner(name=name, limit=1, query_seconds=_POLL_S, prefetch_seconds=0)
    deployment = await scheduled.ato_deployment(
        name,
        schedule=Cron(cron, timezone=zone) if cron else Interval(dt.timedelta(seconds=every or 0)),
        parameters={"workspace": workspace, "dask": dask},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment_id = await runner.aadd_deployment(deployment)
    async with get_client() as client:
        await _drop_earlier_deployments(client, folder, name)
        for run in await _runs(client, deployment_id, ["RUNNING", "PENDING"]):
            await client.set_flow_run_state(run.id, Crashed(message="awaria serve was stopped."), force=True)
        await client.create_flow_run_from_deployment(deployment_id)
        await _drop_backlog(client, deployment_id)
        print(f"Deployment awaria/{name} is registered. The first run starts now.", flush=True)
        serving, since = asyncio.create_task(runner.start()), dt.datetime.now(dt.UTC)
        while not (await asyncio.wait([serving], timeout=2 * _POLL_S))[0]:
            try:
                async with asyncio.timeout(_ANSWER_S):
                    await _drop_backlog(client, deployment_id)
                    crashed = await _runs(client, deployment_id, ["CRASHED"], since)
            except (httpx.HTTPError, TimeoutError):
                _note_server(folder, "Prefect's server does not answer, so no run starts.")
                continue
            _note_server(folder, None)
            if crashed:
                since = dt.datetime.now(dt.UTC)
                await asyncio.to_thread(give_up, folder, "crashed", _cause(crashed[-1]))
        serving.result()


def _cause(run: FlowRun) -> str:
    said = run.state.message if run.state else None
    return f"The scheduled run crashed. {said or ''}".strip()


def _note_server(folder: Folder, trouble: str | None) -> None:
    if record.read(folder).get("server_trouble") != trouble:
        with suppress(StorageError):
            record.update(folder, server_trouble=trouble)


async def _drop_earlier_deployments(client: PrefectClient, folder: Folder, name: str) -> None:
    """Those of the place that the workspace was moved or copied from. Nothing would start their runs."""
    earlier = record.read(folder).get("deployment")
    for other in await client.read_deployments(
        flow_filter=FlowFilter.model_validate({"name": {"any_": ["awaria"]}})
    ):
        has_moved = other.name == earlier and not Path(other.parameters.get("workspace", "")).exists()
        if other.name != name and (has_moved or keeps_own_history(folder)):
            for run in await _runs(client, other.id, ["SCHEDULED"]):
                await client.delete_flow_run(run.id)
            await client.delete_deployment(other.id)
    record.update(folder, deployment=name)


async def _drop_backlog(client: PrefectClient, deployment_id: UUID) -> None:
    """Each run takes all that is new, so of several overdue ones only the latest is needed."""
    now = dt.datetime.now(dt.UTC)
    waiting = await _runs(client, deployment_id, ["SCHEDULED"])
    overdue = [run for run in waiting if run.expected_start_time and run.expected_start_time <= now]
    for run in overdue[:-1]:
        with suppress(ObjectNotFound):
            await client.delete_flow_run(run.id)


async def _runs(
    client: PrefectClient, deployment_id: UUID, states: list[str], ended_after: dt.datetime | None = None
) -> list[FlowRun]:
    runs = await client.read_flow_runs(
        deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment_id]}}),
        flow_run_filter=FlowRunFilter.model_validate({"state": {"type": {"any_": states}}}),
        sort=FlowRunSort.EXPECTED_START_TIME_DESC,
    )
    return [run for run in runs[::-1] if not ended_after or (run.state and run.state.timestamp > ended_after)]


if __name__ == "__main__":
    end_with_parent()
    asyncio.run(_main(**json.loads(sys.argv[1])))
