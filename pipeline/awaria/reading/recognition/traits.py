"""What a column's values show, each as a share from 0 to 1. evidence.toml weighs them by name."""

import re
import statistics
from collections.abc import Callable
from itertools import pairwise

from awaria.reading.options import SECONDS
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import (
    header_meanings,
    planned_labels,
    says_mode,
    says_planned,
    says_yes,
)
from awaria.reading.text import fold
from awaria.reading.values.amounts import read_number
from awaria.reading.values.datetimes import read_rough_date

MOST_LABELS = 80  # in a column that sorts rows into kinds

_ADDRESS = re.compile(r"^\d+\w? \w+ \w|\w & \w|^(ul|al|os)\. .*\d|\d\.\d{3,}[ ,;]+-?\d+\.\d{3}").search
_MEASURES = {"unit_time", "unit_kw", "unit_mw", "unit_km"}
_OF_CLOCKS = {
    "time",
    "clock",
    "date",
    "start",
    "end",
    "closed",
    "from",
    "to",
    "event",
    "report",
    "actual",
    "filler",
    "unit_other",
}
_LASTING = {"duration", "downtime", "time"}
_has_digit = re.compile(r"\d").search


def variety(column: Column) -> float:
    """1 where no two rows have the same value."""
    return len(column.distinct) / max(len(column.sample), 1)


def numbers_in(column: Column) -> list[float | None]:
    return [read_number(cell, "") for cell in column.cells[:200]]


def _date(column: Column) -> float:
    """A bare number is a spreadsheet's date or Unix time only if the header speaks of a time."""
    is_named = column.meanings & {"date", "start", "end"} or column.meanings - {"event"} == {"time"}
    return 0 if column.numbers > 0.5 and not is_named else 2 * column.dates


def _clock(column: Column) -> float:
    """A bare number is a time of day only if the header speaks of one. Small ones under `Hrs` are hours."""
    if column.numbers > 0.5:
        is_named = (
            column.meanings & {"time", "clock", "start", "end", "from", "to"} and "[" not in column.name
        )
        if not is_named or not all(word & _OF_CLOCKS for word in column.header_words) or not column.clocks:
            return 0
        is_short = statistics.median(column.clocks) < 6 * 3600 and not column.share(re.compile(r"0\d").match)
        if column.time_unit and ("clock" not in column.meanings or is_short):
            return 0
    return len(column.clocks) / max(len(column.values), 1) - 0.15


def _daytime(column: Column) -> bool:
    """Times of day are spread over the day, and most lengths of time are short."""
    return _clock(column) > 0.7 and statistics.median(column.clocks) >= 6 * 3600


def _measure(column: Column) -> bool:
    # A lone letter, as in `Zone D` and `Numéro d'incident`, is a unit only in brackets.
    said = header_meanings(re.sub(r"(?<![(\[])\b[^\W\d]\b", " ", column.name))
    is_measured = (
        any(word & _MEASURES for word in said) or column.share(re.compile(r"\d[.,]\d{3}").search) > 0.5
    )
    return column.numbers > 0.5 and is_measured


def _counter(column: Column) -> bool:
    """A bare `No.` counts rows. So does a bare `ID` that starts at 0 or 1 and only rises."""
    numbers = [int(cell) for cell in column.sample if cell.strip().isdecimal() and len(cell) < 19]
    if len(numbers) <= len(column.sample) / 2:
        return False
    rises = sum(b > a for a, b in pairwise(numbers)) >= 0.9 * (len(numbers) - 1)
    return min(numbers) <= 1 and rises if "id" in column.name.lower() else min(numbers) < 1000


def _names_a_kind(cell: str) -> bool:
    """`Pump` and `Power cable` are kinds of equipment; `Pump 2` is one piece of it."""
    return not _has_digit(cell) and any(word & {"thing", "kind"} for word in header_meanings(cell)[-1:])


def _labels(column: Column) -> list[str]:
    """Its values, if they are a short list."""
    is_list = len(column.distinct) <= MOST_LABELS and column.share(lambda cell: len(cell) > 100) <= 0.1
    return column.distinct if is_list else []


def _both_kinds_loosely(column: Column) -> bool:
    """As PM and CM. A lone letter tells only beside its opposite, as in P and U."""
    labels = set(map(fold, _labels(column)))
    said = [says_planned(cell, loosely=True) for cell in labels if len(cell) > 1 or len(labels) == 2]
    return True in said and False in said and said.count(None) <= len(said) / 2


def _only_plans(column: Column) -> float:
    """It tells planned work from failures, and says nothing more."""
    return column.share(
        lambda cell: len(cell.split()) < 3 and says_planned(cell, loosely=True) is not None
    ) * (len(set(map(fold, column.values))) <= 3)


TRAITS: dict[str, Callable[[Column], float]] = {
    # What most values are.
    "number": lambda column: column.numbers,
    "amount": lambda column: column.numbers + column.spans + 0.01,
    "percentage": lambda column: column.share(lambda cell: read_number(cell.strip(" %"))),
    "span": lambda column: column.spans,
    "spelled_span": lambda column: column.spans - 0.3 if not column.clocks and not column.dates else 0,
    "date": _date,
    "rough_date": lambda c: c.share(
        lambda cell: read_rough_date(cell, "dmy") or read_rough_date(cell, "mdy")
    ),
    "clock": _clock,
    "daytime": _daytime,
    "start_or_end": lambda column: _clock(column) > 0.5 and bool(column.meanings & {"start", "end"}),
    "metres": lambda c: c.numbers > 0.5 and "unit_metre" in c.units and not c.meanings & _LASTING,
    "answer": lambda c: c.share(lambda cell: says_yes(cell) is not None) * (len(c.distinct) <= 6),
    "yes_or_no": lambda c: c.share(lambda cell: says_yes(cell) is not None) > 0.9 and len(c.distinct) <= 4,
    "calendar_date": lambda column: column.dates > 0.5 > column.numbers,
    "measure": _measure,
    "reading": lambda c: c.numbers > 0.5 and "id" not in c.meanings and not all(c.header_words),
    "large": lambda column: column.share(re.compile(r"\d{4}").match) > 0.3,
    "zeros": lambda column: column.share(lambda cell: read_number(cell) == 0) == 1,
    "digits": lambda column: column.share(_has_digit),
    "token": lambda column: column.share(re.compile(r"\s*\S*\d\S*\s*").fullmatch) - 0.4,
    "wordy": lambda c: c.share(
        lambda cell: len(cell) > 2 and not _has_digit(re.sub(r"[\d.,]+ ?kV", "", cell))
    ),
    "kinds": lambda column: column.share(_names_a_kind),
    "causes": lambda c: c.share(
        lambda cell: len(cell) < 40 and any("mishap" in word for word in header_meanings(cell))
    ),
    "opaque": lambda column: column.share(re.compile(r"\{?[\da-fA-F]{8}-[\da-fA-F]{4}-").match),
    "prose": lambda column: column.share(lambda cell: len(cell.split()) > 5),
    "address": lambda c: len(c.sample) >= 10 and variety(c) > 0.7 and c.share(_ADDRESS) > 0.5,
    "counter": _counter,
    # How they are spread.
    "sparse": lambda column: max(1 - column.filled / 0.85, 0) ** 2,
    "constant": lambda column: len(column.distinct) == 1 and len(column.sample) > 30,
    "one_label": lambda column: len(column.distinct) == 1,
    "few": lambda column: (
        len(column.distinct) <= max(10, min(len(column.sample) / 2, 30), len(column.sample) / 5)
    ),
    "scattered": lambda column: variety(column) ** 2 * min((len(column.sample) - 10) / 20, 1),
    "varied": lambda column: variety(column) >= 0.3,
    "unique": lambda column: variety(column) >= 0.9,
    "key": lambda column: variety(column) == 1 and len(column.sample) >= 10 and "id" in column.meanings,
    # What they say.
    "status": lambda c: bool(c.saying("open")) or ("status" in c.meanings and c.share_saying("down") > 0),
    "rating": lambda column: column.share(lambda cell: "rating" in frozenset().union(*header_meanings(cell))),
    "planned": lambda column: bool(planned_labels(_labels(column), loosely=False)),
    "planned_or_not": lambda c: c.share(lambda cell: says_planned(cell, loosely=True) is not None),
    "both_kinds": lambda c: (
        len(c.distinct) <= 12
        and {True, False} <= {says_planned(cell, loosely=False) for cell in c.distinct if len(cell) <= 40}
    ),
    "both_kinds_loosely": _both_kinds_loosely,
    "spelled_out": lambda column: any(len(cell.strip()) > 1 for cell in column.distinct[:9]),
    "only_plans": _only_plans,
    "mode": lambda column: column.share(says_mode) - 0.4 * ("mode" not in column.meanings),
}


def _summed(column: Column, customers: Column | None) -> bool:
    """`Customer outage duration` may be each customer's, or the sum over them all."""
    if "customers" not in column.meanings or column.meanings & {"average", "total"}:
        return column.meanings >= {"customers", "total"} and "average" not in column.meanings
    unit_s = SECONDS[column.time_unit or "min"]
    pairs = [(a, b) for a, b in _beside(column, customers) if a and b > 1]
    if not pairs or any(amount * unit_s < 60 * count for amount, count in pairs):
        return False
    is_long = statistics.median(amount for amount, _ in pairs) * unit_s > 86400
    return is_long or (len(pairs) > 2 and all(amount % count == 0 for amount, count in pairs))


def _fewer(column: Column, customers: Column | None) -> bool:
    pairs = _beside(column, customers)
    return sum(whole < part for whole, part in pairs) > len(pairs) / 2


def _beside(column: Column, other: Column | None) -> list[tuple[float, float]]:
    pairs = zip(numbers_in(column), numbers_in(other) if other else [], strict=False)
    return [(a, b) for a, b in pairs if a is not None and b is not None]


# These compare a column with the one that best fits the customers interrupted.
BESIDE_CUSTOMERS = {"summed_over_customers": _summed, "fewer_than_interrupted": _fewer}
