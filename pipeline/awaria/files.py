"""The layout of a workspace folder, its locks, and writing files so that nobody sees half of them."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from awaria.errors import StorageError
from awaria.progress import step

_DRAFT = re.compile(r"\..*\.(\d+)\.(?:part|old)(?:\.\w+)?")


class Folder:
    """The paths inside one workspace."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.settings = root / "awaria.toml"
        self.inbox = root / "inbox"
        self.uploads = root / "uploads"
        self.layouts = root / "layouts"
        self.reports = root / "reports"
        self.report_files = [self.reports / f"report.{kind}" for kind in ("html", "pdf", "xlsx")]
        self.fleet_report_files = [path.with_stem("report_fleet") for path in self.report_files]
        self.systems = root / "systems"
        self.reference_rates = root / "reference_rates.csv"
        self.warehouse = root / "warehouse.duckdb"
        self.private = root / ".awaria"

    def create(self) -> None:
        try:
            for path in (self.inbox, self.layouts, self.reports, self.private):
                path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(
                f"{self.root}: cannot be used as a workspace ({error.strerror}). Pass another folder with -w."
            ) from error

    def place_of(self, path: Path) -> str:
        """How a path is kept on record: from the workspace if it lies inside, so that the workspace
        can move.
        """
        path, root = path.resolve(), self.root.resolve()
        return printable(path.relative_to(root).as_posix() if path.is_relative_to(root) else path)


def printable(path: Path | str) -> str:
    """A name that the file system holds in a legacy encoding cannot be stored as it is."""
    return os.fsencode(path).decode(errors="replace")


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write to; it takes the place of `target` only if the block ends well."""
    with replacing_all([target]) as (draft,):
        yield draft


@contextmanager
def replacing_all(targets: Sequence[Path]) -> Iterator[list[Path]]:
    """As `replacing`. If one of the files cannot be replaced, none is."""
    drafts, olds = (
        [target.with_name(f".{target.stem}.{os.getpid()}.{state}{target.suffix}") for target in targets]
        for state in ("part", "old")
    )
    target, replaced = targets[0], []
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield drafts
        for target, draft, old in zip(targets, drafts, olds, strict=True):
            if target.is_file():
                shutil.copymode(target, draft)
                if target != targets[-1]:
                    shutil.copy2(target, old)
            draft.replace(target)
            replaced.append((target, old))
    except BaseException as error:
        for new, old in replaced:
            old.replace(new) if old.exists() else new.unlink()
        if not isinstance(error, OSError):
            raise
        raise StorageError(
            f"{target}: could not be written ({error.strerror or error}). "
            "Close it if it is open, check that the disk has room, and try again."
        ) from error
    finally:
        for path in (*drafts, *olds):
            with suppress(OSError):
                path.unlink()


def copy_all(sources: Sequence[Path], targets: Sequence[Path]) -> None:
    """Either every target is replaced, or none is."""
    with replacing_all(targets) as drafts:
        for source, draft in zip(sources, drafts, strict=True):
            shutil.copyfile(source, draft)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def clear_drafts(folder: Path) -> None:
    """Delete the half-written files that stopped processes left in a folder and below it."""
    import psutil

    for path in folder.rglob(".*"):
        if (draft := _DRAFT.fullmatch(path.name)) and not psutil.pid_exists(int(draft[1])):
            with suppress(OSError):
                path.unlink()


@contextmanager
def holding(path: Path, waiting: str) -> Iterator[None]:
    """Queue for a lock. The system lets go of it when its holder dies."""
    from filelock import FileLock

    lock = FileLock(path)
    try:
        with step(waiting):
            lock.acquire()
    except OSError as error:
        raise StorageError(f"{path.parent}: cannot be written to ({error.strerror}).") from error
    try:
        yield
    finally:
        lock.release()


def is_held(lock: Path) -> bool:
    """Whether a process holds the lock. This needs no right to write."""
    try:
        with lock.open("rb") as file:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    return False
