"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

WorkspaceDir = Annotated[
    Path, typer.Option("--workspace", "-w", metavar="DIR", help="The workspace folder; made on first use.")
]
Format = Annotated[Literal["table", "csv", "json"], typer.Option("--format", help="How to print the result.")]
HERE = Path()

Bin = Annotated[
    Literal["day", "week", "month", "quarter", "year"] | None,
    typer.Option("--bin", help="Length of a time bin. Unless given, chosen from the span of the data."),
]
From = Annotated[str | None, typer.Option("--from", metavar="YYYY-MM-DD", help="First day to analyse.")]
To = Annotated[
    str | None, typer.Option("--to", metavar="YYYY-MM-DD", help="Last day to analyse, itself included.")
]
Rules = Annotated[
    Literal["ieee", "poland"] | None, typer.Option("--rules", help="Rule set for SAIDI and SAIFI.")
]
AllowFor = Annotated[
    list[str] | None,
    typer.Option(
        "--allow-for",
        metavar="NAME",
        help="A register's column that the ranking allows for, besides size, class and age. Repeatable. "
        '"none" leaves age out.',
    ),
]
Lang = Annotated[str | None, typer.Option("--lang", metavar="en|pl", help="Language of the report.")]
Site = Annotated[
    str | None,
    typer.Option(
        "--site", metavar="NAME", help="Report on one site. The fleet's report is kept as report_fleet.*."
    ),
]
Direct = Annotated[bool, typer.Option("--direct", help="Run the same steps without Prefect.")]
Dask = Annotated[
    str | None,
    typer.Option("--dask", metavar="ADDRESS", help="Spread parsing and fits over this Dask scheduler."),
]
