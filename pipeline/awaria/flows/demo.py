"""Setting a workspace up for the demo, and taking the demo out again."""

import filecmp
import shutil
from pathlib import Path

from awaria.errors import InputError
from awaria.files import Folder
from awaria.resources import DEMO, DEMO_FILES
from awaria.warehouse import database, loading
from awaria.warehouse.overview import demo_and_own_files, files_on_record


def prepare(folder: Folder) -> None:
    """Copy the demo's settings and system file in, overwriting nothing."""
    if _has_own_data(folder):
        raise InputError(
            f"{folder.root}: holds your own data, which the demo's simulated data must not join. "
            "Pass an empty folder: awaria demo -w demo"
        )
    folder.create()
    folder.systems.mkdir(exist_ok=True)
    for source, target in _set_up(folder):
        if not target.exists():
            shutil.copyfile(source, target)


def remove(folder: Folder) -> None:
    """Forget the demo's data, if they are all that is loaded, and delete its unchanged files."""
    if _has_own_data(folder):
        return
    with database.reading(folder) as con:
        loaded = [
            folder.root / file["path"] for file in files_on_record(con, folder) if file["status"] == "loaded"
        ]
    for path in loaded:
        loading.forget(folder, path)
    for source, target in [*_set_up(folder), *((path, folder.uploads / path.name) for path in DEMO_FILES)]:
        if _is_copy(target, source):
            target.unlink()


def _has_own_data(folder: Folder) -> bool:
    if not database.exists(folder):
        return False
    with database.reading(folder) as con:
        return bool(demo_and_own_files(con)[1])


def is_demo_file(path: Path) -> bool:
    return any(_is_copy(path, source) for source in DEMO_FILES)


def _is_copy(path: Path, source: Path) -> bool:
    return path.is_file() and filecmp.cmp(path, source, shallow=False)


def _set_up(folder: Folder) -> list[tuple[Path, Path]]:
    sources = DEMO / folder.settings.name, *DEMO.glob("systems/*.toml")
    return [(source, folder.root / source.relative_to(DEMO)) for source in sources if folder.root != DEMO]
