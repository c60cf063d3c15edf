"""Columns of dates and times as SQL expressions, with the order of day and month decided once for each."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from awaria.errors import InputError
from awaria.reading.recognition.derived_columns import joined_date
from awaria.reading.recognition.profile import Column
from awaria.reading.remarks import LoadWarning
from awaria.reading.staging import literal
from awaria.reading.text import quoted
from awaria.reading.values import captions, datetimes
from awaria.reading.values.cell_sql import Expressions, word_for
from awaria.reading.values.datetimes import NO_ORDER, Moment

_NO_DAY = dt.datetime(1900, 1, 1)  # what strptime makes of a time alone
_DAYS_TO_1904 = 1462
_STRAYS = 0.02  # of a column's cells
_DATED = ("start", "end", "in_service", "retired", "observed_from", "observed_to")
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SPELLING = re.compile(
    r"""
    (?: (?P<ymd>\d{4}(?P<a>[-./])\d\d?(?P=a)\d\d?)
      | \d\d?(?P<b>[-./ ])(?P<month>\d\d?|[A-Za-z]{3,9})(?P=b)(?P<year>\d{4}|\d\d)
      | (?P<name>[A-Za-z]{3,9})[ ]\d\d?(?P<comma>,?)[ ]\d{4}
    )?
    (?: (?P<gap>^|T|,?\s+)\d\d?:\d\d(?P<s>:\d\d(?P<part>\.\d{1,6})?)?(?P<half>\s?[APap][Mm])?
        (?P<zone>Z|[ ]?UTC|[ ]?[-+]\d\d(?::?\d\d)?)?
    )?
    """,
    re.VERBOSE,
)


class When(NamedTuple):
    """SQL. `word` is 'open', 'bad' or 'unfilled' where a cell is filled and has no value."""

    at: str = "null::timestamp"
    dated: str = "false"
    timed: str = "false"
    offset_s: str = "null::integer"
    word: str = "null::varchar"


class Moments:
    def __init__(self, cells: Expressions, fallback_order: str | None) -> None:
        self.cells = cells
        self.plan = cells.plan
        self.fields = {
            name: [self._unswapped(name, each) for each in self.plan.fields.get(name, [])] for name in _DATED
        }
        self.orders = self._orders(fallback_order)

    def field(self, name: str, start: When | None = None) -> When:
        """The start, or given the start, the end. An end that is only a time falls on the start's day."""
        columns = self._sources(name)
        if not columns:
            return When()
        if start and len(columns) == 2 and columns[0].sql == self._sources("start")[0].sql:
            columns = columns[1:]  # one date with two clock times
        day, *rest = (self._read(column, clock=place > 0) for place, column in enumerate(columns))
        clock = rest[0] if rest else day
        since_midnight = (
            f"({clock.at} - if({clock.dated}, date_trunc('day', {clock.at}), timestamp '{_NO_DAY}'))"
        )
        cases = []
        if rest:
            cases.append(
                f"when {day.dated} and {clock.timed} then date_trunc('day', {day.at}) + {since_midnight}"
            )
            cases.append(f"when {clock.dated} and {day.word} is null and not {day.dated} then {clock.at}")
        cases.append(f"when {day.dated} then {day.at}")
        unfilled = "null"
        if start:
            # An end with a date of zeros was never filled in. Nor was one at 00:00, where others have dates.
            has_fillers = rest or columns[0].dates > 0.1 or self._ends_at_midnight_too_often(columns[0])
            is_filled = f"{since_midnight} > interval 0 second" if has_fillers else "true"
            if rest:
                is_filled += f" and not regexp_matches(coalesce({columns[0].sql}, ''), '\\d')"
            unfilled = f"if({clock.timed} and not {day.dated} and not ({is_filled}), 'unfilled', null)"
            cases.append(
                f"when {clock.timed} and {day.word} is null and {is_filled} "
                f"then date_trunc('day', {start.at}) + {since_midnight}"
            )
        both = [*columns, *self._sources("start"), *self._sources("end")]
        in_headers = [str(n) for each in both if (n := captions.offset_s(each.caption)) is not None]
        return When(
            at=f"case {' '.join(cases)} end",
            dated=f"({day.dated} or {clock.dated})",
            timed=f"({clock.timed} or {day.timed} and hour({day.at}) + minute({day.at}) > 0)"
            if rest
            else day.timed,
            offset_s=f"coalesce({', '.join([clock.offset_s, day.offset_s, *in_headers])})",
            word=f"coalesce({day.word}, {clock.word}, {unfilled})",
        )

    def _ends_at_midnight_too_often(self, end: Column) -> bool:
        """Outages that really end at midnight began in the evening."""
        pairs = zip(self.plan.fields["start"][-1].moments, end.moments, strict=False)
        starts = [first.seconds or 0 for first, last in pairs if first and last and last.seconds == 0]
        return sum(first < 16 * 3600 for first in starts) > max(2, len(starts) / 2, len(end.values) / 5)

    def rough_date(self, name: str) -> When:
        """A date in a register. 9999-12-31 and 00.00.0000 stand for none."""
        columns = self._sources(name)
        if not columns:
            return When()
        order = self.orders[columns[0].sql]
        return self._read(columns[0], read=lambda cell: datetimes.read_rough_date(cell, order))

    def _sources(self, name: str) -> list[Column]:
        """The field's date and its time. Year, month and day apart are joined into one column."""
        columns = self.fields[name]
        return columns if len(columns) < 3 else [joined_date(columns[:3]), *columns[3:4]]

    def _unswapped(self, name: str, column: Column) -> Column:
        """With its date cells as they were typed, before a spreadsheet took their days for months."""
        if self.plan.given.date_order or not (order := datetimes.swapped_order(column.sample)):
            return column
        text = (
            f"In {quoted(column.name)}, dates after the 12th are text and all others are date cells. "
            "A spreadsheet has probably swapped their days and months, so they were swapped back. "
            f"--date-order {order} reads them as they are."
        )
        if self.plan.kind == "outages":
            self.plan.warnings.append(LoadWarning(f"uncertain_{name}", text, column.name))
        else:
            self.plan.notes.append(text)
        stored, typed = r"^(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1" if order == "dmy" else r"\3/\2/\1"
        cells = [re.sub(stored, typed, cell) for cell in column.cells]
        return replace(column, sql=f"regexp_replace({column.sql}, '{stored}', '{typed}')", cells=cells)

    def _read(
        self, column: Column, *, clock: bool = False, read: Callable[[str], Moment | None] | None = None
    ) -> When:
        order = self.orders.get(column.sql, "dmy")
        is_rough = read is not None
        if read is None:
            clock = clock or column.dates < 0.5
            digits = datetimes.clock_digits(column.sample) if clock else ""
            read = partial(datetimes.read_clock, digits=digits, order=order)
        serials = column.numbers > 0.5 and column.timed > 0
        fast, usual = _usual_spellings(column, order, read, serials)
        # Outside these years strptime and the general rules read two-digit years differently.
        trusted = f"between '1971-01-01' and '{dt.date.today().year + 20}-01-01'"
        others = self.cells.distinct(
            column.sql,
            f"not coalesce({fast} {trusted if usual.day else '< ' + literal('1900-01-02')}, false)",
        )
        found = {cell: read(cell) for cell in others}
        self._check_one_order(column, order, [cell for cell, moment in found.items() if not moment])
        kinds = {
            "at": "timestamp",
            "dated": "boolean",
            "timed": "boolean",
            "offset_s": "integer",
            "word": "varchar",
        }
        entry = self.cells.lookup(
            column.sql,
            kinds,
            {cell: _entry(cell, moment, serials, is_rough) for cell, moment in found.items()},
        )
        filled = f"({column.sql} is not null)"
        default = When(
            self.cells.parsed(fast),
            filled if usual.day else "false",
            filled if usual.seconds is not None else "false",
            _usual_offsets(column, read),
        )
        when = When(*map(entry, kinds, default))
        if self.cells.table.counts_from_1904:
            is_serial = f"regexp_full_match({column.sql}, '\\d{{5}}(\\.\\d+)?')"
            when = when._replace(at=f"({when.at} + to_days(if({is_serial}, {_DAYS_TO_1904}, 0)))")
        return when

    def _orders(self, fallback: str | None) -> dict[str, str]:
        """Each column's own dates decide; then those of the columns beside it; then what was saved or set."""
        columns = {column.sql: column for name in _DATED for column in self._sources(name)}
        if self.plan.given.date_order:
            return dict.fromkeys(columns, self.plan.given.date_order)
        weighed = {sql: self._weigh(column) for sql, column in columns.items()}
        fallback = self.plan.options.date_order or fallback
        decided = {sql: self._decide(columns[sql], evidence, fallback) for sql, evidence in weighed.items()}
        shown = next(filter(None, decided.values()), None)
        if shown:
            self.plan.learned["date_order"] = shown
        orders = {}
        for sql, evidence in weighed.items():
            dotted = all("." in text for text in evidence.either)
            order = decided[sql] or shown or fallback or ("dmy" if dotted else None)
            if order is None and not self._are_strays(columns[sql]):
                raise InputError(
                    f"dates in {quoted(columns[sql].name)} fit both day-first and month-first "
                    f"({self.cells.table.find(sql, evidence.either[0])}). "
                    "Pass --date-order dmy or --date-order mdy."
                )
            orders[sql] = order or NO_ORDER
        for name in _DATED:
            for column in self._sources(name):
                is_ordered = weighed[column.sql].either or any(weighed[column.sql].only.values())
                if is_ordered and orders[column.sql] != NO_ORDER:
                    self.plan.read_as[name] = _ORDER_NAMES[orders[column.sql]]
        return orders

    def _are_strays(self, column: Column) -> bool:
        """Whether very few cells need an order, as where two dates were typed among date cells."""
        needing = sum(bool(datetimes.NUMERIC_DATE.search(cell)) for cell in column.sample)
        return needing < _STRAYS * len(column.sample)

    def _weigh(self, column: Column) -> datetimes.Evidence:
        evidence = datetimes.weigh_order(column.sample[:: len(column.sample) // 200 + 1])
        if sum(map(len, evidence.only.values())) >= 20:
            return evidence  # dates of the other order are still found, by _check_one_order
        dates = f"regexp_extract({column.sql}, {literal(datetimes.NUMERIC_DATE.pattern)}, 1)"
        return datetimes.weigh_order(
            sorted(self.cells.distinct(dates, f"not regexp_matches({column.sql}, '^\\d{{4}}')"))
        )

    def _decide(self, column: Column, evidence: datetimes.Evidence, fallback: str | None) -> str | None:
        if evidence.year_first:
            if fallback:
                return fallback
            raise InputError(
                f"dates in {quoted(column.name)} have two-digit years that may come first or last "
                f"({quoted(column.sample[0] if column.sample else '')}). Pass --date-order ymd, dmy or mdy."
            )
        order = max(evidence.only, key=lambda each: len(evidence.only[each]))
        return order if evidence.only[order] else None

    def _check_one_order(self, column: Column, order: str, unread: list[str]) -> None:
        """A stray date in the other order is a slip. More of them mean that others were misread too."""
        other = "dmy" if order == "mdy" else "mdy"
        contrary = datetimes.weigh_order(unread).only[other] if order in ("dmy", "mdy") else []
        if not contrary:
            return
        agreeing = datetimes.weigh_order(column.sample).only[order]
        example = self.cells.table.find(column.sql, min(contrary))
        if not agreeing:
            raise InputError(
                f"dates in {quoted(column.name)} are not {_ORDER_NAMES[order]} ({example}). "
                f"Pass --date-order {other}."
            )
        if not self.plan.given.date_order and len(contrary) > max(len(agreeing) / 20, len(agreeing) > 3):
            raise InputError(
                f"{quoted(column.name)} has dates {_ORDER_NAMES[order]} ({quoted(agreeing[0])}) and "
                f"{_ORDER_NAMES[other]} ({example}). Correct the file, or pass --date-order {order} to have "
                "the others rejected."
            )


def _entry(cell: str, moment: Moment | None, serials: bool, is_rough: bool) -> Sequence[Any]:
    if moment is None or (moment.day and moment.day.year in (1, 9999)):
        is_none = is_rough if moment else not re.search(r"[^\W0]", cell)
        return None, False, False, None, None if is_none else word_for(cell)
    day = dt.datetime.combine(moment.day, dt.time()) if moment.day else _NO_DAY
    at = day + dt.timedelta(seconds=moment.seconds or 0)
    return at, bool(moment.day), serials or moment.seconds is not None, moment.offset_s, None


def _usual_spellings(
    column: Column, order: str, read: Callable[[str], Moment | None], serials: bool
) -> tuple[str, Moment]:
    """SQL that parses the column's commonest spellings, and an example of what they hold."""
    if serials:
        is_serial = f"regexp_full_match({column.sql}, '[2-6]\\d{{4}}[.,]\\d+')"
        days = f"if({is_serial}, replace({column.sql}, ',', '.')::double, null)"
        return f"(timestamp '1899-12-30' + to_seconds(round({days} * 86400)))", Moment(dt.date.min, 0)
    examples: dict[str, Moment] = {}
    counts: Counter[str] = Counter()
    for cell in column.values:
        if (form := _strptime_form(cell, order)) and (moment := read(cell)):
            counts[form] += 1
            examples[form] = moment
    if not counts:
        return "null::timestamp", Moment(None, None)
    forms = [form for form, _ in counts.most_common(4)]
    forms += [form.replace("%B", "%b") for form in forms if "%B" in form]  # for May
    usual = examples[forms[0]]
    alike = [form for form in forms if ("%d" in form, "%M" in form) == ("%d" in forms[0], "%M" in forms[0])]
    return f"coalesce({', '.join(f'try_strptime({column.sql}, {literal(form)})' for form in alike)})", usual


def _usual_offsets(column: Column, read: Callable[[str], Moment | None]) -> str:
    zones = {
        found["zone"]: moment.offset_s
        for cell in column.values
        if (found := _SPELLING.fullmatch(cell)) and found["zone"] and (moment := read(cell))
    }
    cases = [
        f"when ends_with({column.sql}, {literal(zone)}) then {literal(offset)}"
        for zone, offset in zones.items()
    ]
    return f"(case {' '.join(cases)} end)::integer" if cases else "null::integer"


def _month_code(month: str) -> str:
    return "%m" if month.isdigit() else "%b" if len(month) == 3 else "%B"


def _strptime_form(cell: str, order: str) -> str | None:
    found = _SPELLING.fullmatch(cell)
    if not found or cell.startswith(("1899", "1900")):
        return None
    form = ""
    if found["ymd"]:
        form = found["a"].join(["%Y", "%m", "%d"])
    elif found["name"]:
        form = f"{_month_code(found['name'])} %d{found['comma']} %Y"
    elif found["year"]:
        codes = {
            "d": "%d",
            "m": _month_code(found["month"]),
            "y": "%Y" if len(found["year"]) == 4 else "%y",
        }
        if order == NO_ORDER or (codes["y"] == "%Y" and order == "ymd"):
            return None
        form = found["b"].join(
            codes[part] for part in ("dmy" if codes["m"] != "%m" and order == "mdy" else order)
        )
    if found["gap"] is not None:
        form += (
            found["gap"]
            + ("%I:%M" if found["half"] else "%H:%M")
            + ":%S" * bool(found["s"])
            + ".%f" * bool(found["part"])
        )
        form += re.sub("(?i)[AP]M", "%p", found["half"] or "") + (found["zone"] or "")
    return form
