"""The start, the end and the duration, chosen together: by their evidence, and by the rows they agree on."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from awaria.reading.recognition.derived_columns import dates_in_parts, duration_parts, joined_date
from awaria.reading.recognition.evidence import CLOSE, ENOUGH, OFFERED, Evidence, Rival, table
from awaria.reading.recognition.profile import Column, Fields
from awaria.reading.values.amounts import agreeing_unit, read_number, read_span

TIMING = ("start", "end", "duration")
SURE = 70  # a start that scores less is a date of unknown meaning, which a register may have too

_DAY_S = 86400
_MOST_TRIED = 8
_NEAR = {"start": 12, "end": 50, "duration": 12}  # points, within which a runner-up is offered
_WHEN = {"date", "time", "clock", "filler", "calendar", "unit_other", "unit_time"}
_ROLES = {"start", "end", "closed", "from", "to", "event", "report", "order", "repair", "estimate"}


@dataclass(frozen=True, eq=False)
class When:
    """A date, a time of day, or a date with its clock."""

    columns: tuple[Column, ...]
    date: Column | None
    clock: Column | None
    scores: dict[str, float]  # as the start and as the end

    @classmethod
    def given(cls, columns: list[Column]) -> "When":
        parts = [joined_date(columns[:3]), *columns[3:]] if len(columns) > 2 else columns
        date = parts[0] if len(parts) > 1 or parts[0].dates else None
        return cls(tuple(columns), date, None if parts[-1] is date else parts[-1], dict.fromkeys(TIMING, 100))

    @cached_property
    def timed(self) -> float:
        return self.clock.filled if self.clock else self.date.timed if self.date else 0

    @cached_property
    def filled(self) -> float:
        return sum(at is not None for at in self.seconds) / max(len(self.seconds), 1)

    def points(self, score: float) -> float:
        """For dating the rows. A row with no date is lost, so a fuller column soon wins."""
        return score + 14 * self.timed - 150 * (1 - self.filled)

    @cached_property
    def meanings(self) -> set[str]:
        said = {meaning for column in self.columns for meaning in column.meanings}
        is_vague = not said & _ROLES and not all(word for each in self.columns for word in each.header_words)
        marks = {"dated": self.date, "timed": self.timed > 0.5, "vague": is_vague and self.scores["end"]}
        return said | {mark for mark, holds in marks.items() if holds}

    @cached_property
    def seconds(self) -> list[float | None]:
        """Row by row: since the year 1, or with no date since midnight."""
        days, clocks = (
            each.moments for each in (self.date or self.columns[0], self.clock or self.columns[0])
        )
        return [
            (day.day.toordinal() * _DAY_S if day.day and self.date else 0) + ((clock and clock.seconds) or 0)
            if day and (not self.date or (day.day and day.day.year > 1900))
            else None
            for day, clock in zip(days, clocks, strict=False)
        ]


@dataclass(frozen=True)
class Timing:
    fields: Fields
    scores: dict[str, float]
    points: float


def choose_timing(evidence: Evidence, free: list[Column], given: Fields) -> tuple[Timing, list[Rival]]:
    """The best reading, and for each of its fields the columns of the next best ones."""
    readings = sorted(_readings(evidence, free, given), key=lambda each: -each.points)
    best = (
        readings[0] if readings else Timing({name: given.get(name, []) for name in TIMING}, {"start": 0}, 0)
    )
    rivals = []
    for name in TIMING:
        seen = [_days(best.fields[name])]
        for other in readings:
            columns = other.fields[name]
            is_apart = not any({*columns[-1:]} & {*best.fields[each]} for each in TIMING)
            if columns and is_apart and _days(columns) not in seen:
                seen.append(_days(columns))
                is_close = bool(best.fields[name]) and best.points - other.points < CLOSE
                if is_close or not best.fields[name] or best.points - other.points < _NEAR[name]:
                    rivals.append(Rival(name, columns, is_close))
    return best, rivals


def _days(columns: list[Column]) -> object:
    """Equal for two columns that give the same moments or amounts."""
    if columns and (columns[0].dates or columns[0].clocks):
        return [None if at is None else at // 60 for at in When.given(columns).seconds]
    return [column.cells for column in columns]


def _readings(evidence: Evidence, free: list[Column], given: Fields) -> Iterator[Timing]:
    owners = _clock_owners(evidence)
    moments = list(_moments(evidence, free, owners))
    options: dict[str, list[When | None]] = {}
    for name in ("start", "end"):
        found = sorted(
            (each for each in moments if each.date or name == "end"), key=lambda m: -m.scores[name]
        )
        options[name] = [*found[:_MOST_TRIED], None]
        if name in given:
            options[name] = [When.given(given[name]) if given[name] else None]
    spans = [
        (score, duration_parts(each, free)) for score, each in evidence.ranked("duration", free, OFFERED)
    ]
    durations = [(100.0, given["duration"])] if "duration" in given else [*spans[:4], (0, [])]
    for start, end in product(options["start"], options["end"]):
        if not (scored := _score_pair(start, end, owners, is_given=bool(given.get("end")))):
            continue
        points, scores, gaps = scored
        used = [*(start.columns if start else ()), *(end.columns if end else ())]
        for score, columns in durations:
            # A date keeps its clock, even where that date is no field.
            is_taken = any(each in used or owners.get(each, used[0]) not in used for each in columns)
            if (start or columns) and not (is_taken and "duration" not in given):
                fields = {"start": start.columns if start else (), "end": end.columns if end else ()}
                yield Timing(
                    {name: list(each) for name, each in fields.items()} | {"duration": columns},
                    scores,
                    points + (_duration_points(score, columns[0], gaps) if columns else 0),
                )


def _score_pair(
    start: When | None, end: When | None, owners: dict[Column, Column], *, is_given: bool
) -> tuple[float, dict[str, float], list[float | None]] | None:
    """Its points, the two headers' scores, and end minus start row by row. None if they are no pair."""
    if not start:  # the end and the duration give it
        if not end or not end.date or end.scores["end"] < SURE:
            return None
        return end.points(end.scores["end"]) - 25, {"start": 0, "end": end.scores["end"]}, []
    least = [
        points
        for rule, points in table()["pairs"].items()
        for first, last in [rule.split(">")]
        if end and set(first.split()) <= start.meanings and set(last.split()) <= end.meanings
    ]
    first = max([start.scores["start"], *least])
    points = start.points(first)
    if first < ENOUGH:
        return None
    if not end:
        return points, {"start": first}, []
    last = max([end.scores["end"], *least])
    is_stray_clock = not end.date and (
        not start.timed or owners.get(end.columns[0], start.date) is not start.date
    )
    if not is_given and (last < OFFERED or is_stray_clock or set(start.columns) & set(end.columns)):
        return None
    gaps: list[float | None] = []
    for began, ended in zip(start.seconds, end.seconds, strict=False):
        if began is None or ended is None:
            gaps.append(None)
        elif not end.date:
            gaps.append((ended - began) % _DAY_S)
        else:
            gaps.append(
                ended - began if start.timed and end.timed else (ended // _DAY_S - began // _DAY_S) * _DAY_S
            )
    apart = list(filter(None, gaps))
    trust = len(apart) / (len(apart) + 2)
    if end.date:
        backwards = sum(gap < 0 for gap in apart) / max(len(apart), 1)
    else:  # two clocks are the wrong way round if nearly every outage would last most of a day
        long = sum(gap > _DAY_S / 2 for gap in apart) / max(len(apart), 1)
        backwards = trust * (long > 0.8)
        points += 10 * trust * (long < 0.15)  # clocks that have nothing to do with each other give a half
    if apart and statistics.median(apart) > 45 * _DAY_S:  # more likely the day that a file was closed
        points -= 40
    points += (
        last
        - 46
        + 6 * end.timed
        + 10 * trust
        - 60 * backwards
        - 45 * (1 - end.filled) ** 2 * bool(end.filled)
    )
    return points + 6 * (not end.filled), {"start": first, "end": last}, gaps


def _duration_points(score: float, column: Column, gaps: list[float | None]) -> float:
    stated = (read_number(cell) or read_span(cell) for cell in column.rows)
    pairs = [(gap, amount) for gap, amount in zip(gaps, stated, strict=False) if gap and amount]
    agreement = 30 if agreeing_unit(pairs) else -15
    return score - ENOUGH + 1 + agreement * len(pairs) / (len(pairs) + 2)


def _moments(evidence: Evidence, free: list[Column], owners: dict[Column, Column]) -> Iterator[When]:
    def when(columns: list[Column], date: Column | None, clock: Column | None) -> When:
        scores = {}
        for name in ("start", "end"):
            parts = [evidence.score(name, each) for each in (date, clock) if each]
            scores[name] = max(parts) + min(parts) / 20 * (len(parts) - 1) if all(parts) else 0
        return When(tuple(columns), date, clock, scores)

    clocks = [each for each in free if _holds("clock", each, evidence)]
    dates = {each: [each] for each in free if _holds("date", each, evidence)}
    dates |= {joined_date(parts): parts for parts in dates_in_parts(free)}
    for date, columns in dates.items():
        yield when(columns, date, None)
        for clock in clocks if date.timed < 0.5 and date.values else []:
            # A clock under an unknown header must stand beside its date.
            gap = evidence.columns.index(clock) - evidence.columns.index(columns[-1])
            is_named = clock.meanings & {"time", "clock", "start", "end", "from", "to", "halt", "downtime"}
            if clock is not date and owners.get(clock, date) is date and (is_named or gap == 1):
                scores = (joined := when([*columns, clock], date, clock)).scores
                scores.update({name: score + (gap == 1) for name, score in scores.items() if score})
                yield joined
    yield from (when([clock], None, clock) for clock in clocks)


def _holds(trait: str, column: Column, evidence: Evidence) -> bool:
    """An empty column holds what its header says."""
    if column.values:
        return evidence.trait(trait, column) > 0.5
    return trait == "date" and evidence.score("end", column) > 0


def _clock_owners(evidence: Evidence) -> dict[Column, Column]:
    """For a clock, the date whose header speaks of the same thing, or else the one just before it."""

    def subject(column: Column) -> set[str]:
        return {min(word, default="?") for word in column.header_words if not word & _WHEN}

    columns, owners = evidence.columns, {}
    dates = [each for each in columns if evidence.trait("date", each) > 0.5]
    for place, clock in enumerate(columns):
        if clock not in dates and evidence.trait("clock", clock) > 0.5:
            before = [each for each in columns[place - 1 : place] if each in dates and not each.timed]
            alike = [each for each in dates if subject(each) == subject(clock) != set()]
            plain = before if not subject(clock) else []
            if found := [each for each in before if each in alike] or alike or plain:
                owners[clock] = found[0]
    return owners
