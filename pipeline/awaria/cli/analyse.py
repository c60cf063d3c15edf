"""`awaria analyse`."""

from pathlib import Path

from awaria.cli.options import HERE, AllowFor, Bin, From, Rules, To, WorkspaceDir
from awaria.cli.output import print_rows, warn
from awaria.files import Folder

_SITES_SHOWN = 10


def analyse(
    bin_: Bin = None,
    first: From = None,
    last: To = None,
    rules: Rules = None,
    allow_for: AllowFor = None,
    workspace: WorkspaceDir = HERE,
) -> None:
    """Count, fit, test, rank and forecast what is loaded.

    \b
    awaria analyse --bin quarter --from 2020-01-01
    """
    from awaria.workspace import Workspace

    Workspace(workspace).analyse(bin=bin_, from_=first, to=last, rules=rules, allow_for=allow_for or None)
    print_ranking(workspace)


def print_ranking(workspace: Path) -> None:
    from awaria.warehouse.overview import ranking

    columns, rows, cautions = ranking(Folder(workspace))
    print_rows(columns, rows[:_SITES_SHOWN], "table")
    if len(rows) > _SITES_SHOWN:
        print(f'... and {len(rows) - _SITES_SHOWN} more: awaria sql "from site_ranking"')
    for line in cautions:
        warn(line)
