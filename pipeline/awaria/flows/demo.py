"""Setting a workspace up for the demo."""

import shutil

from awaria.errors import InputError
from awaria.files import Folder
from awaria.resources import DEMO
from awaria.warehouse import database
from awaria.warehouse.overview import demo_and_own_files


def prepare(folder: Folder) -> None:
    """Copy the demo's settings and system file in, overwriting nothing."""
    with database.reading(folder) as con:
        if demo_and_own_files(con)[1]:
            raise InputError(
                f"{folder.root}: holds your own data, which the demo's simulated data must not join. "
                "Pass an empty folder: awaria demo -w demo"
            )
    folder.systems.mkdir(exist_ok=True)
    for source in (DEMO / folder.settings.name, *DEMO.glob("systems/*.toml")):
        target = folder.root / source.relative_to(DEMO)
        if not target.exists():
            shutil.copyfile(source, target)
