"""How well one column fits one field, by its header (see evidence.toml) and then by its values."""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from awaria.reading.recognition import timing
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import header_meanings, says_mode, says_planned, says_yes
from awaria.reading.text import fold, words
from awaria.reading.values.amounts import read_number
from awaria.reading.values.datetimes import read_rough_date

ENOUGH = 40
MOST_LABELS = 80  # in a column that sorts rows into kinds
has_digit = re.compile(r"\d").search

_STRAY_WORD = 8
_ADDRESS = re.compile(r"^\d+\w? \w+ \w|\w & \w|^(ul|al|os)\. .*\d|\d\.\d{3,}[ ,;]+-?\d+\.\d{3}").search
_MEASURES = {"unit_time", "unit_kw", "unit_mw", "unit_km"}


@cache
def _rules() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("evidence.toml").read_text(encoding="utf-8"))


def header_score(field: str, column: Column, *, leniently: bool = False) -> float:
    """`leniently`: a weak rule too may leave words unexplained."""
    entry = _rules()[field]
    if column.meanings & set(entry.get("not_with", "").split()):
        return 0
    scores = [0.0]
    for rule, score in entry["rules"].items():
        needed = set(rule.split())
        if needed <= column.meanings:
            harmless = needed | {"filler", "unit_thousand", "unit_million", *entry["with"].split()}
            stray = [word for word in column.header_words if not word & harmless]
            if stray and score < entry.get("weak_below", 0) and not leniently:
                continue
            if not any(word & set(entry["never"].split()) for word in stray):
                scores.append(score - _STRAY_WORD * len(stray))
    return max(scores)


def field_score(kind: str, name: str, column: Column, *, leniently: bool = False) -> float:
    score = header_score(name, column, leniently=leniently)
    if kind == "sites":
        score = max(score, _in_site_register(name, column))
    if name == "planned" and score < ENOUGH and _names_both_kinds_of_work(column):
        return ENOUGH
    if name == "duration" and score < ENOUGH and _spells_out_spans(column):
        return ENOUGH
    if score < ENOUGH:
        return 0
    if name == "site" and kind != "sites" and names_one_row_each(kind, column, score):
        return 0
    if not column.values:
        return score - 30 if score >= 85 else 0
    return score + _VALUE_TESTS[name](column, score)


def _names_both_kinds_of_work(column: Column) -> bool:
    """A short list that holds both `Scheduled` and `Unscheduled` tells them apart, whatever its header."""
    labels = column.distinct if len(column.distinct) <= 12 else []
    return {True, False} <= {says_planned(cell, loosely=False) for cell in labels if len(cell) <= 40}


def _spells_out_spans(column: Column) -> bool:
    """`Restoration time` is a length of time if it holds `9 hours`."""
    is_spelled = column.spans > 0.8 and not column.moments
    return is_spelled and header_score("duration", column, leniently=True) >= ENOUGH - _STRAY_WORD


def names_one_row_each(kind: str, column: Column, score: float) -> bool:
    """An address or a point is no site to rank, and nor is the `FACILITYID` of each pipe in a register."""
    if len(column.sample) < 10:
        return False
    if kind == "assets":
        return "id" in column.meanings and all_differ(column)
    return score < 60 and all_differ(column, 0.7) and column.share(_ADDRESS) > 0.5


def _in_site_register(name: str, column: Column) -> float:
    """With one row a site, plainer headers will do."""
    if name == "customers_served":
        return header_score("customers", column) * ("affected" not in column.meanings)
    role, score = timing.role(column)
    return score / 1.5 * ((name, role) in (("observed_from", "start"), ("observed_to", "end")))


def all_differ(column: Column, share: float = 1.0) -> bool:
    return len(column.distinct) >= share * len(column.sample)


def _only_if(test: bool) -> float:
    return 0 if test else -1000


def _is_label(column: Column) -> bool:
    """Not dates, not measurements, and not yes or no."""
    answers = column.share(lambda cell: len(cell) > 1 and says_yes(cell) is not None)
    if column.numbers > 0.5:
        # A lone letter, as in `Zone D` and `Numéro d'incident`, is a unit only in brackets.
        said = header_meanings(re.sub(r"(?<![(\[])\b[^\W\d]\b", " ", column.name))
        return answers < 0.8 and not any(word & _MEASURES for word in said)
    return answers < 0.8 and column.dates < 0.5


def _grouping(column: Column, score: float) -> float:
    """Of two columns that could name the site or class, the one with fewer names groups better."""
    scattered = len(column.distinct) / len(column.sample) if len(column.sample) > 30 else 0
    is_status = score < 100 and bool(column.saying("open"))
    is_status |= "status" in column.meanings and column.share_saying("down") > 0
    only_faults = all(
        " " not in cell and says_planned(cell, loosely=False) is False for cell in column.distinct
    )
    is_planning = score < 60 and (only_faults or _planned(column, score) == 0)
    coded = 2 * ("id" in column.meanings)
    return _only_if(_is_label(column) and not is_status and not is_planning) - 20 * scattered**2 - coded


def _asset_id(column: Column, score: float) -> float:
    """Failures of one asset are merged, so flags and readings such as `Motor speed` must not pass for one."""
    is_flag = score < 100 and {cell.strip() for cell in column.distinct} in ({"0"}, {"0", "1"})
    is_vague = not all(column.header_words) or "power" in column.meanings
    is_reading = column.numbers > 0.5 and "id" not in column.meanings and is_vague
    return _only_if(_is_label(column) and not is_flag and not is_reading) + 3 * column.share(has_digit)


def _event_id(column: Column, score: float) -> float:
    least = 0.9 if "code" in column.meanings else 0.3  # an `Alarm code` that repeats is a kind of alarm
    if not _is_label(column) or column.share(has_digit) < 0.9 or not all_differ(column, least):
        return _only_if(False)
    is_text = column.share(lambda cell: len(cell.split()) > 3) > 0.5
    if is_text or ("code" in column.meanings and len(column.sample) < len(column.cells) / 2):
        return _only_if(False)
    if "events" in column.meanings:  # `Number of failures`
        return _only_if(column.numbers < 0.5)
    if column.meanings & {"event", "order", "report"}:
        return _only_if(score > 50 or column.share(lambda cell: " " not in cell.strip()) > 0.9)
    # A bare `No.` counts rows. So does a bare `ID` that starts at 0 or 1 and only rises.
    numbers = [int(cell) for cell in column.sample if cell.strip().isdecimal() and len(cell) < 19]
    counts = len(numbers) > len(column.sample) / 2 and min(numbers) <= 1
    rises = sum(b > a for a, b in pairwise(numbers)) >= 0.9 * (len(numbers) - 1)
    is_number = "id" not in fold(column.name) and column.numbers > 0.5
    is_small = is_number and min(numbers, default=0) < 1000
    return _only_if(all_differ(column, 0.8) and not (counts and rises) and not is_small)


def _planned(column: Column, score: float) -> float:
    if score > 70:
        telling = column.share(
            lambda cell: says_yes(cell) is not None or says_planned(cell, loosely=True) is not None
        )
        return _only_if(telling > 0.5)
    # A column of types or causes tells only if it is a short list, and some of it says `planned`.
    labels = column.distinct
    if len(labels) > MOST_LABELS or column.share(lambda cell: len(cell) > 100) > 0.1:
        return _only_if(False)
    if any(says_planned(cell, loosely=False) for cell in labels):
        return 0
    # A lone letter tells only beside its opposite, as in P and U.
    said = [says_planned(cell, loosely=True) for cell in labels if len(cell) > 1 or len(labels) == 2]
    return _only_if(
        "cause" not in column.meanings
        and True in said
        and False in said
        and said.count(None) <= len(said) / 2
    )


def _cause(column: Column, score: float) -> float:
    only_plans = len(column.distinct) <= 3 and _planned(column, 0) == 0
    only_ids = all_differ(column) and column.share(re.compile(r"\S*\d{3}\S*").fullmatch) == 1
    is_vague = column.numbers >= 0.5 or only_plans or only_ids
    return _grouping(column, 100) + _only_if(score > 70 or not is_vague)


def _mode(column: Column, score: float) -> float:
    return _only_if(column.share(says_mode) > (0.5 if score > 70 else 0.95) and len(column.distinct) <= 6)


def _span(column: Column, score: float) -> float:
    """`Hours` alone may be a meter reading, and `Time` a time of day: they need a telling header or unit."""
    vague = score <= 50 and column.numbers > 0.5 and column.share(re.compile(r"\d{4}").match) > 0.3
    is_calendar = score <= 50 and bool(column.meanings & {"day", "minute"})
    is_clock = (
        score <= 50 and column.spans > 0.5 and "clock" in column.meanings and "unit_other" not in column.units
    )
    is_metres = "unit_metre" in column.units and not column.meanings & {"duration", "downtime", "time"}
    is_letter = words(column.name) in (["s"], ["d"])
    is_other = column.numbers > 0.5 and (is_metres or is_letter)
    is_other |= vague or is_calendar or is_clock
    return _only_if(column.numbers + column.spans > (0 if score >= 90 else 0.5) and not is_other)


def _number(column: Column, score: float) -> float:
    return _only_if(column.numbers > 0.5)


def _date(column: Column, score: float) -> float:
    return _only_if(
        column.share(lambda cell: read_rough_date(cell, "dmy") or read_rough_date(cell, "mdy")) > 0.5
    )


_VALUE_TESTS: dict[str, Callable[[Column, float], float]] = {
    "site": _grouping,
    "device_class": _grouping,
    "asset_id": _asset_id,
    "event_id": _event_id,
    "cause": _cause,
    "planned": _planned,
    "mode": _mode,
    "description": lambda column, _: _only_if(column.numbers < 0.5),
    **dict.fromkeys(("x", "y"), _number),
    "duty": lambda column, _: _only_if(column.share(lambda cell: read_number(cell.strip(" %"))) > 0.5),
    "unit": lambda column, _: _only_if(column.share(has_digit) < 0.5 and len(column.distinct) < 20),
    **dict.fromkeys(("duration", "repair_time"), _span),
    **dict.fromkeys(("customers", "customer_minutes", "customers_served", "power_kw", "cost"), _number),
    **dict.fromkeys(("quantity", "cost_per_kwh"), _number),
    **dict.fromkeys(("in_service", "retired", "observed_from", "observed_to"), _date),
}
