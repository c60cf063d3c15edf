"""Measuring a zipped workbook before it is opened.

The reader holds every cell up to the furthest one that is filled, each with its own copy of its
text, and ends the process if memory runs out. So a small file that stands for much is refused first.
"""

import html
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator

from awaria.errors import InputError
from awaria.reading import limits

_FILLED_CELL = re.compile(rb"r=[\"']([A-Z]{1,3})(\d+)[\"'][^>]*+(?<!/)>")
_SHARED_TEXT = re.compile(rb"t=[\"']s[\"'][^>]*+><(?:\w+:)?v>(\d{1,9})")
_TEXT_START = re.compile(rb"<(?:\w+:)?si[ />]")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?(table|table-row|table-cell)((?:[ /][^>]*+)?)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,18})')


def check_unpacked(size: int) -> None:
    if size > limits.WORKBOOK_BYTES:
        raise InputError(
            f"unpacks to more than the limit of {limits.WORKBOOK_BYTES >> 20:,} MiB for a workbook. "
            "Save it as CSV."
        )


def check_area(height: int, width: int) -> None:
    if height * width > limits.SHEET_CELLS:
        raise InputError(
            f"has {height:,} rows by {width:,} columns, past the limit of "
            f"{limits.SHEET_CELLS:,} cells. Delete any stray cell far from the table, or save it as CSV."
        )


class Archive:
    """A zipped workbook. The sheets of an .xlsx file are opened, and so measured, one by one."""

    def __init__(self, content: bytes) -> None:
        self._zip = archive = zipfile.ZipFile(io.BytesIO(content))
        names = archive.namelist()
        if not any(name.lower().startswith(("xl", "content.xml")) for name in names):
            raise InputError(
                "is a zip archive or a document, not a workbook. Unpack it, or save it as .xlsx."
            )
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        if "content.xml" in names:
            _check_ods(_blocks(archive, "content.xml"))
        self._text_lengths = list(map(len, _TEXT_START.split(self._part("Strings.xml"))[1:]))
        self._unmeasured = [name for name in names if "worksheets" in name]
        book = self._part("/workbook.xml")
        self.counts_from_1904 = bool(re.search(rb"date1904=[\"'](1|true)", book))
        links = _tags("Relationship", self._part("/workbook.xml.rels"))
        files = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
        self._files = {sheet.get("name"): files.get(sheet.get("id")) for sheet in _tags("sheet", book)}

    def check_sheet(self, name: str) -> None:
        """Where the sheet's own part cannot be told, all are measured."""
        own = [part for part in self._unmeasured if part.rpartition("/")[2] == self._files.get(name)]
        for part in own or list(self._unmeasured):
            _check_xlsx(_blocks(self._zip, part), self._text_lengths)
            self._unmeasured.remove(part)

    def _part(self, ending: str) -> bytes:
        names = [name for name in self._zip.namelist() if name.endswith(ending)]
        return b"".join(block for name in names for block in _blocks(self._zip, name))


def _tags(name: str, xml: bytes) -> Iterator[dict[str, str]]:
    """The attributes of each such tag, without their prefixes."""
    for tag in re.findall(rf"<(?:\w+:)?{name}\s[^<>]*+>", xml.decode(errors="replace")):
        yield {key: html.unescape(value) for key, _, value in re.findall(r"\b(\w+)=([\"'])(.*?)\2", tag)}


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Each ends where a tag begins."""
    with archive.open(name) as file:
        held = b""
        while block := file.read(2**22):
            cut = block.rfind(b"<") if b"<" in block else len(block)
            yield held + block[:cut]
            held = block[cut:]
        yield held


def _check_xlsx(blocks: Iterator[bytes], text_lengths: list[int]) -> None:
    height = width = size = 0
    for block in blocks:
        cells = _FILLED_CELL.findall(block)
        height = max([height, *map(int, {row[:9] for _, row in cells})])
        width = max([width, *map(_column_number, {letters for letters, _ in cells})])
        check_area(height, width)
        uses = Counter(map(int, _SHARED_TEXT.findall(block)))
        size += sum(text_lengths[text] * times for text, times in uses.items() if text < len(text_lengths))
        check_unpacked(size)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_ods(blocks: Iterator[bytes]) -> None:
    row = column = width = 0
    for block in blocks:
        for tag, attributes in _ODS_TAG.findall(block):
            repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
            if tag == b"table":
                row = width = 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes:
                    width = max(width, column)
                    check_area(row, width)
