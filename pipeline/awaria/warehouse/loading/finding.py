"""Which files a list of paths means, in which order, and what identifies each."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from awaria.errors import InputError
from awaria.files import Folder, printable, sha256_of
from awaria.reading.files.sources import check_readable, unreadable

_NO_TABLES = (".toml", ".md", ".duckdb", ".wal", ".ini", ".lnk", "thumbs.db")
_UNFINISHED = (".part", ".partial", ".filepart", ".tmp", ".crdownload", "~")
_SAME_COPY_S = 2


def expand(paths: Iterable[Path]) -> list[Path]:
    """Files in the order given, and each folder's files oldest first, so that a later export comes later."""
    found: dict[Path, None] = {}
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where it may not look
            found |= dict.fromkeys(_oldest_first(_walk(path)))
        elif not path.name.startswith("~$"):
            found[path] = None
    return list(found)


def may_be_table(name: str) -> bool:
    return not (name.startswith((".", "~$")) or name.lower().endswith(_NO_TABLES + _UNFINISHED))


def _walk(top: Path) -> Iterator[Path]:
    closed: list[OSError] = []
    for place, folders, names in os.walk(top, onerror=closed.append):
        here = Folder(Path(place))
        own = here.reports.name if here.private.name in folders else None
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX")) and name != own]
        for name in names:
            if may_be_table(name) and not (own and name == here.reference_rates.name):
                yield here.root / name
    yield from (Path(error.filename) for error in closed)  # to be refused by name


def _oldest_first(paths: Iterable[Path]) -> list[Path]:
    """Files saved within moments of each other were copied together, and go by name."""

    def saved_at(path: Path) -> float:
        try:
            return path.stat().st_mtime
        except OSError:
            return 0

    keys = {}
    group = last = 0.0
    for at, path in sorted((saved_at(path), path) for path in paths):
        group, last = at if at - last > _SAME_COPY_S else group, at
        keys[path] = group, re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path).lower())
    return sorted(keys, key=lambda path: keys[path])


@dataclass(frozen=True)
class Found:
    """A file as it was when its checksum was taken."""

    path: Path
    place: str
    sha256: str
    state: tuple[int, int]

    @classmethod
    def at(cls, path: Path, folder: Folder) -> "Found":
        check_readable(path)
        try:
            state = _state(path)
            return cls(path, folder.place_of(path), sha256_of(path), state)
        except OSError as error:
            raise unreadable(error) from None

    def completes(self, size: int, sha256: str) -> bool:
        """Whether a file of that size and checksum was this one, cut off in the middle of a row."""
        if not 0 < size < self.state[0]:
            return False
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(size - 1)
            if set(file.read(2)) & set(b"\r\n"):
                return False
            file.seek(0)
            digest = hashlib.sha256()
            for at in range(0, size, 2**20):
                digest.update(file.read(min(2**20, size - at)))
            return digest.hexdigest() == sha256
        return False

    @property
    def name(self) -> str:
        return printable(self.path.name)

    def check_unchanged(self) -> None:
        check_readable(self.path)
        if _state(self.path) != self.state:
            raise InputError("changed while it was being read. Run again once it has been saved.")


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
