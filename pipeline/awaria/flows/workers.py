"""A `map` that shares its work with processes on the other cores. This module runs as each of them.

The work starts at once, so the caller can do something else meanwhile. When it asks for a result, it takes on
whatever no worker has begun. So a worker that is slow to start, or dies, costs nothing.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import islice
from queue import SimpleQueue
from typing import Any

from awaria.process import tune_process

_MOST_WORKERS, _AHEAD = 3, 24
_PRELOADED = ("awaria.analysis.lifetimes", "lifelines", "statsmodels.discrete.discrete_model")

_Worker = subprocess.Popen[bytes]
_Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
_in_use: list[_Map] = []


@dataclass
class _Task:
    work: Callable[[], Any]
    future: "Future[list[Any]]"
    """The result in a list, or an empty list if the worker gave none."""


@contextmanager
def local_map() -> Iterator[_Map]:
    """Within another such block it uses that one's workers, which are by then ready."""
    if _in_use:
        yield _in_use[-1]
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (count := min(cores - 1, _MOST_WORKERS)):
        yield map
        return
    idle: SimpleQueue[_Worker] = SimpleQueue()
    with ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            stack.callback(_end, worker)
            idle.put(worker)
            threads.submit(_ask, idle, _preload)
        _in_use.append(partial(_map, lambda work: _Task(work, threads.submit(_ask, idle, work))))
        stack.callback(_in_use.pop)
        yield _in_use[-1]


def _map(
    submit: Callable[[Callable[[], Any]], _Task], function: Callable[[Any], Any], items: Iterable[Any]
) -> Iterator[Any]:
    tasks = (submit(partial(function, item)) for item in items)
    return _results(deque(islice(tasks, _AHEAD)), tasks)


def _results(pending: deque[_Task], rest: Iterator[_Task]) -> Iterator[Any]:
    while pending:
        for task in pending:
            if pending[0].future.done():
                break
            if task.future.cancel():
                task.future = Future()
                task.future.set_result([task.work()])
        first = pending.popleft()
        pending.extend(islice(rest, 1))
        # What failed in a worker is done again here, where its error can be seen.
        yield (first.future.result() or [first.work()])[0]


def _ask(idle: SimpleQueue[_Worker], work: Callable[[], Any]) -> list[Any]:
    worker = idle.get()
    try:
        assert worker.stdin and worker.stdout
        pickle.dump(work, worker.stdin, pickle.HIGHEST_PROTOCOL)
        worker.stdin.flush()
        return [pickle.load(worker.stdout)]
    except (OSError, EOFError, ValueError, AttributeError, pickle.PickleError):
        worker.kill()
        return []
    finally:
        idle.put(worker)


def _end(worker: _Worker) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()


def _preload() -> None:
    for name in _PRELOADED:
        import_module(name)


def _serve() -> None:
    """Ends when the parent does, since its pipe then closes."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while True:
        pickle.dump(pickle.load(sys.stdin.buffer)(), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


if __name__ == "__main__":
    tune_process()
    _serve()
