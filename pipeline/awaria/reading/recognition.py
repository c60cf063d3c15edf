"""Which column is which field, from the headers and the values together."""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from awaria.errors import InputError
from awaria.reading import moment_columns
from awaria.reading.columns import Column
from awaria.reading.moments import read_rough_date
from awaria.reading.options import FIELDS
from awaria.reading.text import fold, quoted
from awaria.reading.vocabulary import SECONDS, says_mode, says_planned, says_yes

Fields = dict[str, list[Column]]

_ENOUGH = 40
_STRAY_WORD = 8
_SHARED = ("planned", "mode")  # may be read from a column that is another field too
_HAS_DIGIT = re.compile(r"\d").search
_ADDRESS = re.compile(r"^\d+\w? \w+ \w|\w & \w|^(ul|al|os)\. .*\d").search


@cache
def _rules() -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name("fields.toml").read_text(encoding="utf-8"))


def header_score(field: str, column: Column) -> float:
    entry = _rules()[field]
    if entry.get("not_with") in column.meanings:
        return 0
    scores = [0.0]
    for rule, score in entry["rules"].items():
        needed = set(rule.split())
        if needed <= column.meanings:
            harmless = needed | {"filler", *entry["with"].split()}
            stray = [word for word in column.header_words if not word & harmless]
            if not any(word & set(entry["never"].split()) for word in stray):
                scores.append(score - _STRAY_WORD * len(stray))
    return max(scores)


def recognise_kind(columns: list[Column]) -> str:
    """A register must show that it is one: anything else is taken for a log."""
    start, score = moment_columns.find_start(columns)
    assets, sites = recognise("assets", columns, {}), recognise("sites", columns, {})
    outages = recognise("outages", columns, {"start": [], "end": []})
    eventful = outages.keys() & {"duration", "cause", "repair_time"}
    if not start and outages.get("duration") == assets.get("quantity"):  # `Length (m)` is not in minutes
        eventful -= {"duration"}
    named = assets.keys() & {"asset_id", "device_class"}
    if "site" in sites and len(sites) > 1 and not named and not eventful and _all_differ(sites["site"][0]):
        stated = any(column.meanings & {"served", "observed", "energy"} for column in columns)
        if stated or not start:
            return "sites"
    if start and score >= moment_columns.SURE:
        # `Start date` beside a quantity and nothing about an outage is when the equipment started work.
        if not eventful and "asset_id" in assets and _lists_ages(assets["asset_id"][0], start[0], columns):
            raise InputError(
                f"has one row for each asset and a date in {quoted(start[0].name)}, as a register has. "
                f'Pass --kind outages, or --kind assets --map in_service="{start[0].name}".'
            )
        is_stock = named and assets.keys() >= {"quantity", "unit"} and not start[0].is_timed
        return "assets" if is_stock and not eventful and "event" not in start[0].meanings else "outages"
    if eventful or any("event" in column.meanings for column in columns):
        return "assets" if "in_service" in assets and "asset_id" in assets and not start else "outages"
    if named and assets.keys() & {"in_service", "quantity"}:
        return "assets"
    undated = not start and not any(column.meanings & {"date", "start"} for column in columns)
    listing = "asset_id" in assets and len(assets) > 1 and _all_differ(assets["asset_id"][0], 0.5)
    return "assets" if undated and listing else "outages"


def _lists_ages(asset: Column, dates: Column, columns: list[Column]) -> bool:
    years = [moment.day.year for moment in dates.moments if moment.day]
    is_plain = not dates.is_timed and not any("event" in column.meanings for column in columns)
    return is_plain and len(years) >= 20 and max(years) - min(years) >= 10 and _all_differ(asset)


def recognise(kind: str, columns: list[Column], given: Fields) -> Fields:
    """The fields that `given` does not settle. A field given as no columns stays absent."""
    fields = dict(given)
    free = [column for column in columns if not any(column in used for used in given.values())]
    if kind == "outages":
        fields |= _moments(columns, free, given)
        moments = fields["start"] + fields["end"]
        free = [
            column
            for column in free
            if column not in moments and not moment_columns.repeats_clock(column, moments)
            if not (fields["start"] and moment_columns.follows_clock(column, fields["start"]))
        ]
    wanted = [name for name in FIELDS[kind] if name not in fields]
    scored = [
        (score, name, column)
        for name in wanted
        for column in (columns if name in _SHARED else free)
        if (score := _score(kind, name, column)) >= _ENOUGH
    ]
    for _, name, column in sorted(scored, key=lambda each: -each[0]):
        if name not in fields and (column in free or name in _SHARED):
            fields[name] = [column]
            if column in free and (name not in _SHARED or header_score(name, column) > 90):
                free.remove(column)
    if "device_class" in wanted and "device_class" not in fields:
        named = [column for _, name, column in scored if name == "asset_id" and column in free]
        _find_class_among(named, fields, may_take_asset="asset_id" in wanted)
    if kind == "assets" and "asset_id" in wanted and "asset_id" not in fields:
        keys = [each for each in free if "site" in each.meanings and _names_one_row_each(kind, each, 0)]
        fields["asset_id"] = keys[:1]
    if "duration" in wanted and "duration" in fields:
        fields["duration"] = _in_parts(fields["duration"][0], columns, free)
    if "quantity" in wanted and "quantity" in fields:
        # Cables by length and transformers by number, in two columns.
        others = [column for _, name, column in scored if name == "quantity" and column in free]
        lengths = [column for column in others if "length" in column.meanings]
        if lengths and "length" not in fields["quantity"][0].meanings:
            fields["quantity"].insert(0, lengths[0])
    return {name: fields[name] for name in FIELDS[kind] if fields.get(name)}


def passed_over(columns: list[Column], fields: Fields) -> list[tuple[str, str]]:
    """Unused columns that might be the end or the duration, each as --map would name it."""
    unused = [each for each in columns if each.values and not any(each in used for used in fields.values())]
    if "end" in fields:
        ends = [each for each in unused if moment_columns.rivals_end(each, fields["end"][0])]
    else:
        ends = list(filter(_might_end, unused)) if "duration" not in fields else []
    joined = [moment_columns.with_clock(each, columns) for each in ends]
    clocks = [clock for each in joined for clock in each[1:]]
    found = [("end", "+".join(part.name for part in each)) for each in joined if each[0] not in clocks]
    if not fields.keys() & {"end", "duration"}:
        found += [("duration", each.name) for each in unused if header_score("duration", each) >= 70]
    return found


def _might_end(column: Column) -> bool:
    name, score = moment_columns.role(column)
    if score <= 0 or name == "start" or "other" in column.meanings or column.numbers > 0.5:
        return False
    is_named = name == "end" and bool(column.meanings & {"date", "time", "clock"})
    return is_named or len(column.moments) > len(column.values) / 2


def _in_parts(duration: Column, columns: list[Column], free: list[Column]) -> list[Column]:
    """Hours in one column, and in the next the minutes that are left over."""
    parts = [duration]
    for column in columns[columns.index(duration) + 1 :]:
        larger, smaller = parts[-1].time_unit, column.time_unit
        if column not in free or not larger or not smaller or header_score("duration", column) < _ENOUGH:
            break
        most = SECONDS[larger] // SECONDS[smaller]
        is_whole = parts[-1].share(str.isdecimal) == column.share(str.isdecimal) == 1
        if most not in (24, 60) or not is_whole or any(int(cell[:9]) >= most for cell in column.values):
            break
        parts.append(column)
    return parts


def _moments(columns: list[Column], free: list[Column], given: Fields) -> Fields:
    start = given.get("start")
    if start is None:
        start, _ = moment_columns.find_start(free + given.get("end", [])[:-1])
    end = given.get("end")
    if end is None:
        end = (
            moment_columns.find_end([each for each in columns if each in free + start], start)
            if start
            else []
        )
    if start and "start" not in given:
        moment_columns.check_start(start, end, free)
        start += moment_columns.clock_before(start, end, free)
        if "end" not in given and moment_columns.is_reversed(start, end):
            # A lone time of day keeps the date that it stood with.
            shared = start[:-1] if len(start) > len(end) and not end[0].dates else []
            start, end = shared + end, start[len(shared) :]
    return {"start": start, "end": end}


def _score(kind: str, name: str, column: Column) -> float:
    score = header_score(name, column)
    if kind == "sites":
        score = max(score, _in_site_register(name, column))
    if name == "planned" and score < _ENOUGH and _names_both_kinds_of_work(column):
        return _ENOUGH
    if score < _ENOUGH:
        return 0
    if name == "site" and kind != "sites" and _names_one_row_each(kind, column, score):
        return 0
    if not column.values:
        return score - 30 if score >= 85 else 0
    return score + _VALUE_TESTS[name](column, score)


def _names_both_kinds_of_work(column: Column) -> bool:
    """A short list that holds both `Scheduled` and `Unscheduled` tells them apart, whatever its header."""
    labels = column.distinct if len(column.distinct) <= 12 else []
    return {True, False} <= {says_planned(cell, loosely=False) for cell in labels if len(cell) <= 40}


def _names_one_row_each(kind: str, column: Column, score: float) -> bool:
    """A street address is no site to rank, and nor is the `FACILITYID` of each pipe in a register."""
    if len(column.sample) < 10:
        return False
    if kind == "assets":
        return "id" in column.meanings and _all_differ(column)
    return score < 60 and _all_differ(column, 0.7) and column.share(_ADDRESS) > 0.5


def _in_site_register(name: str, column: Column) -> float:
    """With one row a site, plainer headers will do."""
    if name == "customers_served":
        return header_score("customers", column) * ("affected" not in column.meanings)
    role, score = moment_columns.role(column)
    return score / 1.5 * ((name, role) in (("observed_from", "start"), ("observed_to", "end")))


def _find_class_among(spare: list[Column], fields: Fields, *, may_take_asset: bool) -> None:
    """`Equipment` that holds `Pump` and `Conveyor` names classes; with `P-101` it names assets."""

    def is_wordy(column: Column) -> bool:
        share = column.share(lambda cell: len(cell) > 2 and not _HAS_DIGIT(re.sub(r"[\d.,]+ ?kV", "", cell)))
        return "id" not in column.meanings and share > 0.7

    if may_take_asset and "asset_id" in fields and is_wordy(fields["asset_id"][0]):
        fields["device_class"] = fields.pop("asset_id")
        fields["asset_id"] = [column for column in spare if not is_wordy(column)][:1]
    else:
        few = [column for column in spare if len(column.distinct) <= max(10, len(column.sample) / 5)]
        fields["device_class"] = list(filter(is_wordy, few))[:1]


def _all_differ(column: Column, share: float = 1.0) -> bool:
    return len(column.distinct) >= share * len(column.sample)


def _only_if(test: bool) -> float:
    return 0 if test else -1000


def _is_label(column: Column) -> bool:
    """Not dates, not measurements, and not yes or no."""
    answers = column.share(lambda cell: len(cell) > 1 and says_yes(cell) is not None)
    return answers < 0.8 and (column.dates < 0.5 or column.numbers > 0.5)


def _grouping(column: Column, score: float) -> float:
    """Of two columns that could name the site or class, the one with fewer names groups better."""
    scattered = len(column.distinct) / len(column.sample) if len(column.sample) > 30 else 0
    is_status = score < 100 and bool(column.saying("open"))
    is_status |= "status" in column.meanings and column.share_saying("down") > 0
    is_planning = score < 60 and _planned(column, score) == 0
    coded = 2 * ("id" in column.meanings)
    return _only_if(_is_label(column) and not is_status and not is_planning) - 20 * scattered**2 - coded


def _event_id(column: Column, score: float) -> float:
    if not _is_label(column) or column.share(_HAS_DIGIT) < 0.9 or not _all_differ(column, 0.3):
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
    return _only_if(_all_differ(column, 0.8) and not (counts and rises) and not is_small)


def _planned(column: Column, score: float) -> float:
    if score > 70:
        telling = column.share(
            lambda cell: says_yes(cell) is not None or says_planned(cell, loosely=True) is not None
        )
        return _only_if(telling > 0.5)
    # A column of types or causes tells only if it is a short list, and some of it says `planned`.
    labels = column.distinct
    if len(labels) > 80 or column.share(lambda cell: len(cell) > 100) > 0.1:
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
    return _grouping(column, 100) + _only_if(score > 70 or (column.numbers < 0.5 and not only_plans))


def _mode(column: Column, score: float) -> float:
    return _only_if(column.share(says_mode) > (0.5 if score > 70 else 0.95) and len(column.distinct) <= 6)


def _span(column: Column, score: float) -> float:
    """`Hours` alone may be a meter reading, and `Time` a time of day: they need a telling header or unit."""
    vague = score <= 50 and column.numbers > 0.5 and column.share(re.compile(r"\d{4}").match) > 0.3
    is_calendar = score <= 50 and bool(column.meanings & {"day", "minute"})
    is_clock = (
        score <= 50 and column.spans > 0.5 and "clock" in column.meanings and "unit_other" not in column.units
    )
    return _only_if(
        column.numbers + column.spans > (0 if score >= 90 else 0.5) and not (vague or is_calendar or is_clock)
    )


def _number(column: Column, score: float) -> float:
    return _only_if(column.numbers > 0.5)


def _date(column: Column, score: float) -> float:
    return _only_if(
        column.share(lambda cell: read_rough_date(cell, "dmy") or read_rough_date(cell, "mdy")) > 0.5
    )


_VALUE_TESTS: dict[str, Callable[[Column, float], float]] = {
    "site": _grouping,
    "device_class": _grouping,
    "asset_id": lambda column, _: _only_if(_is_label(column)) + 3 * column.share(_HAS_DIGIT),
    "event_id": _event_id,
    "cause": _cause,
    "planned": _planned,
    "mode": _mode,
    "unit": lambda column, _: _only_if(column.share(_HAS_DIGIT) < 0.5 and len(column.distinct) < 20),
    **dict.fromkeys(("duration", "repair_time"), _span),
    **dict.fromkeys(("customers", "customer_minutes", "customers_served", "power_kw", "cost"), _number),
    **dict.fromkeys(("quantity", "cost_per_kwh"), _number),
    **dict.fromkeys(("in_service", "retired", "observed_from", "observed_to"), _date),
}
