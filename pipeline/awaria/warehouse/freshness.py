"""Whether there is anything to analyse, and whether the stored results still answer to the inputs."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

from awaria import __version__
from awaria.errors import InputError
from awaria.files import Folder
from awaria.warehouse.database import Connection
from awaria.warehouse.loading import data_version

if TYPE_CHECKING:
    from awaria.settings.file import Settings


def has_outages(con: Connection) -> bool:
    return bool(con.execute("select 1 from log_records limit 1").fetchall())


def require_outages(con: Connection) -> None:
    if not has_outages(con):
        raise InputError("There are no outages to analyse. Load a log first: awaria ingest FILE.")


def lag(con: Connection) -> str | None:
    """How the stored results fall behind the loaded data, if they do."""
    stored = con.execute("select data_version from results.run").fetchall()
    if not stored:
        return "Nothing has been analysed yet."
    return (
        None if stored == [(data_version(con),)] else "The data have changed since these results were made."
    )


def inputs_digest(con: Connection, folder: Folder, settings: "Settings") -> str:
    """Changes with anything that the analysis depends on: data, settings, system files, awaria itself."""
    digest = hashlib.sha256(f"{__version__} {data_version(con)}".encode())
    digest.update(settings.model_dump_json(include={"aliases", "analysis", "reference"}).encode())
    for path in [*sorted(folder.systems.glob("*.toml")), folder.reference_rates]:
        if path.is_file():
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def settings_with(folder: Folder, overrides: dict[str, Any]) -> "Settings":
    from awaria.settings.file import load_settings

    settings = load_settings(folder.settings)
    return settings.model_copy(update={"analysis": settings.analysis.overridden(**overrides)})


def last_overrides(con: Connection) -> dict[str, Any]:
    """The options that the stored results were asked for with."""
    found = con.execute("select options from results.run").fetchall()
    return json.loads(found[0][0]) if found else {}


def is_analysed(con: Connection, folder: Folder, overrides: dict[str, Any]) -> bool:
    stored = con.execute("select inputs from results.run").fetchall()
    return stored == [(inputs_digest(con, folder, settings_with(folder, overrides)),)]
