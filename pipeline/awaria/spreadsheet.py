"""Tables written as a workbook: typed cells, frozen headers, and text that stays text."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from awaria.errors import InputError

MAX_ROWS = 1_048_575
_FIRST_EXCEL_YEAR = 1901


class Sheet(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]


def write_workbook(path: Path, sheets: Iterable[Sheet]) -> None:
    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "remove_timezone": True}) as book:
            formats = {
                "header": book.add_format({"bold": True, "bg_color": "#E8EEF3", "bottom": 1}),
                "day": book.add_format({"num_format": "yyyy-mm-dd"}),
                "moment": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            }
            for sheet in sheets:
                _write_sheet(book.add_worksheet(sheet.name), sheet, formats)
    except FileCreateError as error:
        raise error.args[0] from None


def _write_sheet(page: Any, sheet: Sheet, formats: dict[str, Any]) -> None:
    rest = iter(sheet.rows)
    first = list(islice(rest, 200))
    for place, name in enumerate(sheet.columns):
        widest = max((len(str(row[place])) for row in first if not isinstance(row[place], float)), default=0)
        page.set_column(place, place, min(70, max(11, len(name) + 3, widest + 1)))
        page.write_string(0, place, name, formats["header"])
    number = 0
    for number, row in enumerate(chain(first, rest), start=1):
        if number > MAX_ROWS:
            raise InputError(
                f"A sheet holds at most {MAX_ROWS:,} rows. Write a .csv or .parquet file instead."
            )
        for place, value in enumerate(row):
            if value is not None:
                _write_cell(page, number, place, value, formats)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, number, len(sheet.columns) - 1)


def _write_cell(page: Any, row: int, place: int, value: Any, formats: dict[str, Any]) -> None:
    if isinstance(value, bool):
        page.write_boolean(row, place, value)
    elif isinstance(value, float | Decimal) or (isinstance(value, int) and abs(value) < 10**15):
        if math.isfinite(value):
            page.write_number(row, place, value)
    elif isinstance(value, dt.date) and value.year >= _FIRST_EXCEL_YEAR:
        timed = isinstance(value, dt.datetime) and value.time() != dt.time()
        page.write_datetime(row, place, value, formats["moment" if timed else "day"])
    elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take such a string for its own markup and write it unescaped.
        page.write_rich_string(row, place, text[0], text[1], text[2:])
    else:
        page.write_string(row, place, text)
