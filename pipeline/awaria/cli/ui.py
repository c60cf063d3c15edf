"""`awaria ui`."""

from functools import partial
from typing import Annotated

import typer

from awaria.cli.options import HERE, WorkspaceDir
from awaria.files import Folder


def ui(
    port: Annotated[
        int,
        typer.Option(min=0, max=65535, metavar="NUMBER", show_default=False, help="A free one unless given."),
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Open a page on which to load logs and read the report.

    The page is only for this machine. Ctrl-C stops it.

    \b
    awaria ui -w my-fleet
    """
    from awaria.ui.server import serve_page

    serve_page(Folder(workspace.resolve()), port, not no_browser, partial(print, flush=True))
