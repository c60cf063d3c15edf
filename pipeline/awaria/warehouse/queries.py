"""Ad-hoc SQL: a statement, a .sql file or a named query, answered from the last complete state."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb

from awaria.errors import InputError, UsageError
from awaria.files import Folder, replacing
from awaria.reading.staging import literal
from awaria.resources import SQL, sql_text
from awaria.warehouse import database

Warn = Callable[[str], None]

# A query file gives its parameters defaults in comments: `-- $limit = 20`. An empty default is null.
_DEFAULT = re.compile(r"^-- \$(\w+) =[ \t]*(.*?)\s*$", re.MULTILINE)
# The warehouse is attached read-only, so these can reach only the connection's own scratch space. PIVOT is
# MULTI.
_ALLOWED = {"SELECT", "EXPLAIN", "CREATE", "SET", "VARIABLE_SET", "MULTI"}
_EXPORTS = (".csv", ".parquet", ".xlsx")


def named_queries() -> list[tuple[str, str, str]]:
    """The name, parameters and purpose of each query in sql/queries."""
    listing = []
    for path in sorted((SQL / "queries").glob("*.sql")):
        text = path.read_text(encoding="utf-8")
        parameters = " ".join(f"{name}={value}" for name, value in _DEFAULT.findall(text))
        listing.append((path.stem, parameters, text.splitlines()[0].removeprefix("-- ")))
    return listing


@contextmanager
def answer(
    folder: Folder, query: str, parameters: Mapping[str, Any], warn: Warn, writable: Path | None = None
) -> Iterator[duckdb.DuckDBPyRelation]:
    """The rows of the query's last statement. No file can be read or written but `writable`."""
    text = _resolve(query)
    values = {name: default or None for name, default in _DEFAULT.findall(text)} | dict(parameters)
    with database.reading(folder) as con:
        if _reads_results(text):
            from awaria.warehouse.freshness import lag

            if behind := lag(con):
                warn(f"{behind} Run `awaria analyse`.")
        if writable:
            con.execute(f"set allowed_paths = [{literal(writable)}]")
        con.execute("set enable_external_access = false; set lock_configuration = true")
        try:
            statements = con.extract_statements(text)
            _check(statements, values, given=set(parameters))
            result = None
            for statement in statements:
                own = {name: values[name] for name in statement.named_parameters}
                result = con.sql(statement.query, params=own or None)
            if result is None:
                raise InputError("The query gives no rows: its last statement must be a SELECT.")
            yield result
        except duckdb.Error as error:
            hint = "\n`awaria sql dictionary` lists the views and their columns."
            unknown = isinstance(error, duckdb.CatalogException | duckdb.BinderException)
            raise InputError(f"{str(error).strip()}{hint if unknown else ''}") from None


def export(folder: Folder, query: str, parameters: Mapping[str, Any], warn: Warn, target: Path) -> None:
    kind = target.suffix.lower()
    if kind not in _EXPORTS:
        raise UsageError(f"{target}: --output must end in {', '.join(_EXPORTS)}.")
    with replacing(target.resolve()) as draft, answer(folder, query, parameters, warn, draft) as result:
        if kind == ".csv":
            result.write_csv(str(draft), header=True, use_tmp_file=False)
        elif kind == ".parquet":
            result.write_parquet(str(draft), use_tmp_file=False)
        else:
            _write_sheet(result, draft, target, warn)


def _write_sheet(result: duckdb.DuckDBPyRelation, draft: Path, target: Path, warn: Warn) -> None:
    from awaria.spreadsheet import MAX_LETTERS, MAX_ROWS, Sheet, write_workbook

    rows = list(islice(result.iter_rows(), MAX_ROWS + 1))
    write_workbook(draft, [Sheet.of_rows("result", result.columns, rows)])
    texts = (str(value) for row in rows for value in row if isinstance(value, str | list | dict | bytes))
    if cut := sum(len(text) > MAX_LETTERS for text in texts):
        warn(
            f"{target}: a cell holds at most {MAX_LETTERS:,} letters. Texts that were cut: {cut:,}. "
            "A .csv or .parquet file holds them whole."
        )


def _reads_results(text: str) -> bool:
    named = {word.lower() for word in re.findall(r"\w+", text)}
    return any(
        path.stem.partition("_")[2] in named and "from results." in path.read_text(encoding="utf-8")
        for path in (SQL / "views").glob("*.sql")
    )


def _resolve(query: str) -> str:
    query = query.strip()
    if query.lower().endswith(".sql") and "\n" not in query:
        try:
            return Path(query).read_text(encoding="utf-8-sig")
        except UnicodeDecodeError:
            raise InputError(f"{query}: is not UTF-8 text. Save it as UTF-8.") from None
        except OSError as error:
            raise InputError(f"{query}: cannot be read ({error.strerror}).") from None
    if not re.fullmatch(r"[\w-]+", query):
        return query
    names = [name for name, _, _ in named_queries()]
    name = query.lower().replace("-", "_")
    if name not in names:
        near = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(name, names, 1))
        raise InputError(f'There is no query named "{query}".{near} `awaria sql --list` lists them.')
    return sql_text(f"queries/{name}")


def _check(statements: list[duckdb.Statement], values: Mapping[str, Any], given: set[str]) -> None:
    for statement in statements:
        explained = statement.type.name == "EXPLAIN"
        if statement.type.name not in _ALLOWED or (
            explained and re.search(r"(?i)\b(copy|attach|export)\b", statement.query)
        ):
            raise InputError(
                f"`awaria sql` is read-only, and cannot run {statement.type.name} statements. "
                "To save rows, pass --output FILE; to take a file's rows out, use `awaria forget FILE`."
            )
    wanted = {name for statement in statements for name in statement.named_parameters}
    if missing := sorted(wanted - set(values)):
        raise UsageError(f"The query needs --param {missing[0]}=VALUE.")
    if unknown := sorted(given - wanted):
        raise UsageError(
            f'The query has no parameter "{unknown[0]}". It takes: {", ".join(sorted(wanted)) or "none"}.'
        )
