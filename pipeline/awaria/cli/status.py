"""`awaria status`."""

import typer

from awaria.cli.options import HERE, Format, WorkspaceDir
from awaria.cli.output import print_rows
from awaria.files import Folder


def status(form: Format = "table", workspace: WorkspaceDir = HERE) -> None:
    """Show the last run, the files, and silent sites.

    Exits with 1 if anything needs attention, so that a monitor can call it.
    """
    from awaria.flows.health import Line, health

    lines = health(Folder(workspace))
    print_rows(Line._fields, lines, form)
    if not all(line.ok for line in lines):
        raise typer.Exit(1)
