"""Progress of long steps, on standard error. Silent unless the command line turns it on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_FOR_S = 2.0
_REPEAT_S = 15.0
_shown = False


def show_progress() -> None:
    global _shown
    _shown = True


@contextmanager
def step(label: str) -> Iterator[None]:
    """Say what is going on, and for how long, once a step has taken more than a moment."""
    done = threading.Event()
    watcher = threading.Thread(target=_watch, args=(label, done), daemon=True)
    if _shown:
        watcher.start()
    try:
        yield
    finally:
        done.set()
        if watcher.is_alive():
            watcher.join()


def _watch(label: str, done: threading.Event) -> None:
    began = time.monotonic()
    if done.wait(_QUIET_FOR_S):
        return
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status(Text(label)) as status:
            while not done.wait(0.5):
                status.update(Text(f"{label} ({time.monotonic() - began:.0f} s)"))
        return
    print(f"{label} ...", file=sys.stderr, flush=True)
    while not done.wait(_REPEAT_S):
        print(f"{label} ({time.monotonic() - began:.0f} s)", file=sys.stderr, flush=True)
