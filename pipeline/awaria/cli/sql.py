"""`awaria sql`."""

from pathlib import Path
from typing import Annotated

import typer

from awaria.cli.options import HERE, Format, WorkspaceDir
from awaria.cli.output import print_rows, warn
from awaria.errors import UsageError
from awaria.files import Folder


def sql(
    query: Annotated[
        str | None, typer.Argument(metavar="QUERY", help="A statement, a .sql file or a named query.")
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A value for $NAME in the query. Repeatable."),
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the named queries.")] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write a .csv, .parquet or .xlsx file."),
    ] = None,
    form: Format = "table",
    workspace: WorkspaceDir = HERE,
) -> None:
    """Query the warehouse, read-only, even during a run.

    \b
    awaria sql "select site, rank, verdict from site_ranking"
    awaria sql worst_assets --param site=North -o assets.xlsx
    """
    from awaria.warehouse import database, queries

    if listing or query is None:
        print_rows(["name", "parameters", "purpose"], queries.named_queries(), form)
        return
    if bad := [pair for pair in param or [] if "=" not in pair]:
        raise UsageError(f'--param takes NAME=VALUE, not "{bad[0]}".')
    parameters = dict(pair.split("=", 1) for pair in param or [])
    if not database.exists(Folder(workspace)):
        warn(f"{workspace.resolve()} is a new, empty workspace. Pass -w if yours is elsewhere.")
    if output:
        queries.export(Folder(workspace), query, parameters, warn, output)
        warn(f"Wrote {output}")
        return
    with queries.answer(Folder(workspace), query, parameters, warn) as result:
        print_rows(result.columns, result.iter_rows(), form)
