"""The record of the last run.

It lies beside the warehouse, so that a run that fails to write there is still on record.
"""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from awaria.errors import StorageError
from awaria.files import Folder, holding, replacing


def read(folder: Folder) -> dict[str, Any]:
    try:
        return json.loads(_path(folder).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def update(folder: Folder, **facts: Any) -> None:
    with (
        holding(folder.private / "record.lock", "Waiting to record the run"),
        replacing(_path(folder)) as draft,
    ):
        draft.write_text(json.dumps(read(folder) | facts, indent=1), encoding="utf-8")


@contextmanager
def running(folder: Folder) -> Iterator[None]:
    """Hold the workspace for one run, and record how that run ends."""
    with holding(folder.private / "run.lock", "Waiting for another run to end"):
        update(folder, outcome="running", at=_now(), message=None)
        try:
            yield
        except Exception as error:
            with suppress(StorageError):
                update(folder, outcome="failed", at=_now(), message=str(error))
            raise
        update(folder, outcome="ok", at=_now())


def is_held(lock: Path) -> bool:
    try:
        with FileLock(lock, timeout=0):
            return False
    except Timeout:
        return True


def _path(folder: Folder) -> Path:
    return folder.private / "last_run.json"


def _now() -> str:
    return dt.datetime.now().isoformat(timespec="seconds")
