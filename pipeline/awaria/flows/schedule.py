"""Keeping a Prefect server and a runner alive until told to stop."""

import json
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress

from awaria.errors import InputError, StorageError, UsageError
from awaria.files import Folder, holding, is_held
from awaria.flows import record
from awaria.flows.job import Job, check, give_up
from awaria.flows.local_zone import local_zone
from awaria.flows.processes import child
from awaria.flows.server import password_file, prefect_api


def serve(
    folder: Folder, every: int | None, cron: str | None, dask: str | None, say: Callable[[str], None]
) -> None:
    """Returns on Ctrl-C or SIGTERM, with everything that it started stopped."""
    if (every is None) == (cron is None):
        raise UsageError("Pass one of --every SECONDS and --cron 'MIN HOUR DAY MONTH WEEKDAY'.")
    check(Job(folder.root, dask=dask))
    folder.create()
    lock = folder.private / "serve.lock"
    if is_held(lock):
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
    zone, has_own_password = cron and local_zone(), any("AUTH_STRING" in name for name in os.environ)
    with prefect_api(folder, scheduling=True) as api:
        from prefect.settings import get_current_settings

        if cron is not None:
            _check_cron(cron)
        api.wait()
        when = f"on '{cron}'" if cron else f"every {every} s"
        address = get_current_settings().ui_url
        record.update(
            folder,
            serving=f"{when}; {address}",
            served_at=str(folder.root),
            api_url=os.environ["PREFECT_API_URL"],
            server_trouble=None,
        )
        say(f"Watching {folder.inbox} {when}. Ctrl-C stops.\nPrefect UI: {address}")
        if api.process and not has_own_password:
            say(f"Its password is the line in {password_file(folder)}")
        plan = {"workspace": str(folder.root), "every": every, "cron": cron, "zone": zone, "dask": dask}
        # Prefect imports from the current folder, where any calendar.py would take the place of Python's.
        with child("awaria.flows.runner", json.dumps(plan), cwd=folder.private) as runner:
            while runner.poll() is None and not api.has_ended:
                time.sleep(0.1)
        part = f"server has stopped (see {api.log})" if api.has_ended else "runner has stopped"
    message = f"Prefect's {part}, so nothing is scheduled. Start `awaria serve` again."
    give_up(folder, "failed", message)
    raise StorageError(message)


def _check_cron(cron: str) -> None:
    from prefect.client.schemas.schedules import CronSchedule

    try:
        CronSchedule(cron=cron)
    except ValueError:
        raise UsageError(
            f"--cron '{cron}' is not a cron line. For 02:00 every night, pass '0 2 * * *'."
        ) from None
