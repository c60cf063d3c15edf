"""What the analysis and the report do with an open warehouse: run its SQL files, fetch and store tables."""

from typing import Any

import pandas as pd

from awaria.resources import SQL
from awaria.warehouse.database import Connection


class Session:
    def __init__(self, con: Connection) -> None:
        self.con = con

    def define(self, **variables: Any) -> None:
        """Give values to the variables that the SQL files read with getvariable."""
        for name, value in variables.items():
            self.con.execute(f"set variable {name} = ?", [value])

    def make(self, folder: str, *tables: str) -> None:
        """Make each working table, in turn, from the SQL file of its name."""
        for table in tables:
            self.con.execute(f"create temp table {table} as {_text(f'{folder}/{table}')}")

    def make_union(self, table: str, folder: str) -> None:
        """Make one working table of the rows of every SQL file in a folder."""
        parts = (
            f"({path.read_text(encoding='utf-8')})"
            for path in sorted((SQL / "analysis" / folder).glob("*.sql"))
        )
        self.con.execute(f"create temp table {table} as {' union all by name '.join(parts)}")

    def fetch(self, script: str) -> pd.DataFrame:
        return self.frame(_text(script))

    def frame(self, query: str, *parameters: Any) -> pd.DataFrame:
        return self.con.execute(query, parameters).df()

    def value(self, query: str, *parameters: Any) -> Any:
        return self.con.execute(query, parameters).fetchall()[0][0]

    def hand_over(self, name: str, frame: pd.DataFrame) -> None:
        """Make `frame` a table that the SQL files can read."""
        self.con.register(name, frame)

    def clear_results(self) -> None:
        listing = "select table_name from duckdb_tables() where schema_name = 'results'"
        for (table,) in self.con.execute(listing).fetchall():
            self.con.execute(f"truncate results.{table}")

    def store(self, table: str, frame: pd.DataFrame) -> None:
        """Add the rows of `frame` to results.`table`, leaving out columns that the table lacks."""
        if not frame.empty:
            numbers = frame.select_dtypes("float")
            self.con.register("to_store", frame.assign(**numbers.where(numbers.abs() < float("inf"))))
            self.store_query(table, "from to_store")
            self.con.unregister("to_store")

    def store_script(self, table: str, script: str) -> None:
        self.store_query(table, _text(script))

    def store_query(self, table: str, query: str) -> None:
        """As `store`, for a query. A `grp` column is turned into the group's site and class."""
        if "grp" in self._columns(query):
            query = f"select * exclude (grp) from groups join ({query}\n) using (grp)"
        offered = self._columns(query)
        columns = ", ".join(f'"{name}"' for name in self._columns(f"from results.{table}") if name in offered)
        self.con.execute(f"insert into results.{table} by name select {columns} from ({query}\n)")

    def _columns(self, query: str) -> list[str]:
        return [row[0] for row in self.con.execute(f"describe {query}").fetchall()]


def _text(script: str) -> str:
    return (SQL / "analysis" / f"{script}.sql").read_text(encoding="utf-8")
