"""Totals and footers. Those that hold a date would pass for outages."""

from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import cell_words, header_meanings, months
from awaria.reading.staging import literal
from awaria.reading.text import fold
from awaria.reading.values.cell_sql import Expressions


def is_total(cell: str) -> bool:
    """`Razem`, `Total:` or `Total North`; not `TotalEnergies` or `Sum-12`."""
    first = fold(cell[:60]).split(" ")
    totals = cell_words("total")
    return first[0].strip(":") in totals or (len(first) <= 3 and first[-1] in ("total", "razem", "subtotal"))


def is_aside(cells: Expressions) -> str:
    """SQL for whether a log's row is one."""
    plan = cells.plan
    first, start = plan.columns[0], plan.dated_by
    named = [each for name in ("site", "asset_id") for each in plan.fields.get(name, [])]
    # Elsewhere than among names and row numbers, `Total` may say how much was lost.
    if first.numbers > 0.5 or first in plan.fields.get("event_id", []):
        named.append(first)
    usual = [each for each in plan.columns if len(each.sample) > len(each.cells) / 2]
    has_blank = f"({' or '.join(['false', *(f'{each.sql} is null' for each in usual)])})"
    tests = []
    for column in dict.fromkeys(each for each in named if each not in start):
        for cell in _totals_in(column, cells):
            # A `Total` that recurs may be the company, unless its rows have blanks.
            may_be_name = fold(cell) == "total" and column.sample.count(cell) > 1
            tests.append(f"({column.sql} = {literal(cell)} and {has_blank if may_be_name else 'true'})")
    if first not in start:
        rest = ", ".join(["null", *(each.sql for each in plan.columns[1:] if each not in start)])
        bare = f"coalesce({rest}) is null"
        stamps = filter(_is_stamp, cells.distinct(first.sql, bare, limit=1000))
        tests += [f"({first.sql} = {literal(cell)} and {bare})" for cell in stamps]
    return f"({' or '.join(tests) or 'false'})"


def _totals_in(column: Column, cells: Expressions) -> list[str]:
    """`Razem`, `Daily total`, or `Total North` where there is a North; `Total Leuna` is a refinery."""
    if any("partial" in word for cell in column.distinct[:20] for word in header_meanings(cell)):
        return []
    totals, names = cell_words("total"), set(map(fold, column.distinct))
    is_few = len(column.distinct) < len(column.sample) / 2 or len(column.sample) < 500
    found = []
    for cell in filter(
        is_total, cells.distinct(column.sql, "true" if is_few else f"right({column.sql}, 1) > '9'")
    ):
        rest = [word for word in fold(cell).split() if word.strip(":") not in totals]
        if " ".join(rest) in names or all(
            word in cell_words("periodic") or word in months() for word in rest[:1]
        ):
            found.append(cell)
    return found


def _is_stamp(cell: str) -> bool:
    """`Report generated:` or `Sporządził: …`, with nothing but a date beside it."""
    said = header_meanings(cell)
    is_phrase = len(said) > 1 and all(word & {"stamp", "date", "report", "filler"} for word in said[:2])
    return (is_phrase or ":" in cell) and any("stamp" in word for word in said[:2])
