"""`awaria forget`."""

from pathlib import Path
from typing import Annotated

import typer

from awaria.cli.options import HERE, WorkspaceDir
from awaria.cli.output import warn
from awaria.files import Folder


def forget(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Its path, or its name in `awaria status`.", readable=False)
    ],
    workspace: WorkspaceDir = HERE,
) -> None:
    """Take one file's rows out again. Rows that it corrected come back.

    \b
    awaria forget march.xlsx
    """
    from awaria.warehouse import loading

    folder = Folder(workspace)
    gone, earlier = loading.forget(folder, file)
    last = gone[-1]
    print(f"{last.source_file}: forgotten, with its {sum(each.rows_read for each in gone):,} rows.")
    if earlier:
        print(f"  Earlier versions of it that stay loaded: {earlier}. Run this again to forget the next.")
    if last.path.is_relative_to(folder.inbox.resolve()) and last.path.exists():
        warn(f"{last.path} is still in the inbox. Move it away, or the next run loads it again.")
