"""The options that say how to read a file, and the lines that say how it was read."""

import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from awaria.cli.output import warn
from awaria.errors import UsageError
from awaria.reading.options import OPTIONS, Declared, ReadOptions

if TYPE_CHECKING:
    from awaria.warehouse.loading import FileResult


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command all the reading options, in the place of its parameter `options`."""

    @functools.wraps(command)
    def translated(*positional: Any, **arguments: Any) -> None:
        given = {option.name: _parsed(option, arguments.pop(option.name, None)) for option in OPTIONS}
        command(*positional, options=ReadOptions(**given), **arguments)

    parameters = [
        each
        for own in inspect.signature(command).parameters.values()
        for each in (map(_parameter, OPTIONS) if own.name == "options" else [own])
    ]
    translated.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    translated.__annotations__ = {each.name: each.annotation for each in parameters}
    return translated


def _parameter(option: Declared) -> inspect.Parameter:
    kind: Any = list[str] if option.takes_pairs else str
    metavar = None
    if isinstance(option.form, tuple):
        kind = Literal[option.form]
    else:
        metavar = option.form
    about = typer.Option(option.flag, metavar=metavar, help=option.help + " Repeatable." * option.takes_pairs)
    annotation = Annotated[kind | None, about]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _parsed(option: Declared, given: Any) -> Any:
    if not option.takes_pairs:
        return given
    pairs = _pairs(option.flag, str(option.form), given)
    if not option.takes_lists:
        return _once(option.flag, pairs)
    lists: dict[str, list[str]] = {}
    for column, values in pairs:
        lists.setdefault(column, []).extend(value.strip() for value in values.split(",") if value.strip())
    return lists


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
