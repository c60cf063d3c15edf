"""Child processes that end with their parent, however the parent ends."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil


@contextmanager
def child(
    module: str,
    *arguments: str,
    stdout: int | None = None,
    stderr: IO[bytes] | None = None,
    cwd: Path | None = None,
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a module that calls `end_with_parent`. It and all that it started are gone when the block ends."""
    # In a group of its own, so that Ctrl-C reaches the parent alone, which then stops things in order.
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        cwd=cwd,
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            _kill_descendants(process.pid)
        process.kill()
        process.communicate()


def end_with_parent() -> None:
    """Watch the pipe from the parent, which the system closes when the parent dies."""
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(lifeline, 1)
        _kill_descendants(os.getpid())
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _kill_descendants(pid: int) -> None:
    # Killing is safe: the warehouse and the reports change only by rename, and Prefect's SQLite has its
    # journal.
    with suppress(psutil.NoSuchProcess):
        for descendant in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                descendant.kill()
