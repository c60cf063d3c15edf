"""Opening the warehouse, so that readers and the writer never meet.

DuckDB allows one writer or many readers. So the published file is never opened for writing: a
writer changes a private copy, which then takes the published file's place in one rename. A writer
that is killed, or fills the disk, has changed nothing. Windows refuses the rename while a client
holds the old file open; the finished copy then waits as `pending`, where awaria itself reads it,
until a later writer can publish it.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

import duckdb

from awaria.errors import InputError, StorageError
from awaria.files import Folder, holding
from awaria.progress import step
from awaria.reading.staging import literal, scratch
from awaria.warehouse import schema

Connection = duckdb.DuckDBPyConnection


def exists(folder: Folder) -> bool:
    return _latest(folder).exists()


def drafts(folder: Folder) -> Path:
    """The writer's own folder, emptied before and after each write."""
    return folder.private / "draft"


@contextmanager
def reading(folder: Folder) -> Iterator[Connection]:
    """The last complete state, read-only. It waits only when the warehouse must first be made or upgraded."""
    if exists(folder):
        with _open_latest(folder) as con:
            if schema.is_current(con, folder.warehouse):
                yield con
                return
    with writing(folder):
        pass
    with _open_latest(folder) as con:
        yield con


@contextmanager
def writing(folder: Folder) -> Iterator[Connection]:
    """Changes are published when the block ends well, and dropped if not. Writers queue."""
    folder.create()
    with _write_lock(folder):
        draft = drafts(folder) / "warehouse.duckdb"
        try:
            shutil.rmtree(drafts(folder), ignore_errors=True)
            drafts(folder).mkdir(exist_ok=True)
            if exists(folder):
                with step("Copying the warehouse"):
                    shutil.copyfile(_latest(folder), draft)
            with _attach(draft, folder, read_only=False) as con:
                con.execute(f"set temp_directory = {literal(drafts(folder) / 'spill')}")
                schema.upgrade(con, folder.warehouse)
                yield con
                con.execute("checkpoint warehouse")
            _publish(draft, folder)
        except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
            raise StorageError(
                f"{folder.warehouse}: could not be updated, and is as it was ({error}). "
                "Check that the disk has room for a second copy of it, and run again."
            ) from error
        finally:
            shutil.rmtree(drafts(folder), ignore_errors=True)


def publish_waiting(folder: Folder) -> None:
    """Try again to publish a finished copy that a client had kept waiting."""
    if _pending(folder).exists():
        with _write_lock(folder), suppress(PermissionError, FileNotFoundError):
            _pending(folder).replace(folder.warehouse)


def _write_lock(folder: Folder) -> AbstractContextManager[None]:
    return holding(folder.private / "write.lock", "Waiting for another awaria to finish writing")


@contextmanager
def transaction(con: Connection) -> Iterator[None]:
    con.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # a full disk leaves the connection unusable
            con.rollback()
        raise
    con.commit()


def _pending(folder: Folder) -> Path:
    return folder.private / "pending.duckdb"


def _latest(folder: Folder) -> Path:
    return _pending(folder) if _pending(folder).exists() else folder.warehouse


def _open_latest(folder: Folder) -> Connection:
    path = _latest(folder)
    try:
        return _attach(path, folder, read_only=True)
    except StorageError:
        if path == _latest(folder):
            raise
    return _attach(_latest(folder), folder, read_only=True)  # it was published just then


def _attach(path: Path, folder: Folder, *, read_only: bool) -> Connection:
    # Attached, not connected to: duckdb.connect would hand back the outdated database of any
    # connection that this process still holds to the same path.
    con = scratch()
    mode = "read_only" if read_only else "storage_version 'v1.5.0'"
    try:
        con.execute(f"attach {literal(path)} as warehouse (type duckdb, {mode}); use warehouse")
    except duckdb.Error as error:
        con.close()
        if "lock" in str(error).lower() or "another process" in str(error):
            raise StorageError(
                f"{folder.warehouse}: another program has it open for writing. Open it read-only there."
            ) from error
        if not path.exists():
            raise StorageError(f"{folder.warehouse}: could not be opened ({error}).") from error
        raise InputError(
            f"{folder.warehouse}: is not a warehouse that this awaria can open ({error}). "
            "Upgrade awaria, or move the file away and load the logs again."
        ) from error
    return con


def _publish(draft: Path, folder: Folder) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if not _pending(folder).exists():
        with suppress(PermissionError):
            draft.replace(folder.warehouse)
            return
    # By way of `pending`, so that an older one can never outlive a newer published file.
    draft.replace(_pending(folder))
    with suppress(PermissionError):
        _pending(folder).replace(folder.warehouse)
