"""An asset or site register's table as a query of typed records."""

from awaria.errors import InputError
from awaria.reading.options import Rules
from awaria.reading.plans import Plan
from awaria.reading.recognition.profile import Column
from awaria.reading.recognition.vocabulary import is_missing, unit_meanings
from awaria.reading.rows.total_rows import is_total
from awaria.reading.staging import literal
from awaria.reading.text import fold, quoted, words
from awaria.reading.values.cell_sql import Amount, Expressions
from awaria.reading.values.datetime_sql import Moments, When
from awaria.reading.values.duty import duty

# For each unit: what it is stored as, and by which factor.
_UNITS = {
    "km": ("km", 1.0),
    "metre": ("km", 0.001),
    "mile": ("km", 1.609344),
    "foot": ("km", 0.0003048),
    "bay": ("bay", 1.0),
    "unit": ("unit", 1.0),
}


def asset_rows(plan: Plan, rules: Rules) -> str:
    cells = Expressions(plan)
    moments = Moments(cells, rules.date_order)
    dates = {name: moments.rough_date(name) for name in ("in_service", "retired")}
    quantity, unit, unreadable = _quantity(cells)
    asset, device_class = cells.identifier("asset_id"), cells.text("device_class")
    named = cells.translated(device_class, "boolean", lambda cell: not is_missing(cell))
    stored_as, factor = (
        "case "
        + " ".join(f"when {unit} = '{name}' then {literal(each[place])}" for name, each in _UNITS.items())
        + " end"
        for place in (0, 1)
    )
    faults = {
        "no_name": f"{asset} is null and {named} is not true",
        "bad_quantity": f"{unreadable} or {quantity} < 0",
        "bad_unit": f"{stored_as} is null",
        "bad_value": _unreadable(*dates.values()),
        "repeat": _repeats_asset(
            cells, [asset, cells.text("site"), device_class, *(each.at for each in dates.values())]
        ),
    }
    items = {
        "site": cells.text("site"),
        "device_class": device_class,
        "asset_id": asset,
        "quantity": f"{quantity} * ({factor})::double",
        "unit": stored_as,
        **{name: when.at for name, when in dates.items()},
        "duty": duty(cells),
        **cells.other(rules.keep_other_columns),
        "verdict": _verdict(cells, faults),
    }
    # A row without a quantity is one unit, unless others of its class are lengths.
    return f"""
        select * replace (
            coalesce(quantity, 1) as quantity,
            if(quantity is null and unit = 'km', 'unit', unit) as unit,
            coalesce(verdict, if(quantity is null and (
                (asset_id is null and {literal("quantity" in plan.fields)})
                or (unit = 'km' and {literal("unit" in plan.fields)})
                or bool_or(unit = 'km' and quantity is not null) over (partition by device_class)
            ), 'bad_quantity', null)) as verdict
        )
        from ({cells.select(items)})
    """


def _repeats_asset(cells: Expressions, keys: list[str]) -> str:
    """One machine listed twice is one machine. With a quantity, one id may have several stretches."""
    ids = cells.plan.fields.get("asset_id", [])
    # Under a header such as `Equipment`, a name that repeats may be a model, and each row another unit.
    if not ids or "id" not in ids[0].meanings or "quantity" in cells.plan.fields:
        return "false"
    among = ", ".join([*keys, cells.plan.table.is_odd, f"({cells.wanted})"])
    return f"{keys[0]} is not null and row_number() over (partition by {among} order by position) > 1"


def site_rows(plan: Plan, rules: Rules) -> str:
    cells = Expressions(plan)
    moments = Moments(cells, rules.date_order)
    dates = {name: moments.rough_date(name) for name in ("observed_from", "observed_to")}
    numbers = {
        name: cells.scaled(plan.fields[name][0], count=name == "customers_served")
        if name in plan.fields
        else Amount()
        for name in ("customers_served", "cost_per_kwh")
    }
    cost = plan.fields.get("cost_per_kwh", [])
    per_kwh = 1000 if cost and "mwh" in words(cost[0].name) else 1
    negative = " or ".join(f"{amount.number} < 0" for amount in numbers.values())
    backwards = f"{dates['observed_to'].at} < {dates['observed_from'].at}"
    faults = {
        "no_name": f"{cells.translated(cells.text('site'), 'boolean', is_missing)} is not false",
        "bad_value": f"{_unreadable(*dates.values(), *numbers.values())} or {negative} or {backwards}",
        "earlier_year": _is_of_earlier_year(cells),
    }
    return cells.select(
        {
            "site": cells.text("site"),
            "customers_served": numbers["customers_served"].number,
            "cost_per_kwh": f"{numbers['cost_per_kwh'].number} / {per_kwh}",
            **{name: when.at for name, when in dates.items()},
            **cells.other(rules.keep_other_columns),
            "verdict": _verdict(cells, faults),
        }
    )


def _is_of_earlier_year(cells: Expressions) -> str:
    """A site has one number of customers. Of a row for each year, the latest year's is taken."""
    plan = cells.plan
    unused = [each for each in plan.columns if [each] not in plan.fields.values()]
    years = [each for each in unused if "year" in each.meanings and each.numbers > 0.9]
    site = plan.fields["site"][0]
    if not years or len(site.distinct) == len(site.sample):
        return "false"
    plan.notes.append(f"Each site's row with the latest {quoted(years[0].name)} is used, for all years.")
    year = f"try_cast({years[0].sql} as double)"
    return f"{year} < max({year}) over (partition by {cells.text('site')})"


def _unreadable(*values: When | Amount) -> str:
    return f"'bad' in ({', '.join(value.word for value in values)})"


def _verdict(cells: Expressions, faults: dict[str, str]) -> str:
    """Unlike in a log, a total or a repeated header here has all that a row needs; so they are looked for."""
    plan = cells.plan
    naming = [column for name in ("site", "device_class", "asset_id") for column in plan.fields.get(name, [])]
    asides = ["false"]
    for column in dict.fromkeys([plan.columns[0], *naming]):
        labels = [
            cell for cell in cells.distinct(column.sql) if fold(cell) == fold(column.name) or is_total(cell)
        ]
        asides += [f"{column.sql} = {literal(cell)}" for cell in labels]
    filled = " + ".join(f"({column.sql} is not null)::integer" for column in plan.columns)
    fullest = max(len(column.sample) for column in plan.columns)
    if sum(len(column.sample) > fullest / 2 for column in plan.columns) >= 3 and plan.kind == "assets":
        asides.append(f"{filled} = 1")
    tests = {
        "odd": plan.table.is_odd,
        "unwanted": f"not ({cells.wanted})",
        "aside": " or ".join(asides),
        **faults,
    }
    return "case " + " ".join(f"when {test} then '{code}'" for code, test in tests.items()) + " end"


def _quantity(cells: Expressions) -> tuple[str, str, str]:
    """SQL for the quantity, its unit, and whether it is unreadable. Of two columns, the first filled."""
    plan = cells.plan
    stated = cells.translated(cells.text("unit"), "varchar", _unit_in)
    quantity, unit, unreadable = "null::double", f"coalesce({stated}, 'unit')", ["false"]
    for place, column in enumerate(reversed(plan.fields.get("quantity", []))):
        default = _header_unit(column, plan)
        amount = cells.amount(column, count=default in ("unit", "bay") and "unit" not in plan.fields)
        own = f"coalesce({stated}, {literal(default)})"
        if place:
            quantity = f"coalesce(nullif({amount.number}, 0), {quantity})"
            unit = f"if({amount.number} <> 0, {literal(default) if default else own}, {unit})"
        else:
            quantity, unit = amount.number, own
        unreadable.append(f"{amount.word} is not null")
    return quantity, unit, " or ".join(unreadable)


def _header_unit(column: Column, plan: Plan) -> str | None:
    unit = next((name for name in _UNITS if f"unit_{name}" in column.units), None)
    if "unit" in plan.fields:
        return unit or (None if "length" in column.meanings else "unit")
    if unit is None and "length" in column.meanings:
        raise InputError(
            f"the lengths in {quoted(column.name)} have no unit. Pass --set unit=km, m, mi or ft."
        )
    if unit and _UNITS[unit][1] != 1:
        plan.notes.append(
            f"{quoted(column.name)} is in the unit {unit}, and is stored in km; "
            "--set unit=... overrides that."
        )
    return unit or "unit"


def _unit_in(cell: str) -> str | None:
    if is_missing(cell):
        return None
    return next((name for name in _UNITS if name in unit_meanings(fold(cell))), "unknown")
