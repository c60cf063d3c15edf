"""Telling the files in inbox/ that have arrived from those still on their way."""

import time
from pathlib import Path

from awaria.progress import step
from awaria.warehouse.loading import expand


def settled_files(inbox: Path, settle_seconds: float) -> tuple[list[Path], list[Path]]:
    """The files that have lain unchanged for `settle_seconds`, and the others.

    Fresh ones are watched that long.
    """
    before = {path: _state(path) for path in expand([inbox])}
    newest = max((state[1] for state in before.values() if state), default=0.0)
    # Never longer than the settling time itself: a file server's clock may run ahead of ours.
    wait = min(settle_seconds, newest + settle_seconds - time.time())
    if wait > 0:
        with step("Making sure that the newest files have arrived whole"):
            time.sleep(wait)
    moving = [path for path, state in before.items() if state is None or _state(path) != state]
    return [path for path in before if path not in moving], [path for path in moving if path.exists()]


def _state(path: Path) -> tuple[int, float] | None:
    """Size and last change, or None while the file is gone or, as on Windows during a copy, locked."""
    try:
        status = path.stat()
    except OSError:
        return None
    try:
        path.open("rb").close()
    except OSError:
        # Unreadable for good is for the reader to refuse by name; a copy's lock goes with a fresh change.
        if time.time() - status.st_ctime < 3600:
            return None
    # A copy may carry its source's modification time, but not its change (on Windows, creation) time.
    return status.st_size, max(status.st_mtime, status.st_ctime)
