"""A table split into groups by the user's columns, and results joined back to their keys."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from awaria.errors import InputError

By = str | Sequence[str] | None


def key_columns(by: By) -> list[str]:
    return [] if by is None else [by] if isinstance(by, str) else list(dict.fromkeys(by))


class Groups:
    """Groups in the order of their keys, numbered from 0. An empty key is a group too, and comes last."""

    def __init__(self, frame: pd.DataFrame, by: By) -> None:
        names = key_columns(by)
        for name in names:
            if name not in frame.columns:
                have = ", ".join(map(str, frame.columns))
                raise InputError(f'there is no column "{name}" to group by. The columns are: {have}.')
        self.codes = np.zeros(len(frame), dtype=np.int64)
        self.count = 1
        for position, name in enumerate(names):
            codes, keys = pd.factorize(frame[name], sort=True)
            codes[codes < 0] = len(keys)
            self.codes = (
                pd.factorize(self.codes * (len(keys) + 1) + codes, sort=True)[0] if position else codes
            )
            self.count = int(self.codes.max(initial=-1)) + 1
        a_row = np.zeros(self.count, dtype=np.int64)
        a_row[self.codes] = np.arange(len(frame))
        self.keys = frame[names].iloc[a_row].reset_index(drop=True) if names else pd.DataFrame(index=[0])

    def rows(self) -> Iterator[np.ndarray]:
        """The positions of each group's rows."""
        if self.count:
            sizes = np.bincount(self.codes, minlength=self.count)
            yield from np.split(np.argsort(self.codes, kind="stable"), np.cumsum(sizes)[:-1])

    def label(self, results: pd.DataFrame, codes: Sequence[int] | np.ndarray) -> pd.DataFrame:
        """`results` with the keys in front; `codes` gives the group of each row."""
        for name in self.keys.columns.intersection(results.columns):
            raise InputError(f'the result has a column "{name}" of its own. Rename the one you group by.')
        keys = self.keys.iloc[np.asarray(codes, dtype=np.int64)].reset_index(drop=True)
        return pd.concat([keys, results.reset_index(drop=True)], axis=1)

    def name(self, code: int) -> str:
        """A group's keys as text, for a chart or a message; empty when there is no grouping."""
        return ", ".join("(empty)" if pd.isna(key) else str(key) for key in self.keys.iloc[code])
