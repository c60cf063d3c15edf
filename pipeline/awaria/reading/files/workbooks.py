"""The cells of workbooks as text, in spellings that cannot be misread."""

import codecs
import datetime as dt
import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html.parser import HTMLParser
from typing import Any

from awaria.errors import InputError
from awaria.reading import limits
from awaria.reading.files.archives import Archive, check_area, check_unpacked
from awaria.reading.text import quoted

_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!00:00)\d\d?:\d\d")


class Workbook:
    """An .xlsx, .xls, .xlsb or .ods file."""

    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _understood():
            self._archive = Archive(content) if content.startswith(b"PK") else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}
        self.counts_from_1904 = bool(self._archive and self._archive.counts_from_1904)

    def rows(self, name: str) -> Iterator[list[str]]:
        """Every row from the sheet's first, so that rows keep their numbers."""
        with _understood():
            try:
                if self._archive:
                    self._archive.check_sheet(name)
                sheet = self._book.get_sheet_by_name(name)
                check_area(sheet.height, sheet.width)
            except InputError as error:
                others = " --sheet reads another sheet alone." * (len(self.names) > 1)
                raise InputError(f"sheet {quoted(name)} {error}{others}") from None
            rows = (
                [cell if type(cell) is str else _cell_text(cell) for cell in row]
                for row in (sheet.iter_rows() if sheet.height else ())
            )
            merged = [each for each in sheet.merged_cell_ranges or [] if each[1][0] > each[0][0]]
            yield from _filled_down(rows, merged, sheet.start[1]) if merged and sheet.start else rows


def _filled_down(rows: Iterator[list[str]], merged: list[Any], first_column: int) -> Iterator[list[str]]:
    """A date or a site in a cell merged over several rows belongs to each that is a record of its own."""
    tops = defaultdict(list)
    for (top, left), (bottom, _) in merged:
        tops[top].append((left - first_column, bottom))
    reaching: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows):
        own = [cell for cell in row if cell]
        above = {place: text for place, (text, bottom) in reaching.items() if number <= bottom}
        # A row that shares its time of day and most of its cells only continues the record above.
        continues = len(above) > len(own) and any(map(_TIME_OF_DAY.search, above.values()))
        if len(own) > 1 and any(cell[0].isdigit() for cell in own) and not continues:
            for place, text in above.items():
                # A cost or a length of time would be counted once for every row.
                if not re.fullmatch(r"[-\d.]+", text):
                    row[place] = row[place] or text
        reaching |= {
            place: (row[place], bottom) for place, bottom in tops.get(number, []) if 0 <= place < len(row)
        }
        yield row


@contextmanager
def _understood() -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    damaged = InputError(
        "is a damaged, incomplete or password-protected workbook, or another kind of document. "
        "Open it, and save the table again as .xlsx or CSV."
    )
    try:
        yield
    except PasswordError:
        raise InputError("is protected by a password. Save a copy without one.") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError):
        raise damaged from None
    except BaseException as error:
        # A panic in the Rust reader is no Exception, and its class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise damaged from None
        raise


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else format(cell, ".15g")
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(milliseconds=500 * (cell.year < 9999))).isoformat(" ", "seconds")
    if isinstance(cell, dt.date):
        return f"{cell} 00:00:00"  # the reader gives a date for any moment at midnight
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(abs(round(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def markup_rows(blocks: Iterable[bytes]) -> list[list[str]]:
    """The rows of an HTML table or an XML spreadsheet, which Maximo and SAP save under the name .xls."""
    parser = _Markup()
    size = 0
    for block in blocks:
        size += len(block)
        check_unpacked(size)
        parser.feed(codecs.decode(block, errors="replace"))
    width = max(map(len, parser.rows), default=0)
    if not width:
        raise InputError("is a web page or XML with no table in it. Save the table as CSV or .xlsx.")
    check_area(len(parser.rows), width)
    return [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in parser.rows]


class _Markup(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._in_cell = False
        self._spanned = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
            self._spanned = 0
        elif tag in ("td", "th", "cell") and self.rows:
            numbers = {k: min(int(v[:9]), limits.COLUMNS) for k, v in attrs if v and v.isdecimal()}
            row = self.rows[-1]
            row += [""] * max(1 + self._spanned, numbers.get("ss:index", 0) - len(row))
            self._spanned = numbers.get("ss:mergeacross", numbers.get("colspan", 1) - 1)
            self._in_cell = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "cell", "tr", "row")

    def handle_data(self, data: str) -> None:
        if self._in_cell and self.rows[-1]:
            self.rows[-1][-1] += data
