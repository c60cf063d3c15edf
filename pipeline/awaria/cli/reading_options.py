"""The options that say how to read a file, and the lines that say how it was read."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from awaria.cli.output import warn
from awaria.errors import UsageError

if TYPE_CHECKING:
    from awaria.reading.options import ReadOptions
    from awaria.warehouse.loading import FileResult

Kind = Annotated[
    Literal["outages", "assets", "sites"] | None,
    typer.Option("--kind", help="What the file holds, where its columns do not tell."),
]
Map = Annotated[
    list[str] | None,
    typer.Option(
        "--map",
        metavar="FIELD=COLUMN",
        help="The column that holds a field. start=Date+Time joins two; cause= means none. Repeatable.",
    ),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help="One value for every row. Repeatable."),
]
Only = Annotated[
    list[str] | None,
    typer.Option("--only", metavar="COLUMN=A,B", help="Load only the rows with these values. Repeatable."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="Read only this sheet of a workbook.")
]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None, typer.Option("--date-order", help="Order of day, month and year.")
]
DurationUnit = Annotated[
    Literal["s", "min", "h", "d"] | None,
    typer.Option("--duration-unit", help="Unit of durations that are bare numbers."),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="Encoding of a text file, such as cp1250.")
]
Timezone = Annotated[
    str | None,
    typer.Option("--timezone", metavar="ZONE", help="Time zone of the log, such as Europe/Warsaw."),
]


def read_options(
    kind: str | None,
    map_: list[str] | None,
    set_: list[str] | None,
    only: list[str] | None,
    sheet: str | None,
    date_order: str | None,
    duration_unit: str | None,
    encoding: str | None,
    timezone: str | None,
) -> "ReadOptions":
    from awaria.reading.options import ReadOptions

    kept: dict[str, list[str]] = {}
    for column, values in _pairs("--only", "COLUMN=A,B", only):
        kept.setdefault(column, []).extend(value.strip() for value in values.split(",") if value.strip())
    return ReadOptions(
        kind=kind,
        map=_once("--map", _pairs("--map", "FIELD=COLUMN", map_)),
        set=_once("--set", _pairs("--set", "FIELD=VALUE", set_)),
        only=kept,
        sheet=sheet,
        date_order=date_order,
        duration_unit=duration_unit,
        encoding=encoding,
        timezone=timezone,
    )


def _pairs(option: str, form: str, texts: list[str] | None) -> list[tuple[str, str]]:
    parts = [text.partition("=") for text in texts or []]
    for name, sign, value in parts:
        if not name.strip() or not sign:
            raise UsageError(f'{option} takes {form}, not "{name}{sign}{value}".')
    return [(name.strip(), value.strip()) for name, _, value in parts]


def _once(option: str, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in pairs:
        if given.setdefault(name, value) != value:
            raise UsageError(f"{option} gives {name} twice. Drop one of them.")
    return given


def print_results(results: Sequence["FileResult"]) -> None:
    """What was loaded goes to standard output, and refusals to standard error."""
    for result in results:
        if result.status == "refused":
            warn(str(result.message))
            continue
        counts = (
            f"{result.rows_read:,} rows read: {result.rows_loaded:,} loaded, {result.rows_known:,} known, "
            f"{result.rows_rejected:,} rejected, {result.rows_skipped:,} skipped."
        )
        print(f"{result.source_file}: {counts if result.is_new else 'already loaded; nothing changed.'}")
        for note in result.notes:
            print(f"  {note}")
