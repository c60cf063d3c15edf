"""A `map` that runs on a Dask cluster. Batches travel with their tasks, so workers need no shared disk."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from awaria.errors import InputError, StorageError
from awaria.flows.server import quieten_prefect

_CONNECT_S = 10
_WORKERS_S = 60


@contextmanager
def cluster_map(address: str) -> Iterator[Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]]:
    quieten_prefect()
    try:
        from prefect_dask.client import PrefectDaskClient
    except ImportError:
        raise InputError('--dask needs the dask extra. In awaria\'s folder: pip install ".[dask]"') from None
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # they log tracebacks of what is reported here
    with ExitStack() as stack:
        try:
            client = stack.enter_context(PrefectDaskClient(address, timeout=_CONNECT_S, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"--dask {address}: no Dask scheduler answers there ({error}).") from None
        yield partial(_while_connected, client, address)


def _while_connected(
    client: Any, address: str, function: Callable[[Any], Any], items: Iterable[Any]
) -> Iterator[Any]:
    try:
        yield from _map(client, function, items)
    except (Exception, CancelledError) as error:
        # Dask has many errors for a lost scheduler, and some are plain Exceptions.
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise StorageError(
            f"--dask {address}: the scheduler was lost. Nothing was changed; run again."
        ) from error


def _map(client: Any, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """Results in order, with only a few batches in flight.

    The scheduler runs a lost worker's batches again.
    """
    _await_worker(client)
    in_flight = 2 * max(1, sum(client.nthreads().values()))
    pending: deque[Any] = deque()
    for item in items:
        pending.append(client.submit(partial(function, item), pure=False))
        if len(pending) > in_flight:
            yield _result(client, pending.popleft())
    while pending:
        yield _result(client, pending.popleft())


def _result(client: Any, future: Any) -> Any:
    from distributed import KilledWorker

    while True:
        try:
            return future.result(timeout=_WORKERS_S)
        except TimeoutError:
            _await_worker(client)
        except KilledWorker as error:
            raise StorageError(
                f"Dask's workers keep dying on one batch; they may lack memory ({error})."
            ) from None


def _await_worker(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKERS_S)
    except TimeoutError:
        raise StorageError(f"The Dask scheduler has had no worker for {_WORKERS_S} s. Start one.") from None
