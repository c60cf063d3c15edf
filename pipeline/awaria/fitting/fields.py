"""Which of a file's columns are the fields that `fit` reads."""

from collections.abc import Sequence

import pandas as pd

from awaria.errors import InputError, UsageError
from awaria.reading.text import words

FIELDS = (
    "time",
    "event",
    "entry",
    "count",
    "lower",
    "upper",
    "resolution",
    "exposure",
    "bin_start",
    "unit",
    "end",
)
_EVENT_WORDS = {"status", "censored", "censor", "cens", "failed", "failure", "suspended", "delta", "observed"}
_SIZE_WORDS = {
    "count": {
        "n",
        "counts",
        "failures",
        "failed",
        "freq",
        "frequency",
        "number",
        "quantity",
        "liczba",
        "ilosc",
    },
    "exposure": {"km", "miles", "length", "units", "assets", "size", "hours", "days", "years", "dlugosc"},
}


def parse_map(pairs: Sequence[str]) -> dict[str, str]:
    """FIELD=COLUMN, as given to --map."""
    mapping = {}
    for pair in pairs:
        field, _, column = (part.strip() for part in pair.partition("="))
        if field not in FIELDS or not column:
            raise UsageError(f'--map takes FIELD=COLUMN, not "{pair}". The fields are: {", ".join(FIELDS)}.')
        mapping[field] = column
    return mapping


def with_fields(
    table: pd.DataFrame, mapping: dict[str, str], by: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The table with a column for each field it has, and the grouping columns as the file spells them."""
    named = {field: _spelt(table, field) for field in FIELDS}
    # A column that was given one meaning does not keep the one its name suggests.
    taken = {field: _needed(table, column, f"--map {field}") for field, column in mapping.items()}
    sources = {
        field: column for field, column in named.items() if column and column not in taken.values()
    } | taken
    if {"lower", "upper"} & set(mapping) and "time" not in mapping:
        sources.pop("time", None)
    keys = [_needed(table, column, "--by") for column in by]
    for key in keys:
        if sources.get(key, key) != key:
            raise UsageError(
                f'"{key}" cannot be both mapped with --map and used with --by. Rename that column.'
            )
    frame = table.drop(columns=[field for field in FIELDS if field in table.columns and field not in keys])
    return frame.assign(**{field: table[column] for field, column in sources.items()}), keys


def unread_event_column(frame: pd.DataFrame, keys: Sequence[str]) -> str | None:
    """A column that looks as if it told failures from survivors, when no column is read as that."""
    if "event" in frame.columns or "time" not in frame.columns:
        return None
    for name in frame.columns.difference([*FIELDS, *keys], sort=False):
        if str(name).strip().casefold() in _EVENT_WORDS or set(frame[name].dropna().unique()) == {0, 1}:
            return name
    return None


def unread_size_column(frame: pd.DataFrame, keys: Sequence[str], field: str) -> str | None:
    """A column that looks as if it were the `count` or the `exposure`, when no column is read as that."""
    if field in frame.columns:
        return None
    for name in frame.columns.difference([*FIELDS, *keys], sort=False):
        is_copy = any(frame[name].equals(frame[each]) for each in FIELDS if each in frame.columns)
        if frame[name].dtype.kind in "iuf" and not is_copy and set(words(str(name))) & _SIZE_WORDS[field]:
            return name
    return None


def _spelt(table: pd.DataFrame, name: str) -> str | None:
    if name in table.columns:
        return name
    return next((own for own in table.columns if str(own).strip().casefold() == name.casefold()), None)


def _needed(table: pd.DataFrame, name: str, option: str) -> str:
    if (column := _spelt(table, name)) is None:
        have = ", ".join(map(str, table.columns))
        raise InputError(f'there is no column "{name}" for {option}. The columns are: {have}.')
    return column
