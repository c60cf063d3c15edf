"""A column as recognition sees it: what its header means, and what its values look like."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from awaria.reading.files.tables import Table
from awaria.reading.recognition.vocabulary import (
    SECONDS,
    Meanings,
    cell_words,
    header_meanings,
    is_missing,
    unit_meanings,
)
from awaria.reading.staging import literal
from awaria.reading.text import fold, plain, words
from awaria.reading.values.amounts import read_number, read_span
from awaria.reading.values.datetimes import Moment, clock_digits, read_clock, read_moment

_LOOKED_AT = 60


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    sql: str
    cells: Sequence[str]  # in some rows, the same for all columns
    unit_text: str = ""  # its cell in a row of units
    heading: str = ""  # what to recognise it by, if not its name
    rare: Sequence[str] = ()  # labels that `cells` may have missed

    @classmethod
    def constant(cls, field: str, value: str) -> "Column":
        return cls(f"--set {field}", literal(value), [value])

    @cached_property
    def sample(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]

    @cached_property
    def header_words(self) -> tuple[Meanings, ...]:
        # A lone letter that means nothing else, as in `U.S. State`, is left out unless it is in brackets.
        name = re.sub(r"(?<![\w(\[])[A-Za-z]\.(?=[A-Za-z]\.)[A-Za-z]\.", " ", self.heading or self.name)
        return header_meanings(name) or header_meanings(self.name)

    @cached_property
    def meanings(self) -> Meanings:
        return frozenset().union(*self.header_words, self.units)

    @cached_property
    def units(self) -> Meanings:
        """The units named in the header; those in brackets or in a row of units, if there are any."""
        bracketed = " ".join(re.findall(r"[(\[](.*?)[)\]]", self.name))
        for text in (bracketed, self.unit_text, self.name):
            found = {each for word in header_meanings(text) for each in word if each.startswith("unit_")}
            if found:
                return frozenset(found)
        return frozenset()

    @cached_property
    def time_unit(self) -> str | None:
        """The one unit of time that the header names, even within a phrase such as `Hours lost`."""
        named = [unit for unit in SECONDS if f"unit_{unit}" in self.units]
        if not self.units:
            said = {each for word in words(self.name) if len(word) > 3 for each in unit_meanings(word)}
            named = [unit for unit in SECONDS if unit in said]
        return named[0] if len(named) == 1 else None  # neither half of `[h:min]` is the unit

    @property
    def _caption(self) -> str:
        return f"{self.name} {self.unit_text}"

    @cached_property
    def leading_unit(self) -> str:
        """The unit before the first colon of a length of time: hours, but for `mm:ss` and `dd:hh:mm`."""
        said = words(self._caption)
        if said[-2:] == ["mm", "ss"] and not {"h", "hh", "gg"} & set(said):
            return "min"
        text = plain(self._caption)
        return "d" if re.search(r"\b(d+|days?|tt|jj):(h+|g+|hrs?|hours?)\b", text) else "h"

    @cached_property
    def scale(self) -> int:
        """What the header says to multiply by, as in `[tys. zł]` and `$'000`."""
        said = frozenset().union(*header_meanings(self._caption))
        text = plain(self._caption)
        if "unit_million" in said or re.search(r"[$€£] ?m\b|\bm ?[$€£]", text):
            return 10**6
        return 1000 if "unit_thousand" in said or re.search(r"(?<![\d,.])000s?\b", text) else 1

    @cached_property
    def offset_s(self) -> int | None:
        """How far ahead of UTC the header says that its times are. `GMT/BST` is local time."""
        text = plain(self._caption)
        found = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z]| ?/)(?: ?([-+])(\d\d?):?([0-5]\d)?)?", text)
        if not found:
            return None
        return int(f"{found[1] or ''}1") * (int(found[2] or 0) * 3600 + int(found[3] or 0) * 60)

    @cached_property
    def has_minutes_after_point(self) -> bool:
        """Under `[h.mm]`, 1.30 is an hour and a half."""
        text = plain(self._caption)
        return bool(re.search(r"\b(h+|g+|godz|hrs?|std)[.,:](mm|mins?)\b", text))

    @cached_property
    def values(self) -> list[str]:
        """Some cells that say something, spread through the table."""
        spread = self.sample[:: len(self.sample) // (4 * _LOOKED_AT) + 1]
        said = [cell for cell in spread if not is_missing(cell) and fold(cell) not in cell_words("open")]
        return said[:: len(said) // _LOOKED_AT + 1]

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys([*self.sample, *self.rare]))

    @cached_property
    def moments(self) -> list[Moment]:
        return list(filter(None, map(_any_moment, self.values)))

    @cached_property
    def times_of_day(self) -> list[float | None]:
        """Seconds since midnight, row by row."""
        digits = clock_digits(self.sample)
        cells = self.cells[:: len(self.cells) // _LOOKED_AT + 1]
        read = (read_clock(cell, digits, "dmy") or _any_moment(cell) for cell in cells)
        return [moment.seconds if moment else None for moment in read]

    def share(self, test: Callable[[str], object]) -> float:
        """The share of its values that pass; 0 where it has none."""
        return sum(bool(test(cell)) for cell in self.values) / max(len(self.values), 1)

    def saying(self, meaning: str) -> list[str]:
        """Its distinct cells that have this meaning under [values]."""
        return [cell for cell in self.distinct if fold(cell) in cell_words(meaning)]

    def share_saying(self, meaning: str) -> float:
        return self.share(lambda cell: fold(cell) in cell_words(meaning))

    @cached_property
    def numbers(self) -> float:
        return self.share(lambda cell: read_number(cell) is not None)

    @cached_property
    def spans(self) -> float:
        return self.share(lambda cell: read_span(cell) is not None)

    @cached_property
    def dates(self) -> float:
        return sum(moment.day is not None for moment in self.moments) / max(len(self.values), 1)

    @cached_property
    def is_timed(self) -> bool:
        """Whether its dates come with a time of day."""
        return any(moment.day and moment.seconds for moment in self.moments)


def _any_moment(cell: str) -> Moment | None:
    return read_moment(cell) or read_moment(cell, "mdy") or read_moment(cell, "ymd")


def find_columns(columns: list[Column], table: Table, wanted: str) -> list[Column]:
    """The column of that name, or the columns of `Date+Time`; none unless all are there."""
    rows = table.header.rows

    def named(name: str) -> Column | None:
        tests: list[Callable[[int], bool]] = [
            lambda place: columns[place].name == name.strip(),
            lambda place: fold(columns[place].name) == fold(name),
            lambda place: words(columns[place].name) == words(name),
            lambda place: any(fold(row[place]) == fold(name) for row in rows if place < len(row)),
        ]
        fits = (columns[place] for test in tests for place in range(len(columns)) if test(place))
        return next(fits, None) if fold(name) or name.strip() in table.header.names else None

    exact = named(wanted)
    if exact and ("+" not in wanted or "+" in exact.name):
        return [exact]
    parts = [named(part) for part in wanted.split("+")]
    return [part for part in parts if part] if all(parts) else []
