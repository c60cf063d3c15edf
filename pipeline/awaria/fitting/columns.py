"""Numeric columns taken from a user's table, and refused with the row and the reason."""

import numpy as np
import pandas as pd

from awaria.errors import InputError


def numbers(
    frame: pd.DataFrame, name: str, *, default: float | None = None, whole: bool = False
) -> np.ndarray:
    """A column as floats, none negative. `default` stands in for an absent column or an empty cell."""
    if name not in frame.columns:
        if default is not None:
            return np.full(len(frame), default)
        have = ", ".join(map(str, frame.columns))
        raise InputError(f'there is no column "{name}". The columns are: {have}. Pass --map {name}=COLUMN.')
    column = frame[name]
    if column.ndim > 1:
        raise InputError(f'two columns are called "{name}". Rename one.')
    if column.dtype.kind in "mMc":
        raise InputError(f'"{name}" must hold plain numbers, not {column.dtype}. Convert it, to hours say.')
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    empty = np.isnan(values)
    if empty.any():
        written = column.notna() & (column.astype(str).str.strip() != "")
        refuse_rows(frame, name, empty & written.to_numpy(), "is not a number")
        if default is None:
            refuse_rows(frame, name, empty, "is empty")
        values = np.where(empty, default or 0.0, values)
    refuse_rows(frame, name, values < 0, "is negative")
    if default != np.inf:
        refuse_rows(frame, name, np.isinf(values), "is infinite")
    if whole:
        refuse_rows(frame, name, values != np.floor(values), "is not a whole number")
    return values


def flags(frame: pd.DataFrame, name: str = "event") -> np.ndarray:
    """A column of 1 (failed) and 0 (still working) as booleans; all failed if there is no such column."""
    if name not in frame.columns:
        return np.ones(len(frame), dtype=bool)
    values = numbers(frame, name)
    refuse_rows(frame, name, (values != 0) & (values != 1), "is neither 1 (failed) nor 0 (still working)")
    return values == 1


def refuse_rows(frame: pd.DataFrame, name: str, wrong: np.ndarray, cause: str) -> None:
    """Raise if any row is `wrong`. A row is named by its index label, which `fit` sets to the file's row."""
    if not wrong.any():
        return
    first, others = int(np.argmax(wrong)), int(wrong.sum()) - 1
    value = frame[name].iloc[first]
    shown = "" if pd.isna(value) else f" ({value})"
    more = f", and on {others} more" if others else ""
    raise InputError(
        f'"{name}" {cause} on row {frame.index[first]}{shown}{more}. '
        f"Correct or remove {'those rows' if others else 'that row'}."
    )
