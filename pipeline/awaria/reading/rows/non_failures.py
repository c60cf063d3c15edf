"""Signs that not every row of a log is a failure."""

from collections.abc import Iterator

from awaria.errors import InputError
from awaria.reading.recognition.choice import Fields
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import header_meanings, says_planned, says_yes
from awaria.reading.text import listed, quoted, tidy, words

_FEW = 24  # labels, in a column that sorts rows into kinds


def weigh_doubts(columns: list[Column], fields: Fields, *, is_vouched_for: bool) -> list[str]:
    """Notes on a log with no --only. A clear sign refuses it, unless the user has said that it is a log."""
    sorting = [each for each in columns if len(each.distinct) <= _FEW and [each] != fields.get("planned")]
    for sign in _ups_and_downs(sorting, fields):
        raise InputError(sign)
    if not is_vouched_for and _is_side_by_side(columns, fields):
        raise InputError(
            "has tables side by side, of which only one would be read. Put each under the other, or on "
            "a sheet of its own."
        )
    clear = [*_working_states(sorting), *_failure_flags(sorting), *_counts(columns, fields)]
    if clear and not is_vouched_for:
        raise InputError(f"{clear[0]} To load every row as an outage, pass --kind outages.")
    planning = [*_remarks_on_plans(columns, fields), *_unmarked_work(sorting, fields)]
    if "planned" not in fields:
        planning.append("Every row counts as a failure, as no column marks planned work.")
    return [*clear[:1], *_cancellations(sorting), *planning[:1]]


def _is_side_by_side(columns: list[Column], fields: Fields) -> bool:
    """A second `Date` may be the end, but a second `Site` or `Duration` beside it is another table's."""
    places = {column.name: place for place, column in enumerate(columns) if column.values}
    second = places.get(f"{fields['start'][0].name} (2)", 0)
    others = (
        fields[name][0].name
        for name in ("site", "asset_id", "device_class", "duration", "end")
        if name in fields
    )
    return any(f"{name} (2)" in places and places.get(name, second) < second for name in others)


def _ups_and_downs(columns: list[Column], fields: Fields) -> Iterator[str]:
    for column in columns if not fields.keys() & {"end", "duration"} else []:
        if min(column.share_saying("down"), column.share_saying("up")) > 0.3:
            yield (
                f"{quoted(column.name)} shows a row for going down and another for coming up, which would "
                f"count each outage twice. Pass {_only(column, column.saying('down'))}."
            )


def _working_states(columns: list[Column]) -> Iterator[str]:
    """A dispatch or SCADA log has rows for running and for warnings too."""
    for column in columns:
        down, working = column.saying("down"), column.saying("working")
        if down and working and column.meanings & {"status", "type", "class"}:
            yield (
                f"{quoted(column.name)} shows rows that are no outages ({listed(working, 3)}). "
                f"Pass {_only(column, down)}."
            )


def _failure_flags(columns: list[Column]) -> Iterator[str]:
    """A column such as `Failure (Y/N)` that says both yes and no."""
    for column in columns:
        said = [header_meanings(word) for word in words(column.name) if says_yes(word) is None]
        is_bare = all(each[0] & {"event", "filler"} for each in said if each)
        if "event" in column.meanings and is_bare and set(map(says_yes, column.distinct)) == {True, False}:
            yield (
                f"{quoted(column.name)} says that only some rows are failures. "
                f"Pass {_only(column, list(filter(says_yes, column.distinct)))}, "
                f'or --map planned="{column.name}" if the others are planned work.'
            )


def _counts(columns: list[Column], fields: Fields) -> Iterator[str]:
    """A table of totals by day, or of snapshots, has dates too."""
    if "end" in fields or ("duration" in fields and fields["start"][0].is_timed):
        return
    for column in columns:
        is_count = "events" in column.meanings or column.meanings >= {"event", "quantity"}
        is_bare = all(word & {"event", "quantity", "id", "total", "filler"} for word in column.header_words)
        if is_count and is_bare and column.share(str.isdecimal) == 1 and set(column.values) != {"1"}:
            yield f"{quoted(column.name)} seems to count outages, but a log has one row for each."


def _cancellations(columns: list[Column]) -> Iterator[str]:
    for column in columns:
        if "status" in column.meanings and (cancelled := column.saying("cancelled")):
            others = [cell for cell in column.distinct if cell not in cancelled]
            yield (
                f"Rows whose {quoted(column.name)} is {listed(cancelled)} count too. "
                f"{_only(column, others)} leaves them out."
            )


def _remarks_on_plans(columns: list[Column], fields: Fields) -> Iterator[str]:
    for column in columns if "planned" not in fields else []:
        remarks = column.distinct[:200] if "text" in column.meanings else []
        if hints := [cell for cell in remarks if says_planned(cell, loosely=False)]:
            yield (
                f"Every row counts as a failure, also where {quoted(column.name)} is {listed(hints, 2)}. "
                f'--map planned="{column.name}" takes such rows for planned work.'
            )


def _unmarked_work(columns: list[Column], fields: Fields) -> Iterator[str]:
    """No row is planned, and yet the causes or the types of order hint that some are."""
    for column in columns if "planned" not in fields else []:
        hints = []
        if column in fields.get("cause", []):
            hints = [cell for cell in column.distinct if len(cell) > 2 and says_planned(cell, loosely=True)]
        if hints := hints or (column.distinct if _may_sort_work(column) else []):
            yield (
                f"Every row counts as a failure, also where {quoted(column.name)} is {listed(hints, 5)}. "
                f"If some are planned work, keep the others with {_only(column, ['VALUE', 'VALUE'])}."
            )


def _may_sort_work(column: Column) -> bool:
    """Types of order, or two or three types of something that is no equipment, in words that say nothing."""
    if not column.meanings & {"type", "mode"} or column.meanings & {"asset", "thing", "make", "cause", "id"}:
        return False
    most = _FEW if column.meanings & {"order", "work"} else 3
    if not 1 < len(column.distinct) <= most:
        return False
    names_things = any(
        word & {"asset", "thing"} for cell in column.distinct for word in header_meanings(cell)
    )
    return not names_things and all(says_planned(cell, loosely=True) is not False for cell in column.distinct)


def _only(column: Column, cells: list[str]) -> str:
    return f'--only "{column.name}={",".join(tidy(cell[:60]) for cell in cells)}"'
