"""Any container as sheets of delimited UTF-8 text, so that one parser serves them all.

The first bytes decide what a file is; its extension is not trusted.
"""

import csv
import gzip
import io
import re
import stat
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import IO

import duckdb

from awaria.errors import InputError
from awaria.reading import limits
from awaria.reading.files import archives, encodings, workbooks
from awaria.reading.files.delimited import detect_separator
from awaria.reading.staging import Stage
from awaria.reading.text import fold, listed, quoted

BLOCK_BYTES = 32 * 2**20
_HEAD_BYTES = 2**16
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"SQLite": "a database",
}
_SAVE = "Save the table as CSV or .xlsx."


@dataclass(frozen=True)
class Source:
    """A file by its name, and its path or its bytes."""

    name: str
    content: Path | bytes

    def open(self) -> IO[bytes]:
        return self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)

    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)


@dataclass(frozen=True)
class Sheet:
    name: str | None
    blocks: Iterator[bytes]
    separator: str
    form: str  # for the user: what the file turned out to be
    typed: bool = False  # its numbers were written here, with a decimal point
    is_hidden: bool = False
    counts_from_1904: bool = False  # its bare numbers of days do


def check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"is larger than the limit of {limits.FILE_BYTES >> 30} GiB. Split it by year.")


def unreadable(error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return InputError("there is no such file. Check the name and the folder.")
    return InputError(
        f"cannot be read ({error.strerror}). Close it if it is open, and check who may read it."
    )


def check_readable(path: Path) -> None:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is not an ordinary file. Name a CSV file or a workbook.")
        path.open("rb").close()
    except OSError as error:
        raise unreadable(error) from None
    check_size(status.st_size)


def sheets(source: Source, stage: Stage, wanted: str | None, encoding: str | None) -> Iterator[Sheet]:
    if isinstance(source.content, Path):
        check_readable(source.content)
    head = next(_blocks(source, _HEAD_BYTES), b"")
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from _workbook(source, wanted)
    elif head.startswith(b"PAR1"):
        yield _parquet(source, stage)
    else:
        yield _text(source, head, encoding)


def _blocks(source: Source, size: int | None = None) -> Iterator[bytes]:
    with source.open() as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        most = min(limits.FILE_BYTES, max(source.size() * limits.GZIP_RATIO, 2**26))
        stream = gzip.GzipFile(fileobj=file) if packed else file
        try:
            while block := stream.read(size or BLOCK_BYTES):
                if packed and stream.tell() > most:
                    raise InputError(
                        f"unpacks to more than the limit of {most >> 20:,} MiB for its size. Unpack it first."
                    )
                yield block
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise InputError("is a damaged or incomplete .gz file. Copy it again.") from None


def _text(source: Source, head: bytes, encoding: str | None) -> Sheet:
    for mark, what in _NOT_TABLES.items():
        if head.startswith(mark):
            raise InputError(f"is {what}, not a table. {_SAVE}")
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0")))
    if controls > len(head) / 50 and not encodings.marked_encoding(head):
        raise InputError(f"is neither text nor a workbook. {_SAVE}")
    encoding = encoding or encodings.detect(lambda: _blocks(source), head)
    blocks = encodings.to_utf8(lambda: _blocks(source), encoding)
    first = next(blocks)
    text = first[: 4 * _HEAD_BYTES].decode(errors="ignore")
    if not text.strip():
        raise InputError("is empty. Export it again.")
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        raise InputError(f"is JSON, not a table. {_SAVE}")
    if re.match(r"\s*<[!?a-zA-Z]", text) and re.search(r"</\w+>", text):
        rows = workbooks.markup_rows(chain([first], blocks))
        return Sheet(None, _as_csv(rows), ",", "a table in HTML or XML")
    declared = re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE)
    if declared and declared[1].isascii() and declared[1] != '"':
        separator = declared[1]
        first = first[declared.end() :]  # a spreadsheet does not count this line either
    else:
        separator = detect_separator(text)
    form = f"{encoding} text" + (f" with {_SEPARATORS[separator]}" if separator in _SEPARATORS else "")
    return Sheet(None, chain([first], blocks), separator, form)


def _unpacked(source: Source) -> bytes:
    content = bytearray()
    for block in _blocks(source):
        content += block
        archives.check_unpacked(len(content))
    return bytes(content)


def _workbook(source: Source, wanted: str | None) -> Iterator[Sheet]:
    book = workbooks.Workbook(_unpacked(source))
    names = book.names
    if wanted is not None:
        names = [name for name in names if name == wanted] or [n for n in names if fold(n) == fold(wanted)]
        if not names:
            raise InputError(
                f"has no sheet {quoted(wanted)}. Pass --sheet with one of {listed(book.names, 30)}."
            )
    for name in names:
        blocks, is_hidden = _as_csv(book.rows(name)), name in book.hidden
        yield Sheet(name, blocks, ",", "a workbook", True, is_hidden, book.counts_from_1904)


def _as_csv(rows: Iterable[list[str]]) -> Iterator[bytes]:
    remaining = iter(rows)
    while batch := list(islice(remaining, 50_000)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(batch)
        cleaned = re.sub("\r\n?", "\n", text.getvalue()).replace("\0", "").replace("\x01", "")
        yield cleaned.encode(errors="replace")


def _parquet(source: Source, stage: Stage) -> Sheet:
    copy, text = stage.folder / "table.parquet", stage.folder / "table.csv"
    with copy.open("wb") as file:
        file.writelines(_blocks(source))
    try:
        table = stage.con.sql(f"from read_parquet({stage.exactly(copy)}, hive_partitioning = false)")
        counted = table.count("*").fetchall()[0][0]
        check_size(counted * len(table.columns) * 8)
        table.write_csv(str(text), header=True)
    except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.NotImplementedException):
        raise InputError("is a damaged or incomplete Parquet file. Export it again.") from None
    blocks = encodings.to_utf8(lambda: _blocks(Source(source.name, text)), "utf-8")
    return Sheet(None, blocks, ",", "Parquet", typed=True)
