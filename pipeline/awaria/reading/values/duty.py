"""A register's duty: the share of time that an asset runs, from a fraction, a percentage or hours."""

from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import is_missing
from awaria.reading.text import listed, quoted
from awaria.reading.values.amounts import decimal_mark, read_number
from awaria.reading.values.cell_sql import Expressions

# What stands for all the time, in each way of stating a duty.
_WHOLE = {"a share": 1, "a percentage": 100, "hours a day": 24, "hours a week": 168, "hours a year": 8760}
_LEAP_YEAR_H = 8784


def duty(cells: Expressions) -> str:
    """SQL. A value out of range is null and is named; its asset stays in the register."""
    if "duty" not in cells.plan.fields:
        return "null::double"
    [column] = cells.plan.fields["duty"]
    texts = {cell: cell.strip().removesuffix("%") for cell in cells.distinct(column.sql)}
    mark = "." if cells.table.typed else decimal_mark(texts.values()) or ""
    numbers = {cell: read_number(text, mark) for cell, text in texts.items()}
    stated_as = _stated_as(column, [n for cell, n in numbers.items() if n and "%" not in cell])

    def share(cell: str) -> float | None:
        whole, number = 100 if "%" in cell else _WHOLE[stated_as], numbers[cell] or 0
        most = _LEAP_YEAR_H if whole == _WHOLE["hours a year"] else whole
        return min(number / whole, 1) if 0 < number <= most else None

    cells.plan.read_as["duty"] = stated_as
    if unusable := sorted(cell for cell in texts if share(cell) is None and not is_missing(cell)):
        cells.plan.notes.append(
            f"The duty is unknown where {quoted(column.name)} is {listed(unusable, 3)}: "
            "it must be above 0, and at most all the time."
        )
    return cells.translated(column.sql, "double", share)


def _stated_as(column: Column, numbers: list[float]) -> str:
    """By the header, or else by the size of nearly all the numbers."""
    if "%" in column.caption or not numbers:
        return "a percentage"
    if "unit_h" in column.meanings or ("running" in column.meanings and "share" not in column.meanings):
        periods = {"daily": "hours a day", "weekly": "hours a week"}
        return next((name for word, name in periods.items() if word in column.meanings), "hours a year")
    usual = sorted(numbers)[round(0.8 * (len(numbers) - 1))]
    return "a share" if usual <= 1 else "a percentage" if usual <= 100 else "hours a year"
