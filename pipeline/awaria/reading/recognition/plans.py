"""The plan for one table: the options given, then its saved layout, then recognition."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from awaria.errors import InputError
from awaria.reading.files.tables import Table
from awaria.reading.layouts import Layout
from awaria.reading.options import FIELDS, ReadOptions
from awaria.reading.recognition.choice import Fields, recognise, recognise_kind
from awaria.reading.recognition.derived_columns import columns_of, sheet_column
from awaria.reading.recognition.profile import Column, find_columns
from awaria.reading.recognition.timing import with_clock
from awaria.reading.rows.hints import passed_over
from awaria.reading.rows.non_failures import weigh_doubts
from awaria.reading.text import listed, quoted

_REQUIRED = {"outages": ("start",), "assets": ("asset_id", "device_class"), "sites": ("site",)}
_ONE_COLUMN = {"repair_time", "cost_per_kwh", "x", "y", "duty"}


@dataclass
class Plan:
    table: Table
    columns: list[Column]
    kind: str
    fields: Fields
    only: list[tuple[Column, list[str]]]
    given: ReadOptions
    options: ReadOptions  # the given ones that fit this table, over the saved ones
    is_saved: bool
    used: set[str]  # the given options that fit, as `option_names` spells them
    notes: list[str] = field(default_factory=list)
    learned: dict[str, str] = field(default_factory=dict)  # the options that the values showed

    def layout(self) -> Layout:
        found = {name: "+".join(column.name for column in columns) for name, columns in self.fields.items()}
        mapped = {
            name: text for name, text in {**self.options.map, **found}.items() if name not in self.options.set
        }
        options = replace(self.options, kind=self.kind, map=mapped, **self.learned)  # type: ignore[arg-type]
        return Layout(list(self.table.header.names[: self.table.header.named]), options)

    def is_chosen(self, name: str) -> bool:
        """Whether the user named the field's column on this run."""
        return name in self.given.map and name in self.options.map


def option_names(options: ReadOptions) -> dict[str, str]:
    """Each --map, --set and --only, with the column that it needs."""
    return {
        **{f"--map {name}={column}": column for name, column in options.map.items()},
        **{f"--set {name}": "" for name in options.set},
        **{f"--only {column}": column for column in options.only},
    }


def misfit(option: str, column: str, plan: Plan) -> str:
    """Why an option does not fit the table."""
    names = plan.table.header.names
    if column and not find_columns(plan.columns, plan.table, column):
        close = get_close_matches(column, names, 1)
        hint = f"Did you mean {quoted(close[0])}?" if close else f"Its columns are {listed(names, 40)}."
        return f"has no column {quoted(column)} for {option.partition('=')[0]}. {hint}"
    return f"was taken for {plan.kind}, which have no use for {option}. Drop that option, or pass --kind."


def make_plan(table: Table, given: ReadOptions, saved: Layout | None) -> Plan:
    own_columns = columns_of(table)
    columns = own_columns + sheet_column(table)

    def fits(wanted: str) -> bool:
        return not wanted or bool(find_columns(columns, table, wanted))

    fitting = {name: wanted for name, wanted in given.map.items() if fits(wanted)}
    kind = given.kind or _kind_named(fitting) or (saved and saved.options.kind) or recognise_kind(columns)
    own = replace(
        given,
        map={name: wanted for name, wanted in fitting.items() if name in FIELDS[kind]},
        set={name: value for name, value in given.set.items() if name in FIELDS[kind]},
        only={name: values for name, values in given.only.items() if name and fits(name)},
    )
    if saved and saved.options.kind not in (None, kind):
        saved = None
    options = _over(own, saved, kind, table, columns) if saved else own
    for wanted in filter(lambda each: not fits(each), [*options.map.values(), *options.only]):
        raise InputError(
            f"has no column {quoted(wanted)}, which layouts/{table.header.key}.toml names. Correct that file."
        )
    fields = {name: find_columns(columns, table, wanted) for name, wanted in options.map.items()}
    for name in _ONE_COLUMN & {name for name, found in fields.items() if len(found) > 1}:
        raise InputError(f"{name} cannot be joined from several columns. Pass --map {name}=COLUMN.")
    fields |= {name: [Column.constant(name, value)] for name, value in options.set.items()}
    only = [
        (find_columns(columns, table, name)[0], list(values))
        for name, values in options.only.items()
        if values
    ]
    fields = recognise(kind, columns, fields)
    notes = list(passed_over(columns, fields, options.map)) if kind == "outages" else []
    return Plan(
        table, own_columns, kind, fields, only, given, options, bool(saved), set(option_names(own)), notes
    )


def check_required(plan: Plan) -> None:
    needed = _REQUIRED[plan.kind]
    if plan.fields.keys() & set(needed):
        if plan.kind == "outages" and not plan.only:
            is_vouched_for = bool(plan.given.kind) or plan.is_chosen("start") or plan.is_saved
            plan.notes += weigh_doubts(plan.columns, plan.fields, is_vouched_for=is_vouched_for)
        return
    names = listed(plan.table.header.names, 20)
    if plan.kind != "outages":
        options = " or ".join(f"--map {name}=COLUMN" for name in needed)
        raise InputError(f"no column names the {plan.kind} (it has {names}). Pass {options}.")
    if dated := [column for column in plan.columns if column.dates > 0.5 > column.numbers]:
        example = "+".join(column.name for column in with_clock(dated[0], plan.columns))
        raise InputError(
            f"no header says that it is the start of an outage, though there are dates in "
            f"{listed(column.name for column in dated)}. "
            f'Pass, say, --map start="{example}", or --kind assets or --kind sites if it is a register.'
        )
    raise InputError(
        f"no column holds the dates on which outages start (it has {names}). "
        "Pass --map start=COLUMN, or --kind assets or --kind sites if it is a register."
    )


def _kind_named(mapped: Mapping[str, str]) -> str | None:
    """The kind, if a mapped field belongs to one kind alone."""
    kinds = ([kind for kind in FIELDS if name in FIELDS[kind]] for name, wanted in mapped.items() if wanted)
    return next((each[0] for each in kinds if len(each) == 1), None)


def _over(own: ReadOptions, saved: Layout, kind: str, table: Table, columns: list[Column]) -> ReadOptions:
    """The saved options, with the given ones in their place."""
    named = {*own.map, *own.set}
    for name in set(saved.set_per_file) - named:
        raise InputError(
            f"earlier files with this header were each given their own {name}. Pass --set {name}=VALUE."
        )
    taken = {column for wanted in own.map.values() for column in find_columns(columns, table, wanted)}
    kept = {
        name: wanted
        for name, wanted in saved.options.map.items()
        if name in FIELDS[kind] and name not in named
        # A column that is now given to another field is no longer the old one's.
        if name in ("start", "end", "planned") or not taken.intersection(find_columns(columns, table, wanted))
    }
    kept_values = {name: value for name, value in saved.options.set.items() if name not in named}
    merged = (
        saved.options.given()
        | own.given()
        | {"map": kept | dict(own.map), "set": kept_values | dict(own.set)}
    )
    if "duration" in own.map and own.map["duration"] != saved.options.map.get("duration"):
        merged["duration_unit"] = own.duration_unit
    return ReadOptions(**merged)  # type: ignore[arg-type]
