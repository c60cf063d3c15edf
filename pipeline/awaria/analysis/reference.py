"""The reference table of failure rates: the workspace's own if it has one, else the bundled one."""

import csv
import io
import math
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from awaria.errors import InputError
from awaria.files import Folder
from awaria.resources import DATA

if TYPE_CHECKING:
    import pandas as pd

_UNITS = ("unit", "km", "bay")


class ReferenceRow(NamedTuple):
    key: str
    description: str
    unit: str
    failures_per_100_year: float
    outage_h: float


def own_reference(folder: Folder | None) -> Path | None:
    """The workspace's own table, or None if the bundled one is used."""
    return folder.reference_rates if folder and folder.reference_rates.is_file() else None


def reference_rates(folder: Folder | None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(reference_rows(folder).values(), columns=ReferenceRow._fields)


def reference_rows(folder: Folder | None) -> dict[str, ReferenceRow]:
    path = own_reference(folder) or DATA / "reference_rates.csv"
    text = read_text(path)
    # A spreadsheet that writes decimal commas separates with semicolons.
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    lines = csv.reader(io.StringIO(text), delimiter=delimiter)
    rows: dict[str, ReferenceRow] = {}
    try:
        header = [name.strip().lower() for name in next(lines, [])]
        if missing := [name for name in ReferenceRow._fields if name not in {*header, "description"}]:
            raise InputError(
                f"{', '.join(missing)} not found among the columns. "
                f"Start the file with the line {','.join(ReferenceRow._fields)}."
            )
        for cells in lines:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise InputError("there are more cells than columns. Put quotes around any with a comma.")
            if any(cell.strip() for cell in cells):
                row = _row({name: cell.strip() for name, cell in zip(header, cells, strict=False)})
                if rows.setdefault(row.key, row) is not row:
                    raise InputError(f'the key "{row.key}" is used twice. Rename or delete one.')
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {max(lines.line_num, 1)}: {error}") from None
    if not rows:
        raise InputError(f"{path}: has no rates. Add some, or delete it to use the bundled table.")
    return rows


def read_text(path: Path) -> str:
    """A small file that a person has typed: UTF-8, or the UTF-16 that Windows calls Unicode."""
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not UTF-8 text. Save it as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _row(cells: dict[str, str]) -> ReferenceRow:
    key, unit = cells.get("key", ""), cells.get("unit", "")
    if not key:
        raise InputError("the key is empty. Give the row a short name.")
    if unit.lower() not in _UNITS:
        raise InputError(f'the unit is "{unit}". Use one of {", ".join(_UNITS)}.')
    rate, hours = _number(cells, "failures_per_100_year"), _number(cells, "outage_h")
    return ReferenceRow(key, cells.get("description") or key, unit.lower(), rate, hours)


def _number(cells: dict[str, str], column: str) -> float:
    text = cells.get(column, "")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f'{column} is "{text}". Write a number that is 0 or more.')
    return value
