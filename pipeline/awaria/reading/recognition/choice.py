"""Which column is which field, from the headers and the values together."""

import re
import statistics
from itertools import zip_longest

from awaria.errors import InputError
from awaria.reading.options import FIELDS
from awaria.reading.recognition import timing
from awaria.reading.recognition.evidence import (
    ENOUGH,
    all_differ,
    field_score,
    has_digit,
    header_score,
    names_one_row_each,
)
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import SECONDS
from awaria.reading.text import quoted
from awaria.reading.values.amounts import read_number

Fields = dict[str, list[Column]]

_SHARED = ("planned", "mode")  # may be read from a column that is another field too


def recognise_kind(columns: list[Column]) -> str:
    """A register must show that it is one: anything else is taken for a log."""
    start, score = timing.find_start(columns)
    assets, sites = recognise("assets", columns, {}), recognise("sites", columns, {})
    outages = recognise("outages", columns, {"start": [], "end": []})
    eventful = outages.keys() & {"duration", "cause", "repair_time"}
    if not start and outages.get("duration") == assets.get("quantity"):  # `Length (m)` is not in minutes
        eventful -= {"duration"}
    named = assets.keys() & {"asset_id", "device_class"}
    if "site" in sites and len(sites) > 1 and not named and not eventful and all_differ(sites["site"][0]):
        stated = any(column.meanings & {"served", "observed", "energy"} for column in columns)
        if stated or not start:
            return "sites"
    if start and score >= timing.SURE:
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
    listing = "asset_id" in assets and len(assets) > 1 and all_differ(assets["asset_id"][0], 0.5)
    return "assets" if undated and listing else "outages"


def _lists_ages(asset: Column, dates: Column, columns: list[Column]) -> bool:
    years = [moment.day.year for moment in dates.moments if moment.day]
    is_plain = not dates.is_timed and not any("event" in column.meanings for column in columns)
    return is_plain and len(years) >= 20 and max(years) - min(years) >= 10 and all_differ(asset)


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
            if column not in moments and not timing.repeats_clock(column, moments)
            if not (fields["start"] and timing.follows_clock(column, fields["start"]))
        ]
    wanted = [name for name in FIELDS[kind] if name not in fields]
    scored = [
        (score, name, column)
        for name in wanted
        for column in (columns if name in _SHARED else free)
        if (score := field_score(kind, name, column)) >= ENOUGH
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
        keys = [each for each in free if "site" in each.meanings and names_one_row_each(kind, each, 0)]
        fields["asset_id"] = keys[:1]
    if {"duration", "customer_minutes"} <= set(wanted) and _sums_over_customers(fields):
        fields.setdefault("customer_minutes", fields.pop("duration"))
    if "duration" in wanted and "duration" in fields:
        fields["duration"] = _in_parts(fields["duration"][0], columns, free)
    if kind == "outages" and "customers_served" in wanted and not _may_be_served(fields):
        fields["customers_served"] = []
    if "quantity" in wanted and "quantity" in fields:
        # Cables by length and transformers by number, in two columns.
        others = [column for _, name, column in scored if name == "quantity" and column in free]
        lengths = [column for column in others if "length" in column.meanings]
        if lengths and "length" not in fields["quantity"][0].meanings:
            fields["quantity"].insert(0, lengths[0])
    return {name: fields[name] for name in FIELDS[kind] if fields.get(name)}


def _numbers(column: Column) -> list[float | None]:
    return [read_number(cell, "") for cell in column.cells[:200]]


def _sums_over_customers(fields: Fields) -> bool:
    """`Customer outage duration` may be each customer's, or the sum over them all."""
    if "duration" not in fields or "customers" not in (column := fields["duration"][0]).meanings:
        return False
    if "average" in column.meanings or "total" in column.meanings:
        return "average" not in column.meanings
    counts = _numbers(fields["customers"][0]) if fields.get("customers") else []
    pairs = [(a, b) for a, b in zip(_numbers(column), counts, strict=False) if a and b and b > 1]
    if not pairs or any(amount * SECONDS[column.time_unit or "min"] < 60 * count for amount, count in pairs):
        return False
    is_long = statistics.median(amount for amount, _ in pairs) * SECONDS[column.time_unit or "min"] > 86400
    return is_long or (len(pairs) > 2 and all(amount % count == 0 for amount, count in pairs))


def _may_be_served(fields: Fields) -> bool:
    """The customers served are seldom none, or fewer than those interrupted."""
    if not fields.get("customers_served"):
        return False
    affected = _numbers(fields["customers"][0]) if fields.get("customers") else []
    pairs = zip_longest(_numbers(fields["customers_served"][0]), affected)
    too_few = [whole < max(part or 0, 1) for whole, part in pairs if whole is not None]
    return sum(too_few) <= len(too_few) / 2


def _in_parts(duration: Column, columns: list[Column], free: list[Column]) -> list[Column]:
    """Hours in one column, and in the next the minutes that are left over."""
    parts = [duration]
    for column in columns[columns.index(duration) + 1 :]:
        larger, smaller = parts[-1].time_unit, column.time_unit
        if column not in free or not larger or not smaller or header_score("duration", column) < ENOUGH:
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
        start, _ = timing.find_start(free + given.get("end", [])[:-1])
    end = given.get("end")
    if end is None:
        end = timing.find_end([each for each in columns if each in free + start], start) if start else []
    if start and "start" not in given:
        timing.check_start(start, end, free)
        start += timing.clock_before(start, end, free)
        if "end" not in given and timing.is_reversed(start, end):
            # A lone time of day keeps the date that it stood with.
            shared = start[:-1] if len(start) > len(end) and not end[0].dates else []
            start, end = shared + end, start[len(shared) :]
    return {"start": start, "end": end}


def _find_class_among(spare: list[Column], fields: Fields, *, may_take_asset: bool) -> None:
    """`Equipment` that holds `Pump` and `Conveyor` names classes; with `P-101` it names assets."""

    def is_wordy(column: Column) -> bool:
        share = column.share(lambda cell: len(cell) > 2 and not has_digit(re.sub(r"[\d.,]+ ?kV", "", cell)))
        return "id" not in column.meanings and share > 0.7

    if may_take_asset and "asset_id" in fields and is_wordy(fields["asset_id"][0]):
        fields["device_class"] = fields.pop("asset_id")
        fields["asset_id"] = [column for column in spare if not is_wordy(column)][:1]
    else:
        few = [column for column in spare if len(column.distinct) <= max(10, len(column.sample) / 5)]
        fields["device_class"] = list(filter(is_wordy, few))[:1]
