"""A `map` that shares its work with processes on the other cores. This module runs as each of them.

The work starts at once, so the caller can do something else meanwhile. When it asks for a result, it takes on
whatever no worker has begun. So a worker that is slow to start, or dies, costs nothing. Workers serve the
latest `map` first, because what was begun earliest is needed last.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from itertools import count, islice
from queue import PriorityQueue, SimpleQueue
from threading import Lock
from typing import Any

from awaria.process import stated_cores, tune_process

_MOST_WORKERS, _AHEAD = 3, 24
_PRELOADED = ("awaria.analysis.lifetimes", "lifelines", "statsmodels.discrete.discrete_model")

_Worker = subprocess.Popen[bytes]
_Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
_in_use: list[_Map] = []
_numbers = count()


@dataclass(order=True)
class _Task:
    turn: tuple[int, int]
    work: Callable[[], Any] = field(compare=False)
    future: "Future[list[Any]]" = field(default_factory=Future, compare=False)
    """The result in a list, or an empty list if the worker gave none."""
    claim: Lock = field(default_factory=Lock, compare=False)
    """Taken, and never released, by whoever does the work."""

    def end(self, found: list[Any]) -> None:
        if found:
            self.work = list  # lets go of the item, which may be large
        self.future.set_result(found)


@contextmanager
def local_map() -> Iterator[_Map]:
    """Within another such block it uses that one's workers, which are by then ready."""
    if _in_use:
        yield _in_use[-1]
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (size := min((stated_cores() or cores) - 1, _MOST_WORKERS)):
        yield map
        return
    idle: SimpleQueue[_Worker] = SimpleQueue()
    waiting: PriorityQueue[_Task] = PriorityQueue()

    def submit(task: _Task) -> _Task:
        waiting.put(task)
        threads.submit(_hand_out, waiting, idle)
        return task

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(size)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(size):
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            stack.callback(_end, worker)
            idle.put(worker)
            threads.submit(_ask, idle, _preload)
        _in_use.append(partial(_map, submit))
        stack.callback(_in_use.pop)
        yield _in_use[-1]


def _map(
    submit: Callable[[_Task], _Task], function: Callable[[Any], Any], items: Iterable[Any]
) -> Iterator[Any]:
    number = next(_numbers)
    tasks = (submit(_Task((-number, place), partial(function, item))) for place, item in enumerate(items))
    return _results(deque(islice(tasks, _AHEAD)), tasks)


def _results(pending: deque[_Task], rest: Iterator[_Task]) -> Iterator[Any]:
    while pending:
        for task in reversed(pending):
            if pending[0].future.done():
                break
            if task.claim.acquire(blocking=False):
                task.end([task.work()])
        first = pending.popleft()
        pending.extend(islice(rest, 1))
        # What failed in a worker is done again here, where its error can be seen.
        yield (first.future.result() or [first.work()])[0]


def _hand_out(waiting: PriorityQueue[_Task], idle: SimpleQueue[_Worker]) -> None:
    task, found = waiting.get(), []
    if task.claim.acquire(blocking=False):
        try:
            found = _ask(idle, task.work)
        finally:
            task.end(found)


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
