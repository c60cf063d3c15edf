"""What is in doubt in the choice of a table's columns, and the options that would settle it."""

from collections.abc import Iterator

from awaria.errors import InputError
from awaria.reading.options import ReadOptions
from awaria.reading.plans import Plan
from awaria.reading.recognition.derived_columns import SHEET, may_be_groups
from awaria.reading.recognition.evidence import OFFERED, header_score
from awaria.reading.recognition.profile import Column, spelled
from awaria.reading.recognition.timing import SURE, TIMING
from awaria.reading.remarks import Hint, LoadWarning, MendableError
from awaria.reading.text import listed, quoted
from awaria.reading.values.amounts import read_number

_NAMING = {"assets": ("asset_id", "device_class"), "sites": ("site",)}
_OFFERED = (*TIMING, "planned", "site", "device_class", "asset_id", "cause", "customers", "quantity", "duty")
_IF_REGISTER = "If it is a register, pass --kind assets or --kind sites."
_NAME_THE_START = "Pass --map start=COLUMN."


def require_fields(plan: Plan) -> None:
    """Refuse a table whose rows nothing dates or names."""
    names = listed(plan.table.header.names, 20)
    if plan.kind != "outages":
        if not plan.fields.keys() & set(_NAMING[plan.kind]):
            options = " or ".join(f"--map {name}=COLUMN" for name in _NAMING[plan.kind])
            raise InputError(f"no column names the {plan.kind} (it has {names}). Pass {options}.")
    elif "start" in plan.fields or plan.fields.keys() >= {"end", "duration"}:
        tied = [each.columns for each in plan.choice.rivals if each.field == "start" and each.is_close]
        if tied and plan.choice.scores["start"] < SURE:
            problem = (
                f"any of {listed(map(spelled, [plan.dated_by, *tied]))} could be the start of an outage."
            )
            raise MendableError(problem, _map("start", plan.dated_by), _NAME_THE_START, "Or name another.")
    elif dated := [column for column in plan.columns if column.dates > 0.5 > column.numbers]:
        raise MendableError(
            f"no header says that it is the start of an outage, though there are dates in "
            f"{listed(column.name for column in dated)}.",
            _map("start", dated[:1]),
            _NAME_THE_START,
            _IF_REGISTER,
        )
    else:
        raise InputError(
            f"no column holds the dates on which outages start (it has {names}). "
            f"{_NAME_THE_START} {_IF_REGISTER}"
        )


def doubts(plan: Plan) -> Iterator[Hint | LoadWarning]:
    """The weightiest first."""
    if plan.kind == "outages":
        yield from _weak_timing(plan)
        yield from _unreadable_timing(plan)
        yield from _days_beside_clocks(plan)
    has_lengths = any(each[0].values for name in ("end", "duration") if (each := plan.fields.get(name)))
    for name in _OFFERED:
        for rival in [each for each in plan.choice.rivals if each.field == name][:3]:
            other, warning = spelled(rival.columns), None
            if name == "duration" and "start" in plan.fields and _is_full(plan.fields.get("end")):
                continue  # the timestamps win over either
            if name in TIMING and rival.is_close:
                text = (
                    f"{quoted(other)} fits the {name} about as well as {quoted(spelled(plan.fields[name]))}."
                )
                warning = LoadWarning(f"uncertain_{name}", text, spelled(plan.fields[name]))
            elif name in ("end", "duration") and not has_lengths:
                text = f"Outages have no length, though {quoted(other)} may be their {name}."
                warning = LoadWarning("unused_length", text, other)
                if rival.columns[0].numbers > 0.5 and name == "duration" and not rival.columns[0].time_unit:
                    yield warning._replace(text=f"{text} Pass --map duration=COLUMN and --duration-unit.")
                    continue
            elif name == "planned" and name not in plan.fields and rival.columns[0].filled > 0.5:
                text = f"Every row counts as a failure, though {quoted(other)} may mark planned work."
                warning = LoadWarning("unmarked_planned", text, other)
            elif name in (*TIMING, "planned") and name not in plan.fields:
                continue
            role = "marks planned work" if name == "planned" else f"is the {name}"
            yield Hint(_map(name, rival.columns), f"If {quoted(other)} {role}", warning)
    absent = [
        name for name in ("site", "device_class") if name not in plan.fields and not plan.is_settled(name)
    ]
    is_used = any(columns[0].name == SHEET for columns in plan.fields.values())
    if absent and plan.kind != "sites" and may_be_groups(plan.table.sheets) and not is_used:
        yield Hint(ReadOptions(map={absent[0]: SHEET}), f"If each sheet is one {absent[0]}")
    yield from _parts_left_out(plan)


def _weak_timing(plan: Plan) -> Iterator[LoadWarning]:
    for name, score in plan.choice.scores.items():
        if (
            0 < score <= SURE - 5
            and name in plan.fields
            and plan.fields[name][0].values
            and not plan.is_settled(name)
        ):
            column = spelled(plan.fields[name])
            text = f"{quoted(column)} was taken for the {name}, though its header leaves a doubt."
            yield LoadWarning(f"uncertain_{name}", f"{text} --map {name}=COLUMN settles it.", column)


def _unreadable_timing(plan: Plan) -> Iterator[Hint | LoadWarning]:
    """A column holds what the log lacks, but its values or its header could not be read as that."""
    has_times = len(plan.dated_by) > 1 or plan.dated_by[0].timed
    lacks_length = not any(name in plan.fields or plan.is_settled(name) for name in ("end", "duration"))
    for column in _unused(plan):
        is_timely = column.meanings & {"time", "clock"} and header_score("start", column) >= 80
        is_length = header_score("duration", column) >= 75 or header_score("end", column) >= 90
        is_wanted = (is_timely and not has_times and not plan.is_settled("start")) or (
            is_length and lacks_length
        )
        is_read = column.dates + column.spans + column.numbers > 0.5
        if is_wanted and not is_read and column.share(lambda cell: any(map(str.isdigit, cell))) > 0.5:
            text = f"{quoted(column.name)} was not used: {quoted(column.values[0])} cannot be read."
            yield LoadWarning("unread_column", text, column.name)
        elif not has_times and not plan.is_settled("start") and _holds_times(plan, column):
            text = f"Starts have no time of day, though {quoted(column.name)} holds times."
            joined = [*plan.dated_by, column] if column.clocks else [column]
            warning = LoadWarning("unread_column", text, column.name)
            yield Hint(_map("start", joined), "If it is the start's", warning)
            return


def _holds_times(plan: Plan, column: Column) -> bool:
    evidence = plan.planner.evidence[plan.kind]
    is_timed = evidence.holds("daytime", column) or column.timed > 0.5 < evidence.trait("date", column)
    return is_timed and column.filled > 0.5 and not column.meanings & {"decoy", "end", "closed", "estimate"}


def _days_beside_clocks(plan: Plan) -> Iterator[LoadWarning]:
    """From 8:00 to 10:00 with `Days` of 1 is 2 hours in one log, and 26 in another."""
    end = plan.fields.get("end", [])
    if len(end) != 1 or not end[0].clocks or end[0].dates or any(map(plan.is_settled, ("end", "duration"))):
        return
    used = plan.fields.get("duration", [])
    for column in [*used[:1], *_unused(plan)]:
        if max(_whole_days(column), default=0) > (0 if column in used else 1):
            taken = "so many days later" if column in used else "within a day"
            text = (
                f"{quoted(end[0].name)} has no date, and {quoted(column.name)} counts whole days. Outages "
                f"were taken to end {taken}. If that is wrong, add a column with the date of the end."
            )
            yield LoadWarning("uncertain_end", text, end[0].name)


def _whole_days(column: Column) -> list[float]:
    """Its numbers, if they are lengths in whole days. Those under `Day of month` are not."""
    if column.time_unit != "d" or "date" in column.meanings or header_score("duration", column) < OFFERED:
        return []
    days = list(filter(None, map(read_number, column.distinct)))
    return [] if any(number % 1 for number in days) else days


def _parts_left_out(plan: Plan) -> Iterator[Hint]:
    evidence = plan.planner.evidence[plan.kind]
    for name in ("customers", "cost"):
        chosen = plan.fields[name][0] if name in plan.fields and not plan.is_settled(name) else None
        if chosen and "total" not in chosen.meanings:
            # Any cost is a part of the cost, but not any customers were interrupted.
            telling = chosen.meanings & {"affected", "from", "quantity"}
            alike = [
                each for each in _unused(plan) if name == "cost" or (telling and telling <= each.meanings)
            ]
            if parts := [column for _, column in evidence.ranked(name, alike, OFFERED)]:
                yield Hint(_map(name, [chosen, *parts]), f"To add up the parts of the {name}")


def _is_full(columns: list[Column] | None) -> bool:
    return bool(columns and columns[-1].filled > 0.99 and (columns[-1].timed or columns[-1].clocks))


def _unused(plan: Plan) -> list[Column]:
    return [
        each
        for each in plan.columns
        if each.values and not any(each in used for used in plan.fields.values())
    ]


def _map(name: str, columns: list[Column]) -> ReadOptions:
    return ReadOptions(map={name: spelled(columns)})
