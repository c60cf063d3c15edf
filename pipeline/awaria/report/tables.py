"""Building a report's tables from rows of results."""

from collections.abc import Sequence
from typing import Any, Literal

from awaria.report.facts import Row
from awaria.report.model import PRINTED_ROWS, SHOWN_ROWS, Cell, Table
from awaria.report.wording import UNKNOWN, Wording, is_known

_TONES: dict[Any, Literal["bad", "good"]] = {
    **dict.fromkeys(("worse", "more", "rose", "alert"), "bad"),
    **dict.fromkeys(("better", "fewer", "fell"), "good"),
}
_TEXT = ("", "name", "term", "list", "day", "reason")
_LONGEST_CELL = 240


def table(
    say: Wording,
    key: str,
    rows: Sequence[Row],
    columns: str,
    *,
    printed: int = PRINTED_ROWS,
    own_site: str | None = None,
    total: int | None = None,
    **values: Any,
) -> list[Table]:
    """The table titled `key`, or nothing if there are no rows. Columns with nothing in them are left out.

    `columns` is like "site:name ratio:est failures=count:int": a field, then perhaps the name of its
    heading under [columns], then its format. The note is the phrase `key`_note, if there is one.
    `total` is how many rows there are, if only the first are given.
    """
    wanted = [column.partition(":")[::2] for column in columns.split()]
    fields = [(name.partition("=")[0], name.rpartition("=")[2], spec) for name, spec in wanted]
    fields = [field for field in fields if any(is_known(row.get(field[0])) for row in rows)]
    if not fields:
        return []
    section, name = key.split(".")
    total = total or len(rows)
    return [
        Table(
            title=say(key, **values),
            columns=[say(f"columns.{heading}", **values) for _, heading, _ in fields],
            numeric=[spec not in _TEXT for _, _, spec in fields],
            rows=[
                [_cell(say, row, field, spec, own_site) for field, _, spec in fields]
                for row in rows[:SHOWN_ROWS]
            ],
            note=say(f"{key}_note", **values) if f"{name}_note" in say.catalogue[section] else "",
            printed=printed,
            rest_on_paper=say("frame.rest", shown=printed, n=total) if total > printed else "",
            rest_on_screen=say("frame.rest", shown=SHOWN_ROWS, n=total) if total > SHOWN_ROWS else "",
        )
    ]


def _cell(say: Wording, row: Row, field: str, spec: str, own_site: str | None) -> Cell:
    value: Any = row.get(field)
    if not is_known(value):
        return Cell(UNKNOWN)
    low, high = row.get(f"{field}_low"), row.get(f"{field}_high")
    if spec == "saving" and is_known(low):
        # Its limits may be negative, where a dash between them would mislead.
        return Cell(say.show(row, field, "est"), float(value), f"({say.show(row, field, 'limits')})")
    if spec in ("est", "saving"):
        shown = say.estimate(value, low, high)
    elif spec == "range":
        shown = say.as_int(value), say.as_int(low or 0), say.as_int(high or 0)
    elif spec == "ahead":
        low, high = row[f"{field}_from"], row[f"{field}_to"]
        shown = (
            say.as_num(value, 2 + (value < 10 or value >= 100)),
            say.as_int(low or 0),
            say.as_int(high or 0),
        )
    else:
        text = say.show(row, field, spec)
        text = text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
        if spec not in _TEXT:
            return Cell(text, float(value))
        if field == "site" and value == own_site:
            return Cell(text, tone="own")
        return Cell(text, tone=_TONES.get(value, "") if spec == "term" else "")
    has_limits = is_known(low) and is_known(high) and low != high
    return Cell(shown[0], float(value), f"({shown[1]}–{shown[2]})" if has_limits else "")
