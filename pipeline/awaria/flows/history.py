"""What a run leaves in Prefect: events that are surely stored, and no more old runs than are useful."""

import time
from collections.abc import Collection
from contextlib import suppress
from uuid import UUID

import httpx
from prefect import get_client
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound

KEPT_RUNS = 200
_PRUNED_AT_ONCE = 25
_STORED_WITHIN_S = 30
_ENDED = ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]


def stored_events(ids: Collection[UUID]) -> set[UUID]:
    """Wait for the server to store these events, and return those that it did."""
    found: set[UUID] = set()
    deadline = time.monotonic() + _STORED_WITHIN_S
    with get_client(sync_client=True) as client, suppress(httpx.HTTPError):
        while (missing := set(ids) - found) and time.monotonic() < deadline:
            time.sleep(0.1)
            asked = {"filter": {"id": {"id": [str(one) for one in missing]}}}
            found |= {
                UUID(event["id"])
                for event in client.request("POST", "/events/filter", json=asked).json()["events"]
            }
    return found


def prune_runs() -> None:
    """Delete the oldest runs, with their logs and artifacts. Prefect itself deletes events after a week."""
    with get_client(sync_client=True) as client, suppress(httpx.HTTPError, ObjectNotFound):
        ended = FlowRunFilter.model_validate({"state": {"type": {"any_": _ENDED}}})
        newest_first = FlowRunSort.EXPECTED_START_TIME_DESC
        for run in client.read_flow_runs(
            flow_run_filter=ended, sort=newest_first, offset=KEPT_RUNS, limit=_PRUNED_AT_ONCE
        ):
            own = ArtifactFilter.model_validate({"flow_run_id": {"any_": [run.id]}})
            for artifact in client.read_artifacts(artifact_filter=own):
                client.delete_artifact(artifact.id)
            client.delete_flow_run(run.id)
