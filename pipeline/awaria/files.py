"""The layout of a workspace folder, its locks, and writing a file so that nobody sees half of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from awaria.errors import StorageError
from awaria.progress import step


class Folder:
    """The paths inside one workspace."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.settings = root / "awaria.toml"
        self.inbox = root / "inbox"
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


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write to; it takes the place of `target` only if the block ends well."""
    draft = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        raise StorageError(
            f"{target}: could not be written ({error.strerror or error}). "
            "Close it if it is open, check that the disk has room, and try again."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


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
