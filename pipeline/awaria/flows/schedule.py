"""Keeping a Prefect server and a runner alive until told to stop."""

import json
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress

from awaria.errors import InputError, StorageError, UsageError
from awaria.files import Folder, holding
from awaria.flows import record
from awaria.flows.job import Job, check
from awaria.flows.processes import child
from awaria.flows.server import prefect_api


def serve(
    folder: Folder, every: int | None, cron: str | None, dask: str | None, say: Callable[[str], None]
) -> None:
    """Returns on Ctrl-C or SIGTERM, with everything that it started stopped."""
    if (every is None) == (cron is None):
        raise UsageError("Pass one of --every SECONDS and --cron 'MIN HOUR DAY MONTH WEEKDAY'.")
    check(Job(folder.root, dask=dask))
    folder.create()
    lock = folder.private / "serve.lock"
    if record.is_held(lock):
        raise InputError(f"{folder.root}: is already being served by another `awaria serve`.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with holding(lock, "Waiting for another awaria serve"):
        with suppress(KeyboardInterrupt):
            _supervise(folder, every, cron, dask, say)
        record.update(folder, serving=None, api_url=None)
    say("Stopped.")


def _supervise(
    folder: Folder, every: int | None, cron: str | None, dask: str | None, say: Callable[[str], None]
) -> None:
    with prefect_api(folder, scheduling=True) as wait_for_api:
        from prefect.settings import get_current_settings

        if cron is not None:
            _check_cron(cron)
        wait_for_api()
        when = f"on '{cron}'" if cron else f"every {every} s"
        address = get_current_settings().ui_url
        record.update(folder, serving=f"{when}; {address}", api_url=os.environ["PREFECT_API_URL"])
        say(f"Watching {folder.inbox} {when}. Ctrl-C stops.\nPrefect UI: {address}")
        plan = json.dumps({"workspace": str(folder.root), "every": every, "cron": cron, "dask": dask})
        with child("awaria.flows.runner", plan) as runner:
            while runner.poll() is None:
                time.sleep(0.5)
        raise StorageError(
            "Prefect's runner has stopped, so nothing is scheduled. Start `awaria serve` again."
        )


def _check_cron(cron: str) -> None:
    from prefect.client.schemas.schedules import CronSchedule

    try:
        CronSchedule(cron=cron)
    except ValueError:
        raise UsageError(
            f"--cron '{cron}' is not a cron line. For 02:00 every night, pass '0 2 * * *'."
        ) from None
