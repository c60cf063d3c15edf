"""Bringing a database up to date: numbered migrations for the tables, then the views afresh.

A file in sql/views documents itself. Its opening comment becomes the COMMENT of the view, and a
`--:` comment that ends a line becomes the COMMENT of the column named last on that line.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

import duckdb

from awaria.errors import InputError
from awaria.files import Folder
from awaria.reading.staging import literal
from awaria.resources import SQL

_RELATIVE_PATHS_FROM = 6
_VIEW = re.compile(r"create or replace view (\w+)", re.IGNORECASE)
_COLUMN = re.compile(r'"?(\w+)"?,?[ \t]+--: (.+)')


def is_current(con: duckdb.DuckDBPyConnection, shown_as: Path) -> bool:
    """Whether nothing needs upgrading. A warehouse of a later version is refused."""
    version, digest = _stored_version(con)
    known = len(_scripts("migrations"))
    if version > known:
        raise InputError(
            f"{shown_as}: was written by a newer awaria (format {version}; this one knows up to {known}) "
            "and has been left as it is. Upgrade awaria."
        )
    return version == known and digest == _views_digest()


def upgrade(con: duckdb.DuckDBPyConnection, folder: Folder) -> None:
    if is_current(con, folder.warehouse):
        return
    done, _ = _stored_version(con)
    con.begin()
    con.execute("create table if not exists schema_version (version integer not null, views_digest varchar)")
    for script in _scripts("migrations")[done:]:
        con.execute(script)
    if 0 < done < _RELATIVE_PATHS_FROM:
        _make_paths_relative(con, folder)
    for script in _scripts("views"):
        con.execute(script + "\n;" + _comments(script))
    con.execute("delete from schema_version")
    con.execute(f"insert into schema_version values ({len(_scripts('migrations'))}, '{_views_digest()}')")
    con.commit()


def _make_paths_relative(con: duckdb.DuckDBPyConnection, folder: Folder) -> None:
    """The workspace may have moved since, so a file of some inbox is this one's if it lies here too."""
    for (stored,) in con.execute("select distinct path from source_files").fetchall():
        _, in_inbox, name = stored.replace("\\", "/").rpartition(f"/{folder.inbox.name}/")
        has_moved = in_inbox and (folder.inbox / name).exists()
        if has_moved or Path(stored).is_absolute():
            place = folder.place_of(folder.inbox / name if has_moved else Path(stored))
            con.execute(f"update source_files set path = {literal(place)} where path = {literal(stored)}")


def _stored_version(con: duckdb.DuckDBPyConnection) -> tuple[int, str]:
    try:
        return con.execute("select version, views_digest from schema_version order by 1 desc").fetchall()[0]
    except duckdb.CatalogException:
        return 0, ""


@cache
def _scripts(kind: str) -> list[str]:
    return [path.read_text(encoding="utf-8") for path in sorted((SQL / kind).glob("*.sql"))]


def _views_digest() -> str:
    return hashlib.sha256("".join(_scripts("views")).encode()).hexdigest()


def _comments(script: str) -> str:
    found = _VIEW.search(script)
    if found is None:
        return ""
    view = found[1]
    opening = script[: found.start()].split("\n\n")[0]
    about = " ".join(line.removeprefix("--").strip() for line in opening.strip().splitlines())
    columns = [
        f'comment on column {view}."{name}" is {literal(text)};' for name, text in _COLUMN.findall(script)
    ]
    return "\n".join([f"comment on view {view} is {literal(about)};", *columns])
