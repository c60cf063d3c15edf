"""`awaria ingest`."""

from pathlib import Path
from typing import Annotated

import typer

from awaria.cli import reading_options as reading
from awaria.cli.options import HERE, WorkspaceDir
from awaria.cli.output import warn
from awaria.files import Folder


def ingest(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", help="Files or folders; inbox/ if none.", readable=False),
    ] = None,
    kind: reading.Kind = None,
    map_: reading.Map = None,
    set_: reading.Set = None,
    only: reading.Only = None,
    sheet: reading.Sheet = None,
    date_order: reading.DateOrder = None,
    duration_unit: reading.DurationUnit = None,
    encoding: reading.Encoding = None,
    timezone: reading.Timezone = None,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Load outage logs and registers.

    \b
    awaria ingest march.xlsx assets.csv
    awaria ingest log.csv --map start=Date+Time --set site=North
    """
    from awaria.warehouse import loading

    options = reading.read_options(
        kind, map_, set_, only, sheet, date_order, duration_unit, encoding, timezone
    )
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
