"""awaria fit"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from awaria.cli.options import Format
from awaria.cli.output import print_frame, warn
from awaria.progress import step

if TYPE_CHECKING:
    import pandas as pd

Show = Literal["fits", "tests", "summary", "life-table", "survival", "renewal", "replacement", "trend", "mcf"]
Plan = Literal["time", "failures", "time-replaced", "failures-replaced"]

_FIGURES = ("shape", "scale", "location", "rate", "mean", "b10")


def fit(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table of lifetimes or counts: CSV or a spreadsheet.")
    ],
    show: Annotated[Show, typer.Option(help="The table to print.")] = "fits",
    counts: Annotated[
        bool, typer.Option("--counts", help="The rows are bins, with the failures counted in each.")
    ] = False,
    mapping: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="FIELD=COLUMN", help="The column that holds a field. Repeatable."),
    ] = None,
    by: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Fit each group apart. Repeatable.")
    ] = None,
    family: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Fit only this family, such as weibull. Repeatable."),
    ] = None,
    method: Annotated[
        Literal["mle", "textbook"],
        typer.Option(help="Maximum likelihood, or the hand methods and their verdicts."),
    ] = "mle",
    plan: Annotated[
        Plan | None,
        typer.Option(
            help="Limits on a constant rate from a life test: what ended it, "
            "and whether failed units were replaced."
        ),
    ] = None,
    cost_ratio: Annotated[
        float | None,
        typer.Option(
            metavar="RATIO", help="For --show replacement: a failure's cost over a planned replacement's."
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fits against the data: .png, .svg or .pdf.")
    ] = None,
    form: Format = "table",
) -> None:
    """Fit lifetimes or failure counts in one table.

    \b
    The fields are, for
      lifetimes     time; optional event (1 failed, 0 still working), entry, count, resolution
      grouped data  lower, upper (empty for units still working), count
      --counts      count; optional exposure; bin_start for --show trend
      --show trend  time of each failure on one machine; optional end
      --show mcf    unit, time; optional event, entry

    \b
    Examples:
      awaria fit fans.csv --map time=Hours --family weibull --plot fans.png
      awaria fit repairs.xlsx --by Site --show tests
      awaria fit monthly.csv --counts
    """
    from awaria.fitting.request import Request

    request = Request(
        file,
        show,
        counts,
        mapping or [],
        by or [],
        family or None,
        method,
        plan,
        cost_ratio,
        plot,
        form == "table",
    )
    with step(f"Fitting {file.name}"):
        table, notes = request.answer()
    if form == "table" and show == "fits" and not counts:
        _print_lifetime_fits(table, every_limit=bool(family))
    else:
        print_frame(table, form)
    for note in notes:
        warn(f"Note: {note}")


def _print_lifetime_fits(fits: "pd.DataFrame", *, every_limit: bool) -> None:
    """The estimates, and the chosen family's limits below: side by side they would not fit a screen."""
    names = list(fits.columns[: fits.columns.get_loc("family") + 1])
    shown = [*names, "status", "n", "failures", *_FIGURES, "phase", "loglik", "aicc", "chosen"]
    shown += ["resolution"] * bool(fits["resolution"].any())
    print_frame(fits[shown].dropna(axis=1, how="all"), "table")
    # Without failures no family is chosen, but the rate still has an upper limit.
    limited = fits[fits["chosen"] | (fits["failures"] == 0) | every_limit]
    ends = [f"{figure}_{end}" for figure in _FIGURES for end in ("low", "high")]
    limited = limited.dropna(subset=ends, how="all")
    if len(limited):
        print("\n95% limits")
        print_frame(limited[names + ends].dropna(axis=1, how="all"), "table")
