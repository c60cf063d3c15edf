"""The place where a file is taken apart: temporary tables in DuckDB, and a folder for what they load."""

import glob
import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from awaria.process import stated_cores

_NUMBERS = count()


def scratch() -> duckdb.DuckDBPyConnection:
    """An empty database in memory, which downloads nothing and ignores the machine's time zone."""
    threads = {"threads": stated_cores()} if stated_cores() else {}
    con = duckdb.connect(config={"autoinstall_known_extensions": False, **threads})
    con.execute(
        "set enable_progress_bar = false; set python_enable_replacements = false; set TimeZone = 'UTC'"
    )
    return con


def literal(value: object) -> str:
    """A value as SQL."""
    if isinstance(value, str | Path):
        return "'" + str(value).replace("'", "''").replace("\0", "") + "'"
    return "null" if value is None else str(value)


class Stage:
    def __init__(self, con: duckdb.DuckDBPyConnection, folder: Path) -> None:
        self.con = con
        self.folder = folder
        self.tables: list[str] = []

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        return self.con.execute(query).fetchall()

    def column(self, query: str) -> list[Any]:
        return [row[0] for row in self.rows(query)]

    @staticmethod
    def exactly(path: Path) -> str:
        """The path as SQL for a function that reads files, which would take * or [ in it for a pattern."""
        return literal(glob.escape(str(path)))

    def create(self, columns: str) -> str:
        """The name of a new, empty temporary table."""
        name = f"staged_{next(_NUMBERS)}"
        self.con.execute(f"create or replace temp table {name} ({columns})")
        self.tables.append(name)
        return name

    def copy(self, query: str) -> str:
        """The name of a new temporary table that holds the query's rows."""
        self.tables.append(f"staged_{next(_NUMBERS)}")
        self.con.execute(f"create or replace temp table {self.tables[-1]} as {query}")
        return self.tables[-1]

    def load(self, columns: dict[str, str], rows: Iterable[Sequence[Any]]) -> str:
        """The name of a new temporary table that holds the rows."""
        name = self.create(", ".join(f'"{column}" {kind}' for column, kind in columns.items()))
        path = self.folder / "rows.json"
        encode = json.JSONEncoder(default=str).encode
        with path.open("w", encoding="ascii") as file:
            file.writelines(encode(dict(zip(columns, row, strict=True))) + "\n" for row in rows)
        self.con.execute(
            f"insert into {name} from read_json({self.exactly(path)}, hive_partitioning = false, "
            f"format = 'newline_delimited', columns = {columns})"
        )
        return name


@contextmanager
def staging(con: duckdb.DuckDBPyConnection, parent: Path | None = None) -> Iterator[Stage]:
    with tempfile.TemporaryDirectory(prefix="awaria-", dir=parent) as folder:
        stage = Stage(con, Path(folder))
        try:
            yield stage
        finally:
            with suppress(duckdb.Error):  # a full disk leaves the connection unusable
                for name in stage.tables:
                    con.execute(f"drop table if exists {name}")
