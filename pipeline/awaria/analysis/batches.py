"""Cutting per-group work into batches, which `spread` may send to other processes or machines."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

import pandas as pd

from awaria.warehouse.session import Session

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Works like `map`, and may begin before its results are asked for. Functions and items can be pickled."""

Results = Iterable[dict[str, pd.DataFrame]]
"""Each batch's rows, by table. They may still be in the making."""

_SMALL_ROWS, _BATCH_ROWS = 5000, 250_000
_FEW_GROUPS, _BATCH_GROUPS = 40, 300


def batches(session: Session, table: str, key: str = "grp") -> Iterator[pd.DataFrame]:
    """Whole groups at a time, so that no large table is in memory at once.

    The table is in the order of its key, a whole number, and is dropped after its last batch.
    A group's results do not depend on its batch.
    """
    sizes = session.con.execute(f"select {key}, count(*) from {table} group by all order by all").fetchall()
    first = rows = 0
    for place, (last, size) in enumerate(sizes, 1):
        rows += size
        if rows >= _BATCH_ROWS or place - first == _BATCH_GROUPS or place == len(sizes):
            yield session.frame(f"from {table} where {key} between {sizes[first][0]} and {last}")
            first, rows = place, 0
    session.drop(table)


def joined(parts: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Neighbouring batches as one, if they are too small to be worth sharing out."""
    held: list[pd.DataFrame] = []
    for part in parts:
        held.append(part)
        if sum(map(len, held)) >= _SMALL_ROWS or sum(each["grp"].nunique() for each in held) >= _FEW_GROUPS:
            yield pd.concat(held, ignore_index=True) if held[1:] else part
            held = []
    if held:
        yield pd.concat(held, ignore_index=True)


def store_results(session: Session, *begun: Results) -> None:
    for tables in chain(*begun):
        for name, table in tables.items():
            session.store(name, table)
