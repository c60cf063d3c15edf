"""Which rows of a log are planned work: those that --planned names, and those whose column says so."""

from awaria.errors import InputError
from awaria.reading.options import ReadOptions
from awaria.reading.recognition.profile import Column, spelled
from awaria.reading.recognition.vocabulary import is_missing, planned_labels, says_planned, says_yes
from awaria.reading.remarks import LoadWarning
from awaria.reading.text import fold, listed, quoted
from awaria.reading.values.cell_sql import Expressions, is_among


def is_planned(cells: Expressions) -> str:
    """SQL."""
    plan = cells.plan
    found = [(column.sql, _named(cells, column, values)) for column, values in plan.planned]
    if "planned" in plan.fields:
        found.append((cells.text("planned"), _said(cells, plan.fields["planned"])))
    if found:
        shown = {fold(cell): cell for _, labels in found for cell in labels}.values()
        plan.read_as["planned"] = f"planned: {listed(shown, 5) or 'no row'}"
    return f"({' or '.join(is_among(sql, labels) for sql, labels in found) or 'false'})"


def _named(cells: Expressions, column: Column, values: list[str]) -> list[str]:
    plan = cells.plan
    labels = cells.matching("planned", column, values)
    if not labels and plan.given.planned and plan.planner.is_alone:
        raise InputError(
            f"{ReadOptions(planned={column.name: values}).as_arguments()} matches no row. "
            f"{quoted(column.name)} holds {listed(sorted(column.distinct), 20)}. Name some of these."
        )
    return labels


def _said(cells: Expressions, columns: list[Column]) -> list[str]:
    """Among causes, `Maintenance` may be a repair; it is planned only if the user names that column."""
    plan, column, name = cells.plan, columns[0], spelled(columns)
    labels = sorted(cell for cell in cells.distinct(cells.text("planned")) if not is_missing(cell))
    is_cause = "cause" in column.meanings or column in plan.fields.get("cause", [])
    answers = {} if is_cause else {cell: yes for cell in labels if (yes := says_yes(cell)) is not None}
    negated = bool(column.meanings & {"unplanned", "event"}) and "planned" not in column.meanings
    planned = planned_labels([cell for cell in labels if cell not in answers], loosely=not is_cause)
    planned += [cell for cell, yes in answers.items() if yes != negated]
    if not plan.is_chosen("planned"):
        return planned
    if is_cause and (more := [cell for cell in planned_labels(labels, loosely=True) if cell not in planned]):
        plan.learned["planned"] = {**plan.options.planned, name: more}  # for the next export too
        planned += more
    if labels and not planned and not answers:
        problem = f"nothing in {quoted(name)} says planned ({listed(labels)})."
        advice = f"Name the planned values, as in {ReadOptions(planned={name: ['A', 'B']}).as_arguments()}."
        if not is_cause and all(says_planned(cell, loosely=True) is None for cell in labels):
            raise InputError(f"{problem} {advice}")
        plan.warnings.append(LoadWarning("unmatched_option", f"N{problem[1:]} {advice}", name))
    return planned
