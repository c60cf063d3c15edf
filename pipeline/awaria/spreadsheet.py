"""Tables written as a workbook: typed cells, frozen headers, and text that stays text.

XlsxWriter makes the workbook, with its styles and header rows. The other rows are then put into its sheets
as XML, which is ten times as fast as a call for each cell.
"""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import lru_cache
from html import escape
from pathlib import Path
from types import NoneType
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter
from pydantic_core import to_json
from xlsxwriter.utility import xl_col_to_name

from awaria.errors import InputError

MAX_ROWS, MAX_LETTERS = 1_048_575, 32_767
_EPOCH, _FIRST_EXCEL_YEAR = dt.date(1899, 12, 30).toordinal(), 1901
_CHUNK, _EMPTY = 5000, "<c/>"
_STYLES = {"day": 1, "moment": 2}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


Column = Sequence[Any] | np.ndarray


class Sheet(NamedTuple):
    name: str
    header: Sequence[str]
    columns: Sequence[Column]
    """Of equal length. Arrays of numbers or times, masked or not, are much quicker than lists."""

    @classmethod
    def of_rows(cls, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> "Sheet":
        return cls(name, header, [[row[place] for row in rows] for place in range(len(header))])

    @property
    def size(self) -> int:
        return len(self.columns[0])


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """A text that is too long for a cell is cut, and ends in "…"."""
    by_part = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    with (
        zipfile.ZipFile(_with_headers(sheets)) as empty,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        ThreadPoolExecutor(1) as packer,
    ):
        for name in empty.namelist():
            before, end, after = empty.read(name).partition(b"</sheetData>")
            with book.open(name, "w") as part:
                if sheet := by_part.get(name):
                    part.write(re.sub(rb"<dimension [^>]*>", _extent(sheet), before))
                    packing = packer.submit(int)
                    for rows in _rows(sheet):  # each lot is made while the one before is compressed
                        packing.result()
                        packing = packer.submit(part.write, rows)
                    packing.result()
                part.write(end + after if sheet else before)


def _extent(sheet: Sheet) -> bytes:
    last = f"{xl_col_to_name(len(sheet.header) - 1)}{sheet.size + 1}"
    return f'<dimension ref="A1:{last}"/>'.encode()


def _with_headers(sheets: Sequence[Sheet]) -> io.BytesIO:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # A style gets its number when it is first asked for one.
        for form in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"):
            book.add_format({"num_format": form})._get_xf_index()
        header = book.add_format({"bold": True, "bg_color": "#E8EEF3", "bottom": 1})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            if sheet.size > MAX_ROWS:
                raise InputError(
                    f"A sheet holds at most {MAX_ROWS:,} rows. Write a .csv or .parquet file instead."
                )
            for place, name in enumerate(sheet.header):
                first = as_list(sheet.columns[place][:100])
                texts = (str(value) for value in first if not isinstance(value, float))
                page.set_column(place, place, min(70, max(10, len(name) + 2, *map(len, texts)) + 1))
                # XlsxWriter would take a string in <r> and </r> for its own markup, and write it unescaped.
                page.write_string(0, place, name + " " * name.endswith("</r>"), header)
            page.freeze_panes(1, 0)
            page.autofilter(0, 0, sheet.size, len(sheet.header) - 1)
    return file


def _rows(sheet: Sheet) -> Iterator[bytes]:
    """A cell need not state its place if none before it is left out."""
    for first in range(0, sheet.size, _CHUNK):
        numbers = range(first + 2, min(first + _CHUNK, sheet.size) + 2)
        table = np.empty((len(numbers), len(sheet.columns) + 2), object)
        table[:, 0], table[:, -1] = [f'<row r="{number}">' for number in numbers], "</row>"
        for place, column in enumerate(sheet.columns, 1):
            table[:, place] = _cells(column[first : first + _CHUNK])
        yield "".join(table.ravel().tolist()).encode()


def _cells(column: Column) -> Column:
    if isinstance(column, np.ndarray) and column.dtype != object:
        values, which = np.unique(np.ma.getdata(column), return_inverse=True)
        which[np.ma.getmaskarray(column)] = -1
        cells = _numbers(values.tolist()) if values.dtype.kind == "f" else _cells(values.tolist())
        return np.array([*cells, _EMPTY], object)[which]
    column = as_list(column)
    if set(map(type, column)) <= {str, NoneType}:
        return list(map(_text, column))
    return [_CELLS.get(type(value), _other)(value) for value in column]


def as_list(column: Column) -> Sequence[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _numbers(values: Sequence[float]) -> list[str]:
    """pydantic spells them several times as fast as Python does."""
    listed = to_json(values, inf_nan_mode="null")[1:-1].decode().replace(",", "</v></c>,<c><v>")
    return f"<c><v>{listed}</v></c>".replace("<c><v>null</v></c>", _EMPTY).split(",")


def _whole(value: int) -> str:
    return f"<c><v>{value}</v></c>" if abs(value) < 10**15 else _other(value)


@lru_cache(maxsize=4096)
def _text(text: str | None) -> str:
    if text is None:
        return _EMPTY
    text = text if len(text) <= MAX_LETTERS else text[: MAX_LETTERS - 1] + "…"
    shown = _NOT_IN_XML.sub(lambda char: f"_x{ord(char[0]):04X}_", escape(text, quote=False))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{shown}</t></is></c>'


def _date(value: dt.date) -> str:
    if value.year < _FIRST_EXCEL_YEAR:
        return _other(value)
    days: float = value.toordinal() - _EPOCH
    if isinstance(value, dt.datetime):
        days += (value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6) / 86400
    return f'<c s="{_STYLES["moment" if days % 1 else "day"]}"><v>{days:.16G}</v></c>'


def _other(value: Any) -> str:
    return _text(str(value))


_CELLS: dict[type, Callable[[Any], str]] = {
    str: _text,
    NoneType: _text,
    float: lambda value: _numbers([value])[0],
    Decimal: lambda value: _numbers([float(value)])[0],
    int: _whole,
    bool: lambda value: f'<c t="b"><v>{value:d}</v></c>',
    dt.date: _date,
    dt.datetime: _date,
}
