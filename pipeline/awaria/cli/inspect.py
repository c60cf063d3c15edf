"""`awaria inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from awaria.cli import reading_options as reading
from awaria.cli.options import HERE, WorkspaceDir
from awaria.cli.output import print_rows
from awaria.errors import InputError
from awaria.files import Folder
from awaria.reading.options import ReadOptions


@reading.with_reading_options
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A log or a register.", readable=False)],
    *,
    options: ReadOptions,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Show how a file would be read, and why. Stores nothing.

    \b
    awaria inspect march.xlsx --map site=District
    """
    from awaria.progress import step
    from awaria.reading.files.sources import Source
    from awaria.reading.layouts import saved_layouts
    from awaria.reading.preview import preview
    from awaria.reading.reader import Job
    from awaria.warehouse.loading.batch import reading_settings

    folder = Folder(workspace)
    rules, _ = reading_settings(folder)
    with step(f"Reading {file.name}"):
        seen = preview(Job(Source(file.name, file), options, rules, saved_layouts(folder)))
    parsed = seen.parsed
    if not parsed.refusal:
        records = parsed.rows_read - parsed.rows_rejected - parsed.rows_skipped
        print(
            f"{file.name}: {parsed.rows_read:,} rows read: {records:,} records, "
            f"{parsed.rows_rejected:,} rejected, {parsed.rows_skipped:,} skipped."
        )
    for note in seen.notes:
        print(f"  {note}")
    for listing in seen.listings:
        print(f"\n{listing.title}")
        print_rows(listing.columns, listing.rows, "table")
    if parsed.refusal:
        print(end="", flush=True)
        raise InputError(f"{file}: {parsed.refusal}")
