"""A log's table as a query of typed records. What they mean is in sql/loading/outage_rows.sql."""

import datetime as dt
import re

from awaria.errors import InputError
from awaria.reading.options import SECONDS, ReadOptions, Rules
from awaria.reading.plans import Plan
from awaria.reading.recognition.profile import Column, spelled
from awaria.reading.recognition.vocabulary import (
    cell_words,
    says_mode,
)
from awaria.reading.remarks import LoadWarning, MendableError
from awaria.reading.rows.planned import is_planned, planned_lengths
from awaria.reading.rows.total_rows import is_aside
from awaria.reading.staging import literal
from awaria.reading.text import fold, listed, quoted
from awaria.reading.values.amounts import agreeing_unit, read_number, usual_unit
from awaria.reading.values.cell_sql import Amount, Expressions, word_for
from awaria.reading.values.datetime_sql import Moments, When
from awaria.reading.values.datetimes import NO_YEAR
from awaria.resources import sql_text

_UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_CENTURIES_S = 1e10  # an end so far before its start has no year yet
_STRAY_TIMES = 0.02  # of a column of bare dates, or of a 12-hour clock
_MANY_CLOCKS = 15
_ASK_FOR_UNIT = "Pass --duration-unit s, min, h or d."


def outage_rows(plan: Plan, rules: Rules) -> str:
    return _Log(plan, rules).query()


class _Log:
    def __init__(self, plan: Plan, rules: Rules) -> None:
        self.plan = plan
        self.rules = rules
        self.cells = Expressions(plan)
        self.zone = plan.options.timezone or rules.timezone
        # A layout of the first release keeps that release's rules.
        self.is_old_layout = bool(plan.planner.saved and plan.planner.saved.format == 1)
        self.bad_values: list[str] = []
        self.gaps: list[float] = []  # end minus start, in some rows

    def query(self) -> str:
        cells = self.cells
        start, end = self._moments()
        stated, unit_s = self._duration(start, end)
        stated_s = f"coalesce({stated.seconds}, {stated.number} * {unit_s})"
        stated_s, planned = self._with_planned(stated_s, unit_s)
        if "start" not in self.plan.fields:
            earlier = self._in_zone(
                f"{{}} - to_seconds(if({stated_s} between 0 and 1e9, {stated_s}, null))", end.at
            )
            start = end._replace(at=f"if({end.timed}, {earlier}, {end.at})")
        items = {
            **self._local("start", start),
            **self._local("end", end),
            "end_dated": end.dated,
            "has_times": literal(start.timed != "false"),
            "stated_s": stated_s,
            "stated_word": stated.word,
            # A duration may have been rounded, to a whole unit or to a tenth.
            "rounding_s": f"coalesce(if({stated.number} % 1 = 0, 0.5, 0.05) * {unit_s}, 0)",
            "blank_is_open": self._blank_is_open(),
            "event_id": cells.identifier("event_id"),
            "site": self._name("site"),
            "device_class": self._name("device_class"),
            "asset_id": cells.identifier("asset_id"),
            "cause": cells.cause(),
            "planned": planned,
            "mode": cells.translated(cells.text("mode"), "varchar", says_mode),
            "repair_h": self._repair_h(),
            "customers": self._number("customers", count=True),
            "customer_minutes": self._number("customer_minutes", {"unit_h": 60}),
            "customers_served": self._number("customers_served", count=True),
            "power_kw": self._number("power_kw", {"unit_mw": 1000}),
            "cost": self._number("cost", signed=True),
            "description": cells.text("description"),
            "x": cells.coordinate("x"),
            "y": cells.coordinate("y"),
            **cells.other(self.rules.keep_other_columns),
        }
        items |= {
            "has_bad_value": " or ".join(self.bad_values) or "false",
            "is_duplicate": self._duplicate(),
            "is_odd": self.plan.table.is_odd,
            "is_wanted": cells.wanted,
            "is_alone": self._alone(),
            "is_aside": is_aside(cells),
        }
        script = sql_text("loading/outage_rows")
        return script.format(
            typed=cells.select(items),
            no_year=NO_YEAR,
            usual_s=literal(self._usual_s()),
            # A log kept in another time zone may be most of a day ahead of this machine.
            latest=literal(str(dt.datetime.now() + dt.timedelta(days=1))),
            end_of_stated=self._in_zone("{} + to_seconds(duration_s)", "start_at"),
            elapsed_s=self._elapsed("start_at", "ends_at"),
        )

    def _name(self, field: str) -> str:
        """`ditto` and `j.w.` stand for the name above."""
        sql, columns = self.cells.text(field), self.plan.fields.get(field, [])
        if not any(column.saying("ditto") for column in columns):
            return sql
        marks = [literal(cell) for cell in self.cells.distinct(sql) if fold(cell) in cell_words("ditto")]
        is_mark = f"{sql} in ({', '.join(marks) or 'null'})"
        above = f"last_value(if({is_mark}, null, {sql}) ignore nulls) over (order by position)"
        return f"if({is_mark}, {above}, {sql})"

    def _moments(self) -> tuple[When, When]:
        moments = Moments(self.cells, self.rules.date_order)
        start = moments.field("start")
        end = moments.field("end", start if "start" in self.plan.fields else None)
        if self._lacks_am_and_pm(start, end):
            is_past_noon = f"not {end.dated} and {end.at} < {start.at}"
            end = end._replace(at=f"({end.at} + to_hours(if({is_past_noon}, 12, 0)))")
        if self.zone:
            self.plan.notes.append(f"Times are local to {self.zone}.")
        # A workbook or a database writes a bare date as its midnight.
        is_bare = self._at_midnight("start", start, strays=0 if self.is_old_layout else _STRAY_TIMES)
        if self._at_midnight("end", end, 1 if is_bare else 3):
            end = end._replace(timed="false")
        if end.timed == "false" and is_bare:
            start = start._replace(timed="false")
            if "duration" not in self.plan.fields and any(
                each.values for each in self.plan.fields.get("end", [])
            ):
                self.plan.notes.append("Durations are whole days, and 0 within one day: no time is given.")
        return start, end

    def _lacks_am_and_pm(self, start: When, end: When) -> bool:
        """Whether 11:30 to 1:00 is an hour and a half: no time in the log is from 13:00 to 0:59."""
        columns = [self.plan.fields[name][-1] for name in ("start", "end") if name in self.plan.fields]
        clocks = columns[1].clocks if len(columns) == 2 and not self.is_old_layout else []
        # The sample spares most logs the query.
        if len(clocks) < _MANY_CLOCKS or sum(3600 <= at < 46800 for at in clocks) < 0.9 * len(clocks):
            return False
        [(goes_back, strays)] = self.cells.stage.rows(
            "select bool_or(ended::time < began::time), "
            "avg((hour(began) not between 1 and 12 or hour(ended) not between 1 and 12)::integer) "
            f"from ({self.cells.select({'began': start.at, 'ended': end.at})}) where ended is not null"
        )
        if not goes_back or strays > _STRAY_TIMES:
            return False
        text = (
            "Few times are later than 12:59, but they were taken for a 24-hour clock. If the others lack "
            "AM or PM, some lengths are 12 hours too long: write all times in one way."
            if strays
            else "No time is later than 12:59, so they were taken for a 12-hour clock with no AM or PM. "
            "Lengths are under 12 hours, and a start in the afternoon is 12 hours early."
        )
        self.plan.warnings.append(LoadWarning("uncertain_start", text, spelled(self.plan.fields["start"])))
        return not strays

    def _at_midnight(self, name: str, when: When, at_least: int = 1, strays: float = 0) -> bool:
        """Whether all its moments are, but for a share of `strays`."""
        if when.timed == "false":
            return True
        seen = [each for each in self.plan.fields[name][-1].moments if each]
        if sum(bool((each.seconds or 0) % 86400) for each in seen) > 5 * strays * len(seen):
            return False
        [(filled, timed)] = self.cells.stage.rows(
            "select count(moment), count(*) filter (moment <> date_trunc('day', moment)) "
            f"from ({self.cells.select({'moment': when.at})})"
        )
        return timed <= strays * filled and not 0 < filled < at_least

    def _local(self, name: str, when: When) -> dict[str, str]:
        """With a time zone set, a time that states its offset is moved into that zone."""
        at, offset = when.at, when.offset_s
        if self.zone:
            moved = f"timezone({literal(self.zone)}, timezone('UTC', {at} - to_seconds({offset})))"
            at = f"if({offset} is null or not {when.timed}, {at}, {moved})"
            offset = f"{offset} + epoch({at} - {when.at})"
        return {
            f"{name}_at": at,
            f"{name}_timed": when.timed,
            f"{name}_offset_s": offset,
            f"{name}_word": when.word,
        }

    def _in_zone(self, sum_of: str, local: str) -> str:
        if not self.zone:
            return sum_of.replace("{}", local, 1)
        zoned = sum_of.replace("{}", f"timezone({literal(self.zone)}, {local})", 1)
        return f"timezone({literal(self.zone)}, {zoned})"

    def _elapsed(self, start: str, end: str) -> str:
        on_the_wall = f"(epoch_us({end}) - epoch_us({start})) / 1e6"
        if not self.zone:
            return on_the_wall
        began, ended = (f"epoch(timezone({literal(self.zone)}, {local}))" for local in (start, end))
        hour_before = f"epoch(timezone({literal(self.zone)}, {start} - interval 1 hour))"
        # An hour that occurs twice is taken the second time, unless the end would then precede the start.
        twice = f"{ended} < {began} and {began} - {hour_before} > 3600"
        return f"if(start_timed, {ended} - {began} + if({twice}, 3600, 0), {on_the_wall})"

    def _duration(self, start: When, end: When) -> tuple[Amount, int]:
        """The stated duration, and the seconds in a bare number of it."""
        column = self.plan.fields.get("duration", [None])[0]
        if len(self.plan.fields.get("duration", [])) > 1:
            return self._sum_of_parts(self.plan.fields["duration"])
        stated = Amount()
        if column:
            stated = self.cells.amount(column, span=True, minutes_first=self._is_minutes_first(column))
        if "end" not in self.plan.fields and column is None:
            return stated, 1
        gap = f"epoch({end.at} - {start.at})"
        query = self.cells.select(
            {"gap": f"if({end.dated} or {gap} >= 0, {gap}, {gap} + 86400)", "number": stated.number}
        )
        pairs = self.cells.stage.rows(
            f"select gap, number from ({query}) where gap > {-_CENTURIES_S} limit 2000"
        )
        self.gaps = [gap for gap, _ in pairs]
        self._check_end(self.gaps, end)
        if column is None or not self.cells.stage.rows(f"select 1 from ({query}) where number <> 0 limit 1"):
            return stated, 1
        agreed = agreeing_unit(pairs) if end.timed != "false" else None
        # A few rows may agree by chance, so only many overrule the header.
        named = agreed if agreed and len(pairs) >= 5 else column.time_unit or agreed
        unit = self.plan.options.duration_unit or named or usual_unit(column.values)
        if unit is None:
            unexplained = f"select 1 from ({query}) where number is not null and gap is null limit 1"
            if self.plan.is_chosen("duration") or end.timed == "false" or self.cells.stage.rows(unexplained):
                bare = next((cell for cell in column.sample if read_number(cell) is not None), "")
                raise InputError(
                    f"the numbers in {quoted(column.name)} have no unit, and no end time shows one "
                    f"({quoted(bare)}). {_ASK_FOR_UNIT} --map duration= leaves the column out."
                )
            del self.plan.fields["duration"]
            self.plan.notes.append(f"{quoted(column.name)} was not used: it fits end minus start in no unit.")
            return Amount(), 1
        if unit == agreed != column.time_unit:
            self.plan.learned["duration_unit"] = unit
        self.plan.read_as["duration"] = _UNIT_NAMES[unit]
        return stated, SECONDS[unit]

    def _with_planned(self, stated_s: str, unit_s: int) -> tuple[str, str]:
        """SQL for a row's stated length, and for whether it is planned work."""
        column = planned_lengths(self.plan)
        if column is None:
            return stated_s, is_planned(self.cells)
        amount = self.cells.amount(column, span=True)
        unit_s = SECONDS[column.time_unit] if column.time_unit else unit_s
        seconds = f"coalesce({amount.seconds}, {amount.number} * {unit_s})"
        planned = f"coalesce({seconds} > 0 and coalesce({stated_s}, 0) = 0, false)"
        self.plan.read_as["planned"] = "planned: rows with only this length"
        return f"if({planned}, {seconds}, {stated_s})", planned

    def _usual_s(self) -> float | None:
        """The 90th percentile of the lengths."""
        lengths = sorted(gap for gap in self.gaps if gap > 0)
        if len(lengths) < 10 or self.is_old_layout:
            return None
        return lengths[(len(lengths) - 1) * 9 // 10]

    def _is_minutes_first(self, column: Column) -> bool:
        """Whether 6:30 is six and a half minutes. Under a header that says minutes, it may be either."""
        pairs = re.compile(r"\d+:\d\d").fullmatch
        if column.time_unit != "min" or column.share(pairs) < 0.5 or "end" in self.plan.fields:
            return False
        if not self.plan.options.duration_unit:
            raise InputError(
                f"{quoted(next(filter(pairs, column.values)))} in {quoted(column.name)} may be hours and "
                "minutes, or minutes and seconds. Pass --duration-unit h or --duration-unit min."
            )
        return self.plan.options.duration_unit == "min"

    def _sum_of_parts(self, columns: list[Column]) -> tuple[Amount, int]:
        seconds = [SECONDS[column.time_unit] for column in columns if column.time_unit]
        if len(seconds) < len(columns):
            raise InputError(
                f"{listed(column.name for column in columns)} add up to a duration only if each header names "
                "its unit. Rename them, or pass one column with --map duration=COLUMN."
            )
        amounts = [self.cells.amount(column) for column in columns]
        terms = ", ".join(
            f"{each.number} * {n // min(seconds)}" for each, n in zip(amounts, seconds, strict=True)
        )
        word = f"coalesce({', '.join(each.word for each in amounts)})"
        return Amount(number=f"if({word} is null, list_sum([{terms}]), null)", word=word), min(seconds)

    def _blank_is_open(self) -> str:
        """By the setting, or where the row's status says so."""
        if not self.plan.fields.keys() & {"end", "duration"}:
            return "false"
        tests = [
            f"{column.sql} = {literal(cell)}"
            for column in self.plan.columns
            if "status" in column.meanings and len(column.distinct) < 20 and self.rules.blank_end != "open"
            for cell in self.cells.distinct(column.sql, limit=100)
            if word_for(cell) == "open"
        ]
        if self.rules.blank_end == "open":
            # `NULL` and `-` are blanks too; `Unknown` and `brak danych` say something else.
            cells = [each.sql for name in ("end", "duration") for each in self.plan.fields.get(name, [])]
            tests.append(f"not regexp_matches(concat_ws(',', {', '.join(cells)}), '\\pL{{6}}|\\pL \\pL')")
        return f"({' or '.join(tests) or 'false'})"

    def _check_end(self, gaps: list[float], end: When) -> None:
        backwards = sum(gap < -86400 * (gap % 86400 == 0 or end.timed == "false") for gap in gaps)
        if backwards > max(0.8 * sum(map(bool, gaps)), 4) and not self.plan.is_chosen("end"):
            first, last = (spelled(self.plan.fields[name]) for name in ("start", "end"))
            raise MendableError(
                f"{quoted(last)} is mostly before {quoted(first)}, so they cannot be its end and start.",
                ReadOptions(map={"start": last, "end": first}),
                "Say which is which with --map start=COLUMN --map end=COLUMN.",
            )

    def _repair_h(self) -> str:
        if "repair_time" not in self.plan.fields:
            return "null::double"
        column = self.plan.fields["repair_time"][0]
        amount = self.cells.amount(column, span=True)
        unit = column.time_unit or self.plan.options.duration_unit
        if unit is None and column.numbers:
            if self.plan.is_chosen("repair_time") or not self.plan.fields.keys() & {"end", "duration"}:
                raise InputError(f"the numbers in {quoted(column.name)} have no unit. {_ASK_FOR_UNIT}")
            del self.plan.fields["repair_time"]
            self.plan.notes.append(f"{quoted(column.name)} was not used: it has no unit. {_ASK_FOR_UNIT}")
            return "null::double"
        hours = f"coalesce({amount.seconds}, {amount.number} * {SECONDS[unit] if unit else 'null'}) / 3600"
        self.bad_values.append(f"{amount.word} = 'bad' or {hours} < 0")
        return f"if({hours} >= 0, {hours}, null)"

    def _number(
        self, name: str, factors: dict[str, int] | None = None, *, count: bool = False, signed: bool = False
    ) -> str:
        """Several columns are added up. `factors` convert the units that a header may name."""
        terms = []
        for column in self.plan.fields.get(name, []):
            amount = (
                self.cells.amount(column) if name == "power_kw" else self.cells.scaled(column, count=count)
            )
            factor = next((each for unit, each in (factors or {}).items() if unit in column.units), 1)
            valid = "true" if signed else f"{amount.number} >= 0"
            self.bad_values.append(f"{amount.word} = 'bad' or not {valid}")
            terms.append(f"if({valid}, {amount.number} * {factor}, null)")
        return f"list_sum([{', '.join(terms)}])" if len(terms) > 1 else terms[0] if terms else "null::double"

    def _duplicate(self) -> str:
        """Whether another row has the same cells, but for a row counter."""
        compared = [column.sql for column in self.plan.columns if not _is_counter(column, self.plan)]
        digest, stage = f"hash({', '.join(compared)})", self.cells.stage
        for key in self.plan.fields.get("event_id", []):  # much quicker, where it settles the matter
            distinct = f"select count(distinct hash({key.sql})) from {self.plan.table.name}"
            if len(key.distinct) == len(key.sample) and stage.column(distinct) == [self.plan.table.rows]:
                return "false"
        name = stage.create("digest ubigint")
        [repeats] = stage.column(
            f"insert into {name} select {digest} from {self.plan.table.name} group by all having count(*) > 1"
        )
        return f"{digest} in (from {name})" if repeats else "false"

    def _alone(self) -> str:
        """Whether the start is all that a row of a wide table holds, as in a divider between months."""
        dates = self.plan.dated_by[0]
        others = [column for column in self.plan.columns if column is not dates]
        full = sum(len(column.sample) > len(dates.sample) / 2 for column in others)
        return f"coalesce({', '.join(column.sql for column in others)}) is null" if full >= 2 else "false"


def _is_counter(column: Column, plan: Plan) -> bool:
    is_field = any(column in columns for columns in plan.fields.values())
    return (
        not is_field and ("counter" in column.meanings or column.meanings <= {"id"}) and column.numbers > 0.5
    )
