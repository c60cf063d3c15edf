"""The `awaria` command: its subcommands, and errors turned into messages and exit codes."""

import sys
from typing import Annotated

import typer

from awaria import __version__
from awaria.cli.analyse import analyse
from awaria.cli.demo import demo
from awaria.cli.fit import fit
from awaria.cli.forget import forget
from awaria.cli.ingest import ingest
from awaria.cli.init import init
from awaria.cli.inspect import inspect
from awaria.cli.report import report
from awaria.cli.run import run
from awaria.cli.serve import serve
from awaria.cli.sql import sql
from awaria.cli.status import status
from awaria.cli.system import system
from awaria.cli.ui import ui
from awaria.errors import AwariaError, UsageError
from awaria.process import tune_process
from awaria.progress import show_progress

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

for _command in (
    ui,
    demo,
    run,
    init,
    inspect,
    ingest,
    analyse,
    report,
    serve,
    status,
    forget,
    sql,
    fit,
    system,
):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"awaria {__version__}")
        raise typer.Exit


@app.callback()
def _awaria(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Turn outage logs into a ranked reliability report.

    Try `awaria ui -w my-fleet`. Or `awaria demo`, and then `awaria run YOUR_LOG.xlsx`.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has a legacy code page, which cannot hold every name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    tune_process()
    show_progress()
    try:
        app(prog_name="awaria")
    except AwariaError as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        print(f"{error.filename or 'awaria'}: {error.strerror or error}.", file=sys.stderr)
        sys.exit(1)
