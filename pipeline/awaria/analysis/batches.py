"""Cutting per-group work into batches, which `spread` may send to other machines."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Works like `map`. Functions and items can be pickled."""

_BATCH_ROWS = 200_000
_BATCH_GROUPS = 300


def batches(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Whole groups at a time, from a frame sorted by `grp`. A group's results do not depend on its batch."""
    sizes = frame.groupby("grp", sort=False).size()
    start = end = groups = 0
    for size in sizes:
        end, groups = end + size, groups + 1
        if end - start >= _BATCH_ROWS or groups == _BATCH_GROUPS or end == len(frame):
            yield frame.iloc[start:end]
            start, groups = end, 0
