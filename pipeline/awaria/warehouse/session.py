"""What the analysis and the report do with an open warehouse: run its SQL files, fetch and store tables."""

from typing import Any

import numpy as np
import pandas as pd

from awaria.resources import SQL, sql_text
from awaria.warehouse.database import Connection


class Session:
    def __init__(self, con: Connection) -> None:
        self.con = con
        listing = (
            "select table_name, list(column_name order by column_index) from duckdb_columns() "
            "where schema_name = 'results' group by all"
        )
        self._result_columns: dict[str, list[str]] = dict(con.execute(listing).fetchall())

    def define(self, **variables: Any) -> None:
        """Give values to the variables that the SQL files read with getvariable."""
        for name, value in variables.items():
            self.con.execute(f"set variable {name} = ?", [value])

    def make(self, folder: str, *tables: str) -> None:
        """Make each working table, in turn, from the SQL file of its name."""
        for table in tables:
            self.con.execute(f"create temp table {table} as {_text(f'{folder}/{table}')}")

    def make_views(self, folder: str, *views: str) -> None:
        """As `make`, for what is quicker to work out at each use than to copy."""
        for view in views:
            self.con.execute(f"create temp view {view} as {_text(f'{folder}/{view}')}")

    def run(self, script: str) -> None:
        self.con.execute(_text(script))

    def drop(self, *tables: str) -> None:
        self.con.execute("".join(f"drop table {table};" for table in tables))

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
        self.con.execute("".join(f"truncate results.{table};" for table in self._result_columns))

    def store(self, table: str, frame: pd.DataFrame) -> None:
        """Add the rows of `frame` to results.`table`, leaving out columns that the table lacks."""
        if not frame.empty:
            kept = frame[[name for name in ("grp", *self._result_columns[table]) if name in frame]]
            self.con.register("to_store", kept)
            # DuckDB takes NaN for null by itself.
            numbers = kept.select_dtypes("float")
            infinite = numbers.columns[np.isinf(numbers.to_numpy(float, na_value=0)).any(axis=0)]
            finite = [f'if(isfinite("{name}"), "{name}", null) as "{name}"' for name in infinite]
            changes = f"replace ({', '.join(finite)})" * bool(finite)
            self._insert(table, f"select * {changes} from to_store", list(kept))
            self.con.unregister("to_store")

    def store_script(self, table: str, script: str) -> None:
        self.store_query(table, _text(script))

    def store_query(self, table: str, query: str) -> None:
        """As `store`, for a query."""
        self._insert(table, query, self.con.sql(query).columns)

    def _insert(self, table: str, query: str, offered: list[str]) -> None:
        """A `grp` column is turned into the group's site and class."""
        source = f"({query}\n)"
        if "grp" in offered:
            source, offered = f"groups join {source} using (grp)", [*offered, "site", "device_class"]
        columns = ", ".join(f'"{name}"' for name in self._result_columns[table] if name in offered)
        self.con.execute(f"insert into results.{table} by name select {columns} from {source}")


def _text(script: str) -> str:
    return sql_text(f"analysis/{script}")
