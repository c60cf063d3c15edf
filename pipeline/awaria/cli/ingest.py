"""`awaria ingest`."""

from pathlib import Path
from typing import Annotated

import typer

from awaria.cli import reading_options as reading
from awaria.cli.options import HERE, WorkspaceDir
from awaria.cli.output import warn
from awaria.files import Folder
from awaria.reading.options import ReadOptions


@reading.with_reading_options
def ingest(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", help="Files or folders; inbox/ if none.", readable=False),
    ] = None,
    *,
    options: ReadOptions,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Load outage logs and registers.

    \b
    awaria ingest march.xlsx assets.csv
    awaria ingest log.csv --map start=Date+Time --set site=North
    """
    from awaria.warehouse import loading

    folder = Folder(workspace)
    if not paths:
        folder.create()
        paths = [folder.inbox]
    results = loading.ingest(folder, paths, options)
    reading.print_results(results)
    if not results:
        warn(f"There is nothing to load in {', '.join(map(str, paths))}.")
    if any(result.status == "refused" for result in results):
        raise typer.Exit(1)
