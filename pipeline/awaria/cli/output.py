"""Rows printed as a table, CSV or JSON."""

import csv
import datetime as dt
import json
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], form: str) -> None:
    plain = ([_plain(value) for value in row] for row in rows)
    if form == "json":
        print_json([dict(zip(columns, row, strict=True)) for row in plain])
    elif form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(plain)
    else:
        _print_table(columns, list(plain))


def print_frame(frame: "pd.DataFrame", form: str) -> None:
    cells = frame.astype(object).where(frame.notna(), None)
    print_rows([str(name) for name in frame.columns], cells.itertuples(index=False, name=None), form)


def print_json(value: Any) -> None:
    print(json.dumps(_plain(value), ensure_ascii=False, indent=1))


def warn(message: str) -> None:
    sys.stdout.flush()
    print(message, file=sys.stderr)


def _plain(value: Any) -> Any:
    """The value in JSON's terms, with None for what is unknown."""
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return _plain(value.item()) if hasattr(value, "item") else str(value)


def _print_table(columns: Sequence[str], rows: list[list[Any]]) -> None:
    """Aligned columns, never cut short: a number with digits missing is worse than a wide line."""
    texts = [list(columns), *([_cell(value) for value in row] for row in rows)]
    widths = [max(len(row[i]) for row in texts) for i in range(len(columns))]
    numeric = [any(type(row[i]) in (int, float) for row in rows) for i in range(len(columns))]
    texts.insert(1, ["-" * width for width in widths])
    for row in texts:
        cells = zip(row, widths, numeric, strict=True)
        print("  ".join(t.rjust(w) if right else t.ljust(w) for t, w, right in cells).rstrip())


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    return "".join(char if char.isprintable() else " " for char in str(value))
