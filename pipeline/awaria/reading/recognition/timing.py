"""Which columns hold the start and the end, each as one column or as a date and a time apart."""

import re
import statistics

from awaria.errors import InputError
from awaria.reading.recognition.profile import Column
from awaria.reading.text import listed

# A start that scores less is a date of unknown meaning, which a register may have too.
SURE = 60

_WHEN = {"date", "time", "clock"}
_ROLES = {"start", "end", "closed", "report", "event", "downtime", "from", "to", "order", "actual", "repair"}
_HARMLESS = _WHEN | _ROLES | {"filler", "unit_other"}
_NEVER = {"decoy", "installed", "retired", "observed", "id", "counter", "cost", "customers", "duration"}


def role(column: Column) -> tuple[str, float]:
    """`start`, `end` or `either`, and how strongly the header says so; 0 for a decoy."""
    parts = column.header_words
    said = {
        word
        for part in parts
        for word in part
        # `out of service` may be a retirement, and `restored` an installation: here they are start and end.
        if not (word in ("installed", "retired") and part & {"start", "end"})
    }
    if said & _NEVER or ("calendar" in said and not said & _WHEN):
        return "either", 0
    if "end" in said:
        name, score = "end", 100
    elif "closed" in said:
        name, score = "end", 70
    elif "start" in said:
        name, score = "start", 100
    elif direction := _direction(column):
        name, score = direction, 90
    elif said & {"event", "downtime"} and "report" not in said:
        name, score = "start", 85
    elif said & {"report", "order"}:
        name, score = "start", 72
    elif "repair" in said:
        name, score = "end", 60
    else:
        name, score = "either", 80 if parts and all(part & _HARMLESS for part in parts) else 40
    score += 4 * ("event" in said) + 2 * ("actual" in said) - 3 * sum(not part & _HARMLESS for part in parts)
    # `Batch start` and `Job start` may be the outage's, but `Failure date` is.
    is_of_another = "event" not in said and (said & {"order", "work"} or not all(parts))
    score -= 13 * bool(name == "start" and score > 90 and is_of_another)
    score -= 20 * (name == "end" and "partial" in said)
    if "planned" in said:
        score -= 45 if name == "start" else 100
    return name, score - 35 * (name == "start" and "repair" in said)


def _direction(column: Column) -> str | None:
    """`do`, `de` and `in` are small words too: they count at the end, or with nothing but date and time."""
    parts = column.header_words
    bare = all(part & (_WHEN | {"from", "to", "on", "unit_other"}) for part in parts)
    said = column.meanings if bare else parts[-1]
    return "start" if "from" in said else "end" if "to" in said or (bare and "on" in said) else None


def is_reversed(start: list[Column], end: list[Column]) -> bool:
    """`Stop` and `Start` may be the machine's, and `On` and `Off` an alarm's: the outage's, reversed."""
    if (
        not start
        or not end
        or not ("halt" in end[-1].meanings or ("raised" in end[0].meanings and end[0].dates))
    ):
        return False
    gaps = [(last - first) % 86400 for first, last in _times_in_both(start[-1], end[-1])]
    gaps = list(filter(None, gaps))
    return bool(gaps) and sum(gap > 12 * 3600 for gap in gaps) > 0.8 * len(gaps) and _same_days(start, end)


def _times_in_both(one: Column, other: Column) -> list[tuple[float, float]]:
    """Midnight is left out, as it may stand for no time at all."""
    pairs = zip(one.times_of_day, other.times_of_day, strict=False)
    return [(first, second) for first, second in pairs if first and second]


def _same_days(start: list[Column], end: list[Column]) -> bool:
    """Whether the end is seldom on a later day. If it is, outages that last most of a day are real."""
    if not end[0].dates:
        return True
    pairs = list(zip(start[0].moments, end[0].moments, strict=False))
    return sum(first.day == last.day for first, last in pairs) > len(pairs) / 2


def repeats_clock(column: Column, moments: list[Column]) -> bool:
    """Whether the column only gives again the time of day of the start or the end."""
    if not column.spans and "clock" not in column.meanings:
        return False
    for other in moments:
        pairs = _times_in_both(column, other)
        step = 3600 if column.numbers else 60
        if pairs and sum(own // step == theirs // step for own, theirs in pairs) > 0.8 * len(pairs):
            return True
    return False


def find_start(columns: list[Column]) -> tuple[list[Column], float]:
    """The columns of the start, and their score."""
    scores = {
        column: score + 12 * column.is_timed - 30 * _is_sparse(column, columns)
        for column in columns
        for name, score in [role(column)]
        if name != "end" and score > 0 and _holds_dates(column)
    }
    if not scores:
        return _date_in_parts(columns), SURE
    best = max(scores, key=lambda column: scores[column])
    return [best, *_clock_for(best, "start", columns)], scores[best]


def check_start(start: list[Column], end: list[Column], columns: list[Column]) -> None:
    """Refuse a start that another column fits as well."""
    first = start[0]
    rivals = [
        column
        for column in columns
        if column not in start + end
        and role(column)[0] == role(first)[0]
        and role(column)[1] > 0
        and (role(column)[1] == role(first)[1] or role(first)[1] < SURE)
        and _holds_dates(column)
        and column.is_timed >= first.is_timed
        and not _is_sparse(column, columns)
        and [moment.day for moment in column.moments] != [moment.day for moment in first.moments]
    ]
    if rivals:
        names = [column.name for column in (first, *rivals)]
        raise InputError(
            f"any of {listed(names)} could be the start of an outage. "
            f'Say which, as in --map start="{names[0]}" --map end="{names[1]}".'
        )


def rivals_start(column: Column, start: Column) -> bool:
    """Whether the start's header leaves a doubt, and this column's, which leaves none, has other days."""
    name, score = role(column)
    is_plain = name != "end" and score >= SURE and all(column.header_words)
    days = [[moment.day for moment in each.moments] for each in (column, start)]
    return is_plain and not all(start.header_words) and _holds_dates(column) and days[0] != days[1]


def clock_before(start: list[Column], end: list[Column], columns: list[Column]) -> list[Column]:
    """An end with a time of day calls for a start with one, even under a header like `Stop time`."""
    if len(start) > 1 or start[0].is_timed or not end or not _holds_clocks(end[-1]):
        return []
    clocks = [each for each in columns if each not in start + end and each.values and _holds_clocks(each)]
    halts = [each for each in clocks if "halt" in each.meanings and not _could_be_duration(each)]
    return (halts or [each for each in clocks if follows_clock(end[-1], [each])])[:1]


def find_end(columns: list[Column], start: list[Column]) -> list[Column]:
    free = [column for column in columns if column not in start]
    # A second `Date` after the first is the end.
    again = [column for column in free if column.name == f"{start[0].name} (2)" and _holds_dates(column)]
    scores = {
        column: score + 12 * column.is_timed - 25 * (not column.values)
        for column in free
        for name, score in [role(column)]
        if name == "end" and score > 50 and (_holds_dates(column) or not column.values)
        if column.values or not _named_as_clock(column, columns)
    }
    if "retired" in start[0].meanings:  # `In service`, beside `Out of service` and after it
        scores |= {
            each: 105 for each in free if "installed" in each.meanings and _comes_after(each, start[0])
        }
    best = max(scores, key=lambda column: scores[column], default=again[0] if again else None)
    clock = _clock_for(best, "end", free, columns)
    if clock and "other" in clock[0].meanings and not (start[1:] and _is_beside_up_time(start[-1], columns)):
        clock = []
    if best and clock and role(clock[0])[1] > role(best)[1] + 20:
        return clock  # `End time` belongs with the start's date, not with the day a ticket was closed
    if best or clock:
        return [best, *clock] if best else clock
    # `Time of repair` names no end, but its values show that it is one.
    return [each for each in free if role(each)[1] >= SURE and follows_clock(each, start)][-1:]


def _comes_after(column: Column, start: Column) -> bool:
    days = [[moment.day for moment in each.moments if moment.day] for each in (start, column)]
    return all(days) and min(days[0]) <= min(days[1])


def rivals_end(column: Column, end: Column) -> bool:
    """Whether it fits the end about as well as the chosen column, with other moments."""
    name, score = role(column)
    chosen = role(end)[1]
    # Beside an end that is only `Closed`, a header of unknown words may be the true one.
    is_close = score >= chosen - 4 if name == "end" else name == "either" and score > 0 and chosen < 80
    return (
        is_close
        and column.is_timed >= end.is_timed
        and _holds_dates(column)
        and column.moments != end.moments
    )


def with_clock(date: Column, columns: list[Column]) -> list[Column]:
    """The column, and the next one too if that holds the times of day for its bare dates."""
    after = columns[columns.index(date) + 1 :][:1] if date.dates > 0.5 and not date.is_timed else []
    return [date, *(each for each in after if _holds_clocks(each) and not _could_be_duration(each))]


def follows_clock(column: Column, start: list[Column]) -> bool:
    """Whether it holds times of day that keep shortly after the start's. Lengths of time would not."""
    if column.meanings & {"duration", "downtime", "total"} or not column.spans > 0.5 > column.dates:
        return False
    pairs = _times_in_both(start[-1], column)
    if len(pairs) < 5 or statistics.median(last for _, last in pairs) < 6 * 3600:
        return False
    return sum(0 < (last - first) % 86400 < 10 * 3600 for first, last in pairs) > 0.85 * len(pairs)


def _holds_dates(column: Column) -> bool:
    is_named = column.meanings & {"date", "start", "end"} or column.meanings == {"time"}
    if column.numbers > 0.5 and (not is_named or "other" in column.meanings):
        return False
    name, score = role(column)
    return column.dates >= (0.8 if score < SURE else 0.1 if name == "end" else 0.3)


def _is_sparse(column: Column, columns: list[Column]) -> bool:
    return len(column.sample) < 0.5 * max(len(other.sample) for other in columns)


def _named_as_clock(column: Column, columns: list[Column]) -> bool:
    """For an empty column: `End time` is a time of day if `End date` stands beside it."""
    dated = any("date" in other.meanings and role(other)[0] == "end" for other in columns)
    return dated and "date" not in column.meanings


def _holds_clocks(column: Column) -> bool:
    meanings = column.meanings
    if not column.values:
        return bool(meanings & {"time", "clock"}) and role(column)[0] == "end"
    if column.numbers + column.share(re.compile(r"\d\d?\.\d\d\.\d\d").fullmatch) <= 0.5:
        clocks = sum(moment.day is None for moment in column.moments) / len(column.values)
        clocks += column.share(re.compile(r"(1\d|2[0-3]|0?[1-9])[.,][0-5]\d").fullmatch)
        return clocks >= 0.6 and column.share(re.compile(r"\d ?[a-z]+ \d|min").search) < 0.5
    times = [seconds for seconds in column.times_of_day if seconds is not None]
    filled = len(column.sample) * len(column.times_of_day) / len(column.cells)
    is_directed = bool(meanings & {"start", "end"}) or _direction(column) is not None
    if "other" in meanings or len(times) < 0.7 * filled or column.dates >= 0.9:
        return False
    if not (is_directed or meanings & {"time", "clock"}):
        return False
    is_short = (
        bool(times) and statistics.median(times) < 6 * 3600 and not column.share(re.compile(r"0\d").match)
    )
    if is_short and column.time_unit and not meanings & {"start", "end", "to"}:
        return False  # `Down hrs`
    if column.share(re.compile(r"[0-2]\d[.,]?[0-5]\d([0-5]\d)?|0\d.*").fullmatch) > 0.9:
        return is_directed or column.share(re.compile(r"0\d").match) > 0
    plain_words = all(part & (_HARMLESS - {"repair", "order"}) for part in column.header_words)
    if "[" in column.name or not plain_words:
        return False
    # Bare numbers under `Hour` or `Time` may be lengths of time, which are short.
    fractions = column.share(re.compile(r"0([.,]\d+)?").fullmatch) > 0.9
    named = "clock" in meanings and "event" not in meanings and statistics.median(times) >= 6 * 3600
    return is_directed or fractions or named


def _could_be_duration(column: Column) -> bool:
    """`Outage time` and `Czas awarii` may be either. Outages are short, and start at all hours."""
    if column.meanings & {"start", "end", "report"} or _direction(column):
        return False
    if "time" not in column.meanings:
        return "downtime" in column.meanings and "clock" not in column.meanings
    if column.meanings & {"downtime", "repair", "total"}:
        return True
    seconds = [moment.seconds for moment in column.moments if moment.seconds is not None]
    return "event" in column.meanings and len(seconds) > 2 and statistics.median(seconds) < 4 * 3600


def _is_beside_up_time(column: Column, columns: list[Column]) -> bool:
    """`Down time` is a time of day if `Up time` follows it with a later one."""
    after = columns[columns.index(column) + 1 :][:1]
    if not after or not after[0].meanings >= {"end", "other"} or after[0].numbers:
        return False
    pairs = _times_in_both(column, after[0])
    spread = bool(pairs) and statistics.median(first for first, _ in pairs) >= 6 * 3600
    return spread and sum(first <= second for first, second in pairs) > len(pairs) / 2


def _clock_for(
    date: Column | None, wanted: str, free: list[Column], columns: list[Column] | None = None
) -> list[Column]:
    """The time of day that goes with a column of dates: by its header, and then by standing next to it."""
    columns = columns or free
    if date and date.is_timed:
        return []
    scores = {}
    for column in free:
        name, score = role(column)
        gap = columns.index(column) - columns.index(date) if date else len(columns)
        if name == "either" and wanted == "end" and gap == 1 and score >= SURE:
            name = "end"
        if column is date or name not in (wanted, "either" if wanted == "start" else wanted) or score <= 0:
            continue
        if _could_be_duration(column) and not _is_beside_up_time(column, columns):
            continue
        if (score >= SURE or gap == 1) and _holds_clocks(column):
            alike = date is not None and column.meanings & _ROLES == date.meanings & _ROLES
            scores[column] = score + 15 * alike + 10 * (gap == 1) + 5 * ("clock" in column.meanings)
    return [max(scores, key=lambda column: scores[column])] if scores else []


def _date_in_parts(columns: list[Column]) -> list[Column]:
    """Year, month and day in three columns, and the time of day after them."""
    parts = [
        next((column for column in columns if part in column.meanings and _may_start(column)), None)
        for part in ("year", "month", "day")
    ]
    found = [part for part in parts if part]
    if len(set(found)) < 3 or min(found[0].numbers, found[2].numbers) < 0.9:
        return []
    return [*found, *_clock_for(found[2], "start", [column for column in columns if column not in found[:2]])]


def _may_start(column: Column) -> bool:
    return not column.meanings & {"end", "closed", "decoy", "installed", "retired"}
