"""What a column's values show, each as a share from 0 to 1. evidence.toml weighs them by name."""

import re
import statistics
from collections.abc import Callable
from itertools import pairwise

from awaria.reading.options import SECONDS
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import (
    cell_words,
    header_meanings,
    planned_labels,
    says_mode,
    says_planned,
    says_yes,
)
from awaria.reading.text import fold, words
from awaria.reading.values.amounts import read_number
from awaria.reading.values.datetimes import read_rough_date

MOST_LABELS = 80  # in a column that sorts rows into kinds

_ADDRESS = re.compile(r"^\d+\w? \w+ \w|\w & \w|^(ul|al|os)\. .*\d|\d\.\d{3,}[ ,;]+-?\d+\.\d{3}").search
_MEASURES = {"unit_time", "unit_kw", "unit_mw", "unit_km"}
_NAMES_CLOCK = {"time", "clock", "start", "end", "from", "to"}
_OF_CLOCKS = _NAMES_CLOCK | {"date", "closed", "event", "report", "actual", "filler", "unit_other"}
_LASTING = {"duration", "downtime", "time"}
_has_digit = re.compile(r"\d").search


def variety(column: Column) -> float:
    """1 where no two rows have the same value."""
    return len(column.distinct) / max(len(column.sample), 1)


def is_prose(cell: str) -> bool:
    return len(cell.split()) > 5


def _date(column: Column) -> float:
    """A bare number is a spreadsheet's date or Unix time only if the header speaks of a time."""
    is_named = column.meanings & {"date", "start", "end"} or column.meanings - {"event"} == {"time"}
    return 0 if column.numbers > 0.5 and not is_named else 2 * column.dates


def _clock(column: Column) -> float:
    """A bare number is a time of day only if the header speaks of one. Small ones under `Hrs` are hours."""
    usual = statistics.median(column.clocks or [0])
    is_short = usual < 6 * 3600
    if (is_short and column.meanings & {"downtime", "duration"}) or (column.time_unit and not usual):
        return 0
    if column.numbers > 0.5:
        is_named = column.meanings & _NAMES_CLOCK and "[" not in column.name
        if not is_named or not all(word & _OF_CLOCKS for word in column.header_words):
            return 0
        is_small = is_short and not column.share(re.compile(r"0\d").match)
        if column.time_unit and ("clock" not in column.meanings or is_small):
            return 0
        if is_small and "tally" in column.meanings:  # `Times` also says how often
            return 0
    return len(column.clocks) / max(len(column.values), 1) - 0.15


def _measure(column: Column) -> bool:
    # A lone letter, as in `Zone D` and `Numéro d'incident`, is a unit only in brackets.
    said = header_meanings(re.sub(r"(?<![(\[])\b[^\W\d]\b", " ", column.name))
    has_fractions = column.share(re.compile(r"\d[.,]\d{3}").search) > 0.5
    return column.numbers > 0.5 and (has_fractions or any(word & _MEASURES for word in said))


def _counter(column: Column) -> bool:
    """A bare `No.` counts rows. So does a bare `ID` that starts at 0 or 1 and only rises."""
    numbers = [int(cell) for cell in column.sample if cell.strip().isdecimal() and len(cell) < 19]
    if len(numbers) <= len(column.sample) / 2:
        return False
    rises = sum(b > a for a, b in pairwise(numbers)) >= 0.9 * (len(numbers) - 1)
    return min(numbers) <= 1 and rises if "id" in column.name.lower() else min(numbers) < 1000


def _cells(test: Callable[[str], object], margin: float = 0) -> Callable[[Column], float]:
    """The share of values that pass. With a margin, more than a half must pass for it to hold."""
    return lambda column: column.share(test) - margin


def _mentions(cell: str, meanings: set[str], part: slice = slice(None)) -> bool:
    return len(cell) < 40 and any(word & meanings for word in header_meanings(cell)[part])


def _status(column: Column) -> bool:
    """`Estado` and `State` may hold either regions or states of work."""
    said = {word for cell in column.values if "status" in column.meanings for word in words(cell[:40])}
    return bool(column.saying("open") or said & (cell_words("down") | cell_words("done")))


def _is_cause(cell: str) -> bool:
    """`Signal failure` is one, and `Outage` alone is not."""
    return _mentions(cell, {"mishap"}) or (_mentions(cell, {"event"}) and len(header_meanings(cell)) > 1)


def _is_kind(cell: str) -> bool:
    """`Power cable` is a kind of equipment. `Pump 2` is one piece of it, and `Défaut capteur` a cause."""
    is_named = _mentions(cell, {"thing", "kind"}, slice(-1, None))
    return is_named and not _has_digit(cell) and not _mentions(cell, {"event"})


def _labels(column: Column) -> list[str]:
    """Its values, if they are a short list."""
    is_list = len(column.distinct) <= MOST_LABELS and column.share(lambda cell: len(cell) > 100) <= 0.1
    return column.distinct if is_list else []


def _both_kinds_loosely(column: Column) -> bool:
    """As PM and CM. A lone letter tells only beside its opposite, as in P and U."""
    labels = set(map(fold, _labels(column)))
    said = [says_planned(cell, loosely=True) for cell in labels if len(cell) > 1 or len(labels) == 2]
    return True in said and False in said and said.count(None) <= len(said) / 2


_answers = _cells(lambda cell: says_yes(cell) is not None)
_planned_or_not = _cells(lambda cell: says_planned(cell, loosely=True) is not None)

TRAITS: dict[str, Callable[[Column], float]] = {
    # What most values are.
    "number": lambda c: c.numbers,
    "amount": lambda c: c.numbers + c.spans + 0.01,
    "percentage": _cells(lambda cell: read_number(cell.strip(" %"))),
    "spelled_span": lambda c: c.spans - 0.3 if not c.clocks and not c.dates else 0,
    "date": _date,
    "calendar_date": lambda c: c.dates > 0.5 > c.numbers,
    "rough_date": _cells(lambda cell: read_rough_date(cell, "dmy") or read_rough_date(cell, "mdy")),
    "clock": _clock,
    "daytime": lambda c: _clock(c) > 0.7 and statistics.median(c.clocks) >= 6 * 3600,  # lengths are shorter
    "start_or_end": lambda c: _clock(c) > 0.5 and bool(c.meanings & {"start", "end"}),
    "metres": lambda c: c.numbers > 0.5 and "unit_metre" in c.units and not c.meanings & _LASTING,
    "yes_or_no": lambda c: _answers(c) > 0.8 and len(set(map(fold, c.values))) <= 6,
    "measure": _measure,
    "reading": lambda c: c.numbers > 0.5 and "id" not in c.meanings and not all(c.header_words),
    "large": lambda c: c.time_unit != "s" and c.share(re.compile(r"\d{4}").match) > 0.3,
    "whole_degrees": lambda c: (
        "coordinate" in c.meanings and c.share(re.compile(r"-?\d{1,3}(\.0)?").fullmatch) == 1
    ),
    "zeros": lambda c: c.share(lambda cell: read_number(cell) == 0) == 1,
    "letters": lambda c: c.share(lambda cell: len(cell.strip()) == 1) == 1,
    "digits": _cells(_has_digit),
    "token": _cells(re.compile(r"\s*\S*\d\S*\s*").fullmatch, 0.4),
    "wordy": _cells(lambda cell: len(cell) > 2 and not _has_digit(re.sub(r"[\d.,]+ ?kV", "", cell))),
    "opaque": _cells(re.compile(r"\{?[\da-fA-F]{8}-[\da-fA-F]{4}-").match),
    "prose": _cells(is_prose),
    "phrase": _cells(lambda cell: len(cell.split()) > 2),
    "lists": _cells(re.compile(r"\D[,;].*\D[,;]").search),
    "address": lambda c: len(c.sample) >= 10 and variety(c) > 0.7 and c.share(_ADDRESS) > 0.5,
    "counter": _counter,
    # How they are spread.
    "sparse": lambda c: max(1 - c.filled / 0.85, 0) ** 2,
    "constant": lambda c: len(c.distinct) == 1,
    "uniform": lambda c: c.values.count(statistics.mode(c.values)) > 0.9 * len(c.values),
    "many": lambda c: len(c.distinct) > MOST_LABELS,
    "few": lambda c: len(c.distinct) <= max(10, min(len(c.sample) / 2, 30), len(c.sample) / 5),
    "scattered": lambda c: variety(c) ** 2 * min((len(c.sample) - 10) / 20, 1),
    "repeated": lambda c: variety(c) <= 0.6 and len(c.sample) >= 20,
    "varied": lambda c: variety(c) >= 0.3,
    "unique": lambda c: variety(c) >= 0.9,
    "key": lambda c: variety(c) == 1 and len(c.sample) >= 10 and "id" in c.meanings,
    # What they say.
    "kinds": _cells(_is_kind),
    "pieces": _cells(lambda cell: _has_digit(cell) and _mentions(cell, {"machine", "thing", "kind"})),
    "causes": _cells(_is_cause),
    "troubles": _cells(lambda cell: _mentions(cell[:39], {"mishap", "event"}), -0.3),
    "works": _cells(lambda cell: _mentions(cell, {"work", "repair"})),
    "rating": _cells(lambda cell: _mentions(cell, {"rating"}, slice(1))),
    "status": _status,
    "mode": lambda c: c.share(says_mode) - 0.4 * ("mode" not in c.meanings),
    "planned": lambda c: bool(planned_labels(_labels(c), loosely=False)),
    "planned_or_not": _planned_or_not,
    "both_kinds": lambda c: (
        len(c.distinct) <= 12
        and {True, False} <= {says_planned(cell, loosely=False) for cell in c.distinct if len(cell) <= 40}
    ),
    "both_kinds_loosely": _both_kinds_loosely,
    "only_plans": lambda c: _planned_or_not(c) * (len({*map(fold, c.values)}) <= 3),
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
    rows = zip(column.rows, other.rows if other else [], strict=False)
    pairs = [(read_number(a, ""), read_number(b, "")) for a, b in rows]
    return [(a, b) for a, b in pairs if a is not None and b is not None]


def _instead(column: Column, duration: Column | None) -> bool:
    """`Planned hours` are either the planned stops, or an estimate of the hours beside them."""
    if duration is None or not (column.time_unit or column.spans or duration.time_unit):
        return False
    seen = set(zip(column.nonzero, duration.nonzero, strict=False))
    if "planned" in column.meanings and says_planned(duration.name, loosely=False) is False:
        return (True, False) in seen
    return seen - {(False, False)} == {(True, False), (False, True)}


# These compare a column with the one that best fits another field.
BESIDE = {
    "summed_over_customers": ("customers", _summed),
    "fewer_than_interrupted": ("customers", _fewer),
    "instead_of_duration": ("duration", _instead),
}
