"""The files that the page shows: those on record, and those that wait in uploads/ or inbox/."""

import filecmp
import hashlib
import json
import re
import secrets
import shutil
from collections.abc import AsyncIterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from awaria.errors import InputError, StorageError
from awaria.files import Folder, replacing, sha256_of
from awaria.reading.files.sources import check_size
from awaria.reading.options import ReadOptions
from awaria.warehouse import database, loading, overview

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME_BYTES = 180


@dataclass(frozen=True)
class Item:
    path: Path
    place: str
    record: dict[str, Any] | None = None
    """Its latest row of ingest_log, if it has been read."""

    @property
    def id(self) -> str:
        return hashlib.sha256(self.place.encode()).hexdigest()[:16]

    @property
    def name(self) -> str:
        return Path(self.place).name

    @property
    def status(self) -> str:
        return self.record["status"] if self.record else "waiting"

    @property
    def own_options(self) -> ReadOptions:
        """Those that were given for this file, and that its saved layout may not hold."""
        given = json.loads(self.record["options"]) if self.record else {}
        return ReadOptions(set=given.get("set", {}), sheet=given.get("sheet"))


def items(folder: Folder) -> list[Item]:
    """In the order in which they were loaded, and then the waiting ones."""
    with database.reading(folder) as con:
        files = overview.files_on_record(con, folder)
    known = {file["path"]: file for file in files if file["status"] == "loaded" or file["is_outstanding"]}
    loaded = {file["sha256"] for file in known.values()}
    found = [Item(folder.root / place, place, file) for place, file in known.items()]
    for path in loading.expand(each for each in (folder.uploads, folder.inbox) if each.is_dir()):
        # A copy of a loaded file is on record under the other's name.
        if (place := folder.place_of(path)) not in known and checksum(path) not in loaded:
            found.append(Item(path, place))
    return found


def checksum(path: Path) -> str | None:
    try:
        return sha256_of(path)
    except OSError:
        return None


async def receive(folder: Folder, name: str, size: int, chunks: AsyncIterator[bytes]) -> Path:
    """Store an upload. `size` is what the browser announced."""
    check_size(size)
    arrived, size = folder.uploads / f".{secrets.token_hex(8)}", 0
    with replacing(arrived) as draft, draft.open("wb") as file:
        async for chunk in chunks:
            check_size(size := size + len(chunk))
            file.write(chunk)
    try:
        return keep(folder, arrived, name)
    finally:
        arrived.unlink(missing_ok=True)


def keep(folder: Folder, source: Path, name: str) -> Path:
    """Put a copy in uploads/, under a name that takes the place of no other file."""
    plain = Path(_safe(name))
    try:
        folder.uploads.mkdir(exist_ok=True)
        for number in count(1):
            target = folder.uploads / (plain.with_stem(f"{plain.stem} ({number})") if number > 1 else plain)
            if target.is_file() and not target.is_symlink() and filecmp.cmp(source, target, shallow=False):
                break
            try:
                target.touch(exist_ok=False)
            except FileExistsError:
                continue
            if source.parent == folder.uploads:
                source.replace(target)
            else:
                shutil.copyfile(source, target)
            break
    except OSError as error:
        raise StorageError(f"{folder.uploads}: could not be written to ({error.strerror}).") from error
    return target


def _safe(name: str) -> str:
    """Only a name, never a path, and one that every system takes."""
    plain = _UNSAFE.sub("_", re.split(r"[/\\]", name)[-1]).lstrip(".~$ ").rstrip(". ")
    plain = plain.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore").lstrip(".~$ ")
    if not plain or not loading.may_be_table(plain):
        raise InputError(f"{name}: is no table. Choose a CSV file or a workbook.")
    return f"_{plain}" if _DEVICE.fullmatch(plain) else plain


def take_out(folder: Folder, item: Item) -> None:
    """Only the page's own copy is deleted.

    A file of the inbox moves aside, or the next run would load it again.
    """
    if item.record:
        loading.forget(folder, item.path)
    if item.path.is_relative_to(folder.inbox) and item.path.is_file():
        aside = folder.root / "taken_out" / secrets.token_hex(3)
        aside.mkdir(parents=True)
        item.path.rename(aside / item.path.name)
    elif item.path.parent == folder.uploads:
        item.path.unlink(missing_ok=True)
