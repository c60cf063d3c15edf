"""Delimited text: its separator, its first records, and mending the records that DuckDB would refuse."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from awaria.errors import InputError
from awaria.reading import limits

# A record of the wrong width is staged as this mark and its cells in JSON, in the first column.
ODD = "\x01"
_NO_SEPARATOR = "\x1f"

csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.ROW_BYTES))


def too_long() -> InputError:
    return InputError(
        f"has a row or cell longer than the limit of {limits.ROW_BYTES >> 20} MiB. "
        "Shorten it, or check that this is the right file."
    )


def detect_separator(text: str) -> str:
    """The one that gives most rows the same number of cells, then a header as wide, then the most cells."""
    lines = [line for line in text.split("\n")[:300] if line.strip()]
    fits = {}
    for separator in ",;\t|":
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # A header has the separator too, unlike the one above a lone column of `March 5, 2024`.
        headed = any(len(row) > 1 and not any(cell[:1].isdigit() for cell in row[1:2]) for row in rows)
        if widths and (headed or len(rows[0]) > 1) and widths.total() >= min(len(rows) / 3, 10):
            count, width = max((count, width) for width, count in widths.items())
            fits[separator] = (any(len(row) >= width and _is_wordy(row) for row in rows), width, count)
    most = max((count for _, _, count in fits.values()), default=0)
    steady = [separator for separator, (_, _, count) in fits.items() if count >= 0.6 * most]
    return max(steady, key=lambda each: fits[each], default=_NO_SEPARATOR)


def _is_wordy(row: list[str]) -> bool:
    return sum(bool(re.search(r"\d\d", cell)) for cell in row) <= len(row) / 5


def leading_records(text: bytes, separator: str) -> Iterator[tuple[list[str], int]]:
    """Each record's cells, and the offset at which the next begins."""
    at = 0
    while at < len(text):
        found = _record(separator).match(text, at, at + limits.ROW_BYTES)
        end = found.end() if found else text.find(b"\n", at) + 1 or len(text)
        yield split(text[at:end], separator), end
        at = end


def split(record: bytes, separator: str, width: int | None = None) -> list[str]:
    """The cells of one record. Where its quotes are stray, the reading that gives `width` cells."""
    if len(record) > limits.ROW_BYTES:
        raise too_long()
    text = record.decode(errors="replace").removesuffix("\n")
    if '"' not in text:
        return text.split(separator)
    readings = [
        next(csv.reader([variant], delimiter=separator, skipinitialspace=True))
        for variant in (text, text.replace('\\"', '""'))
    ]
    readings.append([cell.strip('"') for cell in text.split(separator)])
    if _record(separator).fullmatch(record):
        return readings[0]
    return next((cells for cells in readings if len(cells) == width), readings[0])


def mend(text: bytes, separator: str, width: int, named: int) -> bytes:
    """Whole lines of text, with exactly `width` cells in every record; the first `named` have a header."""
    mended = []
    at = 0
    while at < len(text):
        if regular := _regular_run(separator, width).match(text, at):
            mended.append(regular[0])
            at = regular.end()
            continue
        if trailing := _run_with_trailing(separator, width).match(text, at):
            mended.append(trailing[0].replace(separator.encode() + b"\n", b"\n"))
            at = trailing.end()
            continue
        found = _record(separator).match(text, at, at + limits.ROW_BYTES)
        end = found.end() if found else text.index(b"\n", at) + 1
        cells = split(text[at:end], separator, width)
        if any(map(str.strip, cells[width:])) or (len(cells) < named and any(map(str.strip, cells))):
            cells = [ODD + json.dumps(cells, ensure_ascii=False)]
        line = io.StringIO()
        writer = csv.writer(line, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerow((cells + [""] * width)[:width])
        mended.append(line.getvalue().encode())
        at = end
    return b"".join(mended)


def whole_records(blocks: Iterator[bytes], separator: str) -> Iterator[bytes]:
    """The blocks cut afresh, so that each ends with a record. Blank lines at the very end are dropped."""
    held = b""
    for block in filter(None, blocks):
        if held:
            cut = _last_record_end(held, separator)
            if len(held) - cut > 2 * limits.ROW_BYTES:
                raise too_long()
            if cut:
                yield held[:cut]
            block = held[cut:] + block
        held = block
    if held := held.rstrip(b"\n"):
        yield held + b"\n"


def _last_record_end(text: bytes, separator: str) -> int:
    """Where the last record ends, of text that starts with one. A line end inside quotes ends none."""
    end = text.rfind(b"\n") + 1
    if b'"' not in text or text.count(b'"', 0, end) % 2 == 0:
        return end
    at = 0
    while True:
        run = _records(separator).match(text, at, end)
        at = run.end() if run else at
        if end - at < limits.ROW_BYTES:
            return at
        at = text.index(b"\n", at) + 1  # past a stray quote


def _cell(separator: str) -> bytes:
    return rb'(?:"(?:[^"]++|"")*+"|(?! *")[^' + re.escape(separator.encode()) + rb"\n]*+)"


@cache
def _record(separator: str) -> re.Pattern[bytes]:
    cell = _cell(separator)
    return re.compile(cell + b"(?:" + re.escape(separator.encode()) + cell + rb")*+\n")


@cache
def _records(separator: str) -> re.Pattern[bytes]:
    return re.compile(b"(?:" + _record(separator).pattern + b")++")


@cache
def _regular_run(separator: str, width: int) -> re.Pattern[bytes]:
    cell = _cell(separator)
    record = rb"(?!\n)" + cell + b"(?:" + re.escape(separator.encode()) + cell + rb"){%d}\n" % (width - 1)
    return re.compile(b"(?:" + record + b")++")


@cache
def _run_with_trailing(separator: str, width: int) -> re.Pattern[bytes]:
    """Records on one line each, from a program that puts the separator after every cell."""
    cell = _cell(separator).replace(b'[^"]', rb'[^"\n]') + re.escape(separator.encode())
    return re.compile(rb"(?:(?!.\n)(?:" + cell + rb"){%d}\n)++" % width)
