"""A Prefect API to talk to: the user's own, or a server of ours on loopback, which this module runs."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from awaria.errors import StorageError
from awaria.files import Folder
from awaria.flows import record
from awaria.flows.processes import child, end_with_parent
from awaria.progress import step

_HOST = "127.0.0.1"
_UI_PORT = 4200
_STARTUP_S = 240
_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    # Prefect's log, tracebacks and all, still goes to its UI.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
}


def quieten_prefect() -> None:
    """Turn analytics and console logging off. Prefect reads these when it is imported."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)


@contextmanager
def prefect_api(folder: Folder, *, scheduling: bool) -> Iterator[Callable[[], None]]:
    """Set PREFECT_API_URL.

    Yields a function that waits for the API, so that Prefect can be imported meanwhile.
    """
    quieten_prefect()
    folder.create()
    if not os.environ.get("PREFECT_API_URL"):
        os.environ.setdefault("PREFECT_HOME", str(folder.private / "prefect"))
        served = record.read(folder).get("api_url")
        if scheduling or not (served and record.is_held(folder.private / "serve.lock")):
            port = _free_port(_UI_PORT if scheduling else 0)
            with _own_server(folder, port, scheduling) as process:
                yield partial(_await_own, process, port, folder)
            return
        os.environ["PREFECT_API_URL"] = served
    yield _check_given


@contextmanager
def _own_server(folder: Folder, port: int, scheduling: bool) -> Iterator[subprocess.Popen[bytes]]:
    os.environ["PREFECT_API_URL"] = f"http://{_HOST}:{port}/api"
    os.environ.setdefault("PREFECT_UI_STATIC_DIRECTORY", str(folder.private / "prefect" / "ui"))
    for name in ("NO_PROXY", "no_proxy"):
        os.environ[name] = ",".join(filter(None, [os.environ.get(name), _HOST]))
    with (
        (folder.private / "server.log").open("wb") as log,
        child(__name__, str(port), "full" if scheduling else "embedded", log=log) as process,
    ):
        yield process


def _free_port(preferred: int) -> int:
    with socket.socket() as probe:
        if sys.platform != "win32":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_HOST, preferred))
        except OSError:
            probe.bind((_HOST, 0))
        return probe.getsockname()[1]


def _await_own(process: subprocess.Popen[bytes], port: int, folder: Folder) -> None:
    deadline = time.monotonic() + _STARTUP_S
    with step("Starting Prefect"):
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
                return
            time.sleep(0.1)
    raise StorageError(
        f"Prefect's server did not start: see {folder.private / 'server.log'}. "
        "`awaria run --direct` works without it."
    )


def _check_given() -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            fault = client.api_healthcheck()
    except Exception as error:  # A malformed address fails in httpx, in many ways.
        fault = error
    if fault:
        raise StorageError(
            f"Prefect does not answer at PREFECT_API_URL={os.environ['PREFECT_API_URL']} ({fault}). "
            "Start it, or unset the variable."
        )


def _serve(port: int, full: bool) -> None:
    end_with_parent()
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(create_app(ephemeral=not full, final=True), host=_HOST, port=port, log_level="warning")


if __name__ == "__main__":
    _serve(int(sys.argv[1]), sys.argv[2] == "full")
