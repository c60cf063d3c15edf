"""The lines that say how a table was read: where it stands, and each field's column with some values."""

from collections import Counter
from collections.abc import Iterator

from awaria.names import NO_CLASS, NO_SITE
from awaria.reading.options import FIELDS, ReadOptions
from awaria.reading.plans import Plan
from awaria.reading.recognition.profile import Column, spelled
from awaria.reading.recognition.timing import TIMING
from awaria.reading.recognition.vocabulary import is_missing
from awaria.reading.text import listed, quoted

_KIND_NAMES = {"outages": "An outage log", "assets": "An asset register", "sites": "A site register"}
_VALUES_WIDTH = 44

Row = tuple[str, str, str, str]


def summary(plans: list[Plan]) -> Iterator[str]:
    """For the second table of a kind, only the fields that differ from the first's."""
    shown: set[tuple[str, str, str]] = set()
    for plan in plans:
        table = plan.table
        sheets = f", sheet{'s' * (len(table.sheets) > 1)} {listed(table.sheets, 3)}" if table.sheets else ""
        saved = f"; layout from layouts/{table.header.key}.toml" if plan.is_saved else ""
        yield f"{_KIND_NAMES[plan.kind]}: {table.form}{sheets}, header on row {table.header_row}{saved}."
        yield from plan.notes
        yield from _besides(plan)
        rows = [row for row in _rows(plan) if (plan.kind, *row[:2]) not in shown]
        is_first = all(kind != plan.kind for kind, *_ in shown)
        shown |= {(plan.kind, row[0], row[1]) for row in rows}
        width = max([6, *(len(row[1]) for row in rows)])
        for name, column, filled, values in [("field", "column", "filled", "values")] * is_first + rows:
            sign = " " if name == "field" else "="
            yield f"{name:>16} {sign} {column:<{width}}  {filled:>6}  {values}".rstrip()


def _rows(plan: Plan) -> Iterator[Row]:
    absent = _without(plan)
    for name in FIELDS[plan.kind]:
        columns = plan.fields.get(name, [])
        if name == "planned":
            columns = list(dict.fromkeys([*columns, *(column for column, _ in plan.planned)]))
        if name in plan.options.set:
            yield name, quoted(plan.options.set[name]), "", "on every row"
        elif columns:
            close = [
                spelled(each.columns) for each in plan.choice.rivals if each.field == name and each.is_close
            ]
            remarks = [plan.read_as.get(name), close and f"? close call with {listed(close, 2)}"]
            said = "".join(f"  [{remark}]" for remark in remarks if remark)
            names = "+".join(quoted(column.name) for column in columns)
            yield name, names, _percent(columns[0].filled), _examples(columns, name) + said
        elif name in absent:
            yield name, "none", "", absent[name]


def _without(plan: Plan) -> dict[str, str]:
    """What follows where a field has no column."""
    is_log = plan.kind == "outages"
    unless = ", unless a register names the asset" * (is_log and "asset_id" in plan.fields)
    return {
        "start": "The end minus the duration.",
        **(
            {} if "duration" in plan.fields else {"end": "No end or duration column: outages have no length."}
        ),
        "site": f"Rows go under {NO_SITE}{unless}.",
        "device_class": f"Rows go under {NO_CLASS}{unless}.",
        "planned": "Every row counts as a failure.",
    }


def _percent(share: float) -> str:
    """Only all is 100%, and only none 0%."""
    return f"{share if share in (0, 1) else min(max(share, 0.01), 0.99):.0%}"


def _examples(columns: list[Column], name: str) -> str:
    """The commonest labels, or the first moments."""
    rows = zip(*(column.cells for column in columns), strict=False)
    shown = (
        " ".join(cell.removesuffix(" 00:00:00") for cell in row) for row in rows if not is_missing(row[0])
    )
    counts = Counter(shown)
    texts: list[str] = []
    for cell in list(counts)[:3] if name in TIMING else [cell for cell, _ in counts.most_common(3)]:
        text = quoted(cell if len(cell) <= 32 else cell[:29] + "...")
        texts += [text] if len(", ".join([*texts, text])) <= _VALUES_WIDTH else []
    return ", ".join(texts)


def _besides(plan: Plan) -> Iterator[str]:
    """What the options changed in the fields that they do not name."""
    named = {*plan.given.map, *plan.given.set}
    if not plan.used or (plan.planner.saved and plan.planner.saved.set_per_file):
        return
    unaided = plan.planner.plan(ReadOptions(kind=plan.kind)).fields
    changes = [
        f"{name} is {'now ' + quoted(now) if now else 'none'}" + f", not {quoted(before)}" * bool(before)
        for name in FIELDS[plan.kind]
        for now, before in [(spelled(plan.fields.get(name, [])), spelled(unaided.get(name, [])))]
        if name not in named and now != before
    ]
    if changes:
        yield f"The options changed other fields too: {'; '.join(changes)}."
