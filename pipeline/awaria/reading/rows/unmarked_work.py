"""Signs that more rows of a log are planned work than are marked as such."""

from collections.abc import Iterator

from awaria.reading.options import ReadOptions
from awaria.reading.plans import Plan
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.traits import MOST_LABELS, TRAITS, is_prose
from awaria.reading.recognition.vocabulary import (
    header_meanings,
    is_missing,
    opens_with,
    planned_labels,
    says_planned,
    says_yes,
)
from awaria.reading.remarks import Hint, LoadWarning
from awaria.reading.rows.non_failures import FEW_LABELS, MANY_ROWS
from awaria.reading.rows.planned import planned_lengths
from awaria.reading.text import fold, listed, quoted, tidy, words

_RARE = 0.01  # of the rows; fewer change no finding
_SORTS = {"type", "class", "work", "event", "mode", "status", "affected"}


def unmarked_work(plan: Plan) -> Iterator[Hint | LoadWarning]:
    """Causes, remarks or types of order which hint that more rows are planned than are marked."""
    if plan.is_settled("planned") or plan.only or planned_lengths(plan):
        return
    marking = [column for column in plan.fields.get("planned", []) if column.values]
    causes = plan.fields.get("cause", [])
    for column in marking:
        if unclear := _unclear_marks(column, is_cause="cause" in column.meanings or column in causes):
            yield _unmarked(column, f"is {listed(unclear, 5)}. {_name_them(column)}")
    if not marking:
        yield from _planned_dividers(plan)
    for column in marking or plan.columns:
        is_cause = "cause" in column.meanings or column in causes
        is_list = is_cause or (
            column.meanings & _SORTS
            and len(column.distinct) <= MOST_LABELS
            and not _names_things(column)
            and "am" not in map(fold, column.distinct)  # then PM is the afternoon
        )
        if is_list and (is_cause or not marking):
            short = [cell for cell in column.distinct if len(cell) > 1 and not is_prose(cell)]
            labels = planned_labels(short, loosely=True)
            unmarked = [cell for cell in labels if not (marking and says_planned(cell, loosely=False))]
            # Beside no other upkeep, `Cleaning` follows a mess, and `Service` is a pipe.
            is_upkeep = marking or any(not opens_with("chore", cell) for cell in labels)
            if is_upkeep and sum(map(column.sample.count, unmarked)) > _RARE * len(column.cells):
                yield _unmarked(column, f"is {listed(unmarked, 5)}.")
                fix = ReadOptions(planned={column.name: list(map(tidy, labels))})
                yield Hint(fix, "If those rows are planned work")
                return
        has_remarks = not marking and (is_cause or "text" in column.meanings)
        if has_remarks and column.share(_is_remark_of_plans) * column.filled > MANY_ROWS:
            yield _unmarked(column, "speaks of planned work.")  # not quoted, as free text may hold names
            yield Hint(ReadOptions(map={"planned": column.name}), "If those rows are planned work")
            return
    # A few causes that say planned do not settle what a column of types of work leaves open.
    for column in plan.columns if marking in ([], causes) else []:
        if column not in marking and (unclear := _kinds_of_work(column)):
            yield _unmarked(column, f"is {listed(unclear, 5)}. {_name_them(column)}")
            return


def _planned_dividers(plan: Plan) -> Iterator[LoadWarning]:
    """A row that says only `Planned maintenance` heads the rows below it."""
    for row in zip(*(column.cells for column in plan.columns), strict=False):
        filled = [(column, cell) for column, cell in zip(plan.columns, row, strict=True) if cell.strip()]
        if len({cell for _, cell in filled}) == 1 and says_planned(filled[0][1], loosely=True):
            column, cell = filled[0]
            text = (
                f"The rows under {quoted(cell)} count as failures. Mark planned work in a column of its own."
            )
            yield LoadWarning("unmarked_planned", text, column.name)


def _unclear_marks(column: Column, *, is_cause: bool) -> list[str]:
    """Values that say neither planned nor unplanned. Most causes do not, and need not."""
    said = {cell: says_planned(cell, loosely=True) for cell in column.distinct if not is_missing(cell)}
    unclear = [cell for cell in said if said[cell] is None and says_yes(cell) is None]
    if (is_cause or "text" in column.meanings) and column.share(said.get) < 0.5:
        unclear = [c for c in unclear if any(len(w) > 4 and says_planned(w, loosely=True) for w in words(c))]
    return unclear if sum(map(column.sample.count, unclear)) > _RARE * len(column.cells) else []


def _name_them(column: Column) -> str:
    return f"Name any planned work, as in {ReadOptions(planned={column.name: ['A', 'B']}).as_arguments()}."


def _unmarked(column: Column, sign: str) -> LoadWarning:
    text = f"Rows count as failures also where {quoted(column.name)} {sign}"
    return LoadWarning("unmarked_planned", text, column.name)


def _is_remark_of_plans(cell: str) -> bool:
    return len(cell) < 80 and bool(says_planned(cell, loosely=False))


def _kinds_of_work(column: Column) -> list[str]:
    """Types of order, or two or three types of something that is no equipment, in words that say nothing."""
    is_of_work = column.meanings & {"order", "work"} and column.meanings & {"type", "mode", "class"}
    is_bare = all(
        word & {"planned", "unplanned", "type", "mode", "event", "text", "order", "work", "class", "filler"}
        for word in column.header_words
    )
    most = FEW_LABELS if is_of_work else 3 if column.meanings & {"type", "planned", "unplanned"} else 0
    if not is_bare or not 1 < len(column.distinct) <= most or _names_things(column):
        return []
    if not is_of_work and TRAITS["causes"](column) == 1:
        return []
    unclear = [
        cell
        for cell in column.distinct
        if not is_missing(cell) and says_planned(cell, loosely=True) is not False
        if not any("event" in word for word in header_meanings(cell))  # `Outage`, `Interruption`
    ]
    return unclear if sum(map(column.sample.count, unclear)) > MANY_ROWS * len(column.cells) else []


def _names_things(column: Column) -> bool:
    """Beside `Main`, `Service` is a pipe."""
    return TRAITS["kinds"](column) > 0.2
