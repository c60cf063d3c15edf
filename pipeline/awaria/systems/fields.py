"""Taking checked values out of one table of a system file, with messages that name the place."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NoReturn

from awaria.errors import InputError

LARGEST = 1e15


def listing(names: Iterable[str], most: int = 8) -> str:
    every = [f'"{name}"' for name in names]
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to follow "there is no such name": the likely one, or those that there are."""
    folded = {other.casefold(): other for other in known}
    if close := get_close_matches(name.casefold(), folded, n=1):
        return f'Did you mean "{folded[close[0]]}"?'
    return f"Choose from {listing(folded.values(), 20)}." if folded else "There are none yet."


class Fields:
    def __init__(self, place: str, table: Any) -> None:
        self.place = place
        if not isinstance(table, dict):
            self.refuse(f"is {table!r}, but must be a table. Write it as {{ key = value }}.")
        self.table: dict[str, Any] = table

    def __contains__(self, key: str) -> bool:
        return key in self.table

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}" if self.place else cause)

    def allow(self, *keys: str) -> None:
        for key in self.table:
            if key not in keys:
                self.refuse(f'"{key}" is not a key that can be used here. {suggestion(key, keys)}')

    def require(self, key: str, meaning: str) -> None:
        if key not in self:
            self.refuse(f"{key} is missing. Add it: {meaning}.")

    def inner(self, key: str) -> "Fields":
        return Fields(f"{self.place}.{key}" if self.place else key, self.table.get(key, {}))

    def number(self, key: str, default: float = 0.0, low: float = 0.0, high: float = LARGEST) -> float:
        return self._number(key, self.table.get(key, default), low, high)

    def optional(self, key: str, low: float = 0.0, high: float = LARGEST) -> float | None:
        return self.number(key, low=low, high=high) if key in self else None

    def pair(self, key: str, high: float) -> tuple[float, float]:
        values = self.table.get(key, [0, 0])
        if not isinstance(values, list) or len(values) != 2:
            self.refuse(f"{key} needs two numbers, one for each path, such as [4, 4].")
        return self._number(key, values[0], 0, high), self._number(key, values[1], 0, high)

    def text(self, key: str) -> str | None:
        value = self.table.get(key)
        if value is not None and not isinstance(value, str):
            self.refuse(f"{key} is {value!r}, but must be text in quotes.")
        return value

    def names(self, key: str) -> tuple[str, ...]:
        values = self.table.get(key)
        if not isinstance(values, list) or not values or not all(isinstance(item, str) for item in values):
            self.refuse(f'{key} needs a list of one or more names in quotes, such as ["t1", "t2"].')
        return tuple(values)

    def _number(self, key: str, value: Any, low: float, high: float) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            self.refuse(f"{key} is {value!r}, but must be a number, without quotes and with a decimal point.")
        if not low <= value <= high:
            self.refuse(f"{key} is {value}, but must be between {low:g} and {high:g}.")
        return float(value)
