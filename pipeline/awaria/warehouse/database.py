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
_FORMAT = "storage_version 'v1.5.0'"
_MOST_UNUSED_SHARE, _MOST_UNUSED_BYTES = 0.3, 2**21


def exists(folder: Folder) -> bool:
    return _latest(folder).exists()


def drafts(folder: Folder) -> Path:
    """The writer's own folder, emptied before and after each write."""
    return folder.private / "draft"


@contextmanager
def reading(folder: Folder) -> Iterator[Connection]:
    """The last complete state, read-only. It waits only when the warehouse must first be made or upgraded."""
    if exists(folder):
        with scratch() as con:
            _attach_latest(con, folder)
            if schema.is_current(con, folder.warehouse):
                yield con
                return
    with writing(folder):
        pass
    with scratch() as con:
        _attach_latest(con, folder)
        yield con


@contextmanager
def writing(folder: Folder) -> Iterator[Connection]:
    """Changes are published when the block ends well, and dropped if not. Writers queue."""
    folder.create()
    with _write_lock(folder):
        draft = drafts(folder) / "warehouse.duckdb"
        try:
            shutil.rmtree(drafts(folder), ignore_errors=True)
            drafts(folder).mkdir(0o700, exist_ok=True)
            with scratch() as con:
                if exists(folder):
                    _copy_latest(con, folder, draft)
                _attach(con, draft, folder, read_only=False)
                con.execute(f"set temp_directory = {literal(drafts(folder) / 'spill')}")
                # It is chosen only for very long texts, and trying it slows every load.
                con.execute("set disabled_compression_methods = 'zstd'")
                schema.upgrade(con, folder)
                yield con
                con.execute("checkpoint warehouse")
                draft = _compacted(con, draft)
            _publish(draft, folder)
        except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
            raise StorageError(
                f"{folder.warehouse}: could not be updated, and is as it was ({error}). "
                "Check that the disk has room for a second copy of it, and run again."
            ) from error
        finally:
            shutil.rmtree(drafts(folder), ignore_errors=True)


def _copy_latest(con: Connection, folder: Folder, draft: Path) -> None:
    with step("Copying the warehouse"):
        _attach_latest(con, folder)  # which fails if a client is writing to it
        shutil.copyfile(_latest(folder), draft)
        with suppress(FileNotFoundError):
            shutil.copyfile(_journal(_latest(folder)), _journal(draft))
        con.execute("use memory; detach warehouse")


def publish_waiting(folder: Folder) -> None:
    """Try again to publish a finished copy that a client had kept waiting."""
    if _pending(folder).exists():
        with _write_lock(folder), suppress(PermissionError, FileNotFoundError):
            _take_place(_pending(folder), folder)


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


def _journal(path: Path) -> Path:
    """DuckDB's write-ahead log. A client that wrote to the warehouse and was killed leaves one."""
    return path.with_name(f"{path.name}.wal")


def _latest(folder: Folder) -> Path:
    return _pending(folder) if _pending(folder).exists() else folder.warehouse


def _attach_latest(con: Connection, folder: Folder) -> None:
    path = _latest(folder)
    try:
        return _attach(con, path, folder, read_only=True)
    except StorageError:
        if path == _latest(folder):
            raise
    except InputError:
        if not _set_journal_aside(path, folder):
            raise
    _attach(con, _latest(folder), folder, read_only=True)  # it was published, or mended, just then


def _set_journal_aside(path: Path, folder: Folder) -> bool:
    """A journal that belongs to an earlier state of the warehouse keeps it from opening."""
    try:
        _journal(path).replace(folder.private / "stale.wal")
    except OSError:
        return False
    return True


def _attach(con: Connection, path: Path, folder: Folder, *, read_only: bool) -> None:
    # Attached, not connected to: duckdb.connect would hand back the outdated database of any
    # connection that this process still holds to the same path.
    mode = "read_only" if read_only else _FORMAT
    try:
        con.execute(f"attach {literal(path)} as warehouse (type duckdb, {mode}); use warehouse")
    except duckdb.Error as error:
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


def _compacted(con: Connection, draft: Path) -> Path:
    """The draft, or a fresh copy if much of it is empty.

    DuckDB's files do not shrink when rows are deleted.
    """
    [(unused, whole)] = con.execute(
        "select free_blocks * block_size, total_blocks * block_size from pragma_database_size() "
        "where database_name = 'warehouse'"
    ).fetchall()
    # Deleted rows also stay in blocks that are partly in use.
    [(kept, stored)] = con.execute(
        "select (select count(*) from log_records), estimated_size from duckdb_tables() "
        "where table_name = 'log_records'"
    ).fetchall()
    unused += (whole - unused) * (1 - kept / stored) if stored else 0
    if unused <= max(_MOST_UNUSED_SHARE * whole, _MOST_UNUSED_BYTES):
        return draft
    copy = draft.with_stem("compact")
    with step("Compacting the warehouse"):
        con.execute(
            f"attach {literal(copy)} as compact (type duckdb, {_FORMAT}); "
            "copy from database warehouse to compact; detach compact"
        )
    return copy


def _publish(draft: Path, folder: Folder) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if exists(folder):
        shutil.copymode(_latest(folder), draft)
        with suppress(OSError, AttributeError):
            os.chown(draft, -1, _latest(folder).stat().st_gid)
    if not _pending(folder).exists():
        with suppress(PermissionError):
            _take_place(draft, folder)
            return
    # By way of `pending`, so that an older one can never outlive a newer published file.
    draft.replace(_pending(folder))
    with suppress(PermissionError):
        _take_place(_pending(folder), folder)


def _take_place(path: Path, folder: Folder) -> None:
    _journal(folder.warehouse).unlink(missing_ok=True)
    path.replace(folder.warehouse)
