"""`awaria serve`."""

from functools import partial
from typing import Annotated

import typer

from awaria.cli.options import HERE, Dask, WorkspaceDir
from awaria.files import Folder


def serve(
    every: Annotated[int | None, typer.Option(min=1, metavar="SECONDS", help="Run at this interval.")] = None,
    cron: Annotated[
        str | None, typer.Option(metavar="LINE", help="Run on this cron line, in local time.")
    ] = None,
    dask: Dask = None,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Watch inbox/ and keep the report current.

    Starts a Prefect server on this machine, or uses PREFECT_API_URL. Ctrl-C stops it.

    \b
    awaria serve --cron "0 2 * * *"
    """
    from awaria.flows import schedule

    schedule.serve(Folder(workspace.resolve()), every, cron, dask, partial(print, flush=True))
