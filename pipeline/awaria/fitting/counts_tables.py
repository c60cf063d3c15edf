"""Results gathered piece by piece into one table with fixed columns and types."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from awaria.fitting.groups import Groups


class Results:
    """`types` gives the columns in order, each with its pandas type. What a piece leaves out is unknown."""

    def __init__(self, groups: Groups, types: Mapping[str, str]) -> None:
        self._groups, self._types = groups, types
        self._pieces: list[tuple[np.ndarray, Mapping[str, Any]]] = []

    def add(self, codes: np.ndarray | int, **columns: Any) -> None:
        """One row for each of `codes`; a single value stands for all of them."""
        self._pieces.append((np.atleast_1d(codes), columns))

    def table(self) -> pd.DataFrame:
        """In the order of the groups, and within a group in the order added."""
        codes = np.concatenate([np.zeros(0, dtype=int), *(codes for codes, _ in self._pieces)])
        order, columns = np.argsort(codes, kind="stable"), {}
        for name, kind in self._types.items():
            values = np.full(len(codes), None) if kind == "object" else np.full(len(codes), np.nan)
            start = 0
            for part, piece in self._pieces:
                if piece.get(name) is not None:
                    values[start : start + len(part)] = piece[name]
                start += len(part)
            columns[name] = pd.Series(values[order]).astype(kind)
        return self._groups.label(pd.DataFrame(columns), codes[order])


def typed(*runs: tuple[str, str]) -> dict[str, str]:
    """Column types from pairs of a type and the names that have it, parted by spaces."""
    return {name: kind for kind, names in runs for name in names.split()}
