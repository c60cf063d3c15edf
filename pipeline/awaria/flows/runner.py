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
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron, Interval
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType
from tzlocal import get_localzone_name

from awaria.flows.main_flow import scheduled
from awaria.flows.processes import end_with_parent

_POLL_S = 2


def deployment_name(workspace: str) -> str:
    """Distinct for each workspace, as several may share one server."""
    plain = "".join(char if char.isalnum() else "-" for char in Path(workspace).name)
    return f"{plain}-{hashlib.sha256(workspace.encode()).hexdigest()[:6]}"


async def _main(workspace: str, every: int | None, cron: str | None, dask: str | None) -> None:
    name = deployment_name(workspace)
    runner = Runner(name=name, limit=1, query_seconds=_POLL_S, prefetch_seconds=0)
    schedule = (
        Cron(cron, timezone=get_localzone_name()) if cron else Interval(dt.timedelta(seconds=every or 0))
    )
    deployment = await scheduled.ato_deployment(
        name,
        schedule=schedule,
        parameters={"workspace": workspace, "dask": dask},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment_id = await runner.aadd_deployment(deployment)
    async with get_client() as client:
        for run in await _runs(client, deployment_id, ["RUNNING", "PENDING"]):
            await client.set_flow_run_state(run.id, Crashed(message="awaria serve was stopped."), force=True)
        await client.create_flow_run_from_deployment(deployment_id)
        await _drop_backlog(client, deployment_id)
        print(f"Deployment awaria/{name} is registered. The first run starts now.", flush=True)
        serving = asyncio.create_task(runner.start())
        while not (await asyncio.wait([serving], timeout=5 * _POLL_S))[0]:
            with suppress(httpx.HTTPError):
                await _drop_backlog(client, deployment_id)
        serving.result()


async def _drop_backlog(client: PrefectClient, deployment_id: UUID) -> None:
    """Each run takes all that is new, so of several overdue ones only the latest is needed."""
    now = dt.datetime.now(dt.UTC)
    waiting = await _runs(client, deployment_id, ["SCHEDULED"])
    overdue = [run for run in waiting if run.expected_start_time and run.expected_start_time <= now]
    for run in overdue[:-1]:
        with suppress(ObjectNotFound):
            await client.delete_flow_run(run.id)


async def _runs(client: PrefectClient, deployment_id: UUID, states: list[str]) -> list[FlowRun]:
    return await client.read_flow_runs(
        deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment_id]}}),
        flow_run_filter=FlowRunFilter.model_validate({"state": {"type": {"any_": states}}}),
        sort=FlowRunSort.EXPECTED_START_TIME_ASC,
    )


if __name__ == "__main__":
    end_with_parent()
    asyncio.run(_main(**json.loads(sys.argv[1])))
