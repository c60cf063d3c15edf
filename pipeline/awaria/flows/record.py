"""The record of the last run, of the schedule, and of who has been told what.

It lies beside the warehouse, so that a run that fails to write there is still on record.
"""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from awaria.errors import StorageError
from awaria.files import Folder, holding, replacing

_SPARE_BYTES = 4096


def read(folder: Folder) -> dict[str, Any]:
    try:
        return json.loads(_path(folder).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def update(folder: Folder, **facts: Any) -> None:
    with holding(folder.private / "record.lock", "Waiting to record the run"):
        path, text = _path(folder), json.dumps(read(folder) | facts, indent=1).encode()
        try:
            with replacing(path) as draft:
                draft.write_bytes(text + b" " * _SPARE_BYTES)
        except StorageError as error:
            # A full disk takes no new file, but the old one has room to spare.
            try:
                if len(text) > (size := path.stat().st_size):
                    raise
                with path.open("r+b") as file:
                    file.write(text.ljust(size))
            except OSError:
                raise error from None


@contextmanager
def running(folder: Folder) -> Iterator[None]:
    """Record how a run ends. Hold `run_lock` around it."""
    end(folder, "running")
    try:
        yield
    except Exception as error:
        with suppress(StorageError):
            end(folder, "failed", str(error) or type(error).__name__)
        raise
    end(folder, "ok")


def end(folder: Folder, outcome: str, message: str | None = None) -> None:
    update(folder, outcome=outcome, at=_now(), message=message and message[:1000])


@contextmanager
def run_lock(folder: Folder) -> Iterator[None]:
    with holding(folder.private / "run.lock", "Waiting for another run to end"):
        yield


def _now() -> str:
    return dt.datetime.now().isoformat(timespec="seconds")


def _path(folder: Folder) -> Path:
    return folder.private / "last_run.json"
