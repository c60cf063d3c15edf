"""From the tables of a system file to a checked description."""

from decimal import Decimal
from typing import Any

from awaria.errors import InputError
from awaria.systems.description import YEAR_H, Block, Cost, Element, Layout, Life, System, Transfer, Variant
from awaria.systems.fields import LARGEST, Fields, suggestion
from awaria.systems.networks import SINK, SOURCE, distances

MOST_NAMES = 2000  # of elements, of blocks, and of the members of one block
MOST_VARIANTS = 20

_SOURCE_KEYS = {
    "reference": ("reference",),
    "measured": ("site", "device_class"),
    "protection": ("faults_of", "protection_failure"),
    "typed": ("q", "p", "rate_per_year"),
}
_BLOCK_KEYS = {
    "series": (),
    "parallel": (),
    "at_least": ("of",),
    "network": (),
    "dual_feed": ("transfer_failure", "switching_h", "planned_h", "overlap_h", "dependence", "together"),
}


def parse_system(document: dict[str, Any], default_title: str) -> System:
    file = Fields("", document)
    file.allow("title", "top", "elements", "blocks", "cost", "variants")
    file.require("top", 'top = "NAME", above [elements], names the block to evaluate')
    layout = _layout(file, Layout("", {}, {}))
    variants = file.inner("variants")
    _limit(variants, len(variants.table), "variants", MOST_VARIANTS)
    return System(
        title=file.text("title") or default_title,
        layout=layout,
        cost=_cost(file.inner("cost")) if "cost" in file else None,
        variants={name: _variant(variants.inner(name), layout) for name in variants.table},
    )


def _limit(fields: Fields, count: int, what: str, most: int = MOST_NAMES) -> None:
    if count > most:
        fields.refuse(f"has {count} {what}, and the limit is {most}. Split the system into several files.")


def _cost(fields: Fields) -> Cost:
    fields.allow("cost_per_kwh", "power_kw", "working_h_per_year", "currency")
    fields.require("cost_per_kwh", "the cost of one kWh not delivered")
    fields.require("power_kw", "the mean power drawn")
    return Cost(
        fields.number("cost_per_kwh"),
        fields.number("power_kw"),
        fields.number("working_h_per_year", YEAR_H, high=YEAR_H + 24),
        fields.text("currency"),
    )


def _variant(fields: Fields, base: Layout) -> Variant:
    fields.allow("top", "elements", "blocks", "yearly_cost")
    return Variant(_layout(fields, base), fields.number("yearly_cost", low=-LARGEST))


def _layout(fields: Fields, base: Layout) -> Layout:
    """The base, with the elements and blocks in `fields` added or put in place of their namesakes."""
    new_elements, new_blocks = fields.inner("elements"), fields.inner("blocks")
    elements = {name: element for name, element in base.elements.items() if name not in new_blocks}
    blocks = {name: block for name, block in base.blocks.items() if name not in new_elements}
    _limit(new_elements, len({*elements, *new_elements.table}), "elements")
    _limit(new_blocks, len({*blocks, *new_blocks.table}), "blocks")
    elements |= {name: _element(new_elements.inner(name)) for name in new_elements.table}
    blocks |= {name: _block(new_blocks.inner(name)) for name in new_blocks.table}
    top = fields.text("top")
    layout = Layout(base.top if top is None else top, elements, blocks)
    _check_names(layout, f"{fields.place}.top".lstrip("."))
    return layout


def _check_names(layout: Layout, top_place: str) -> None:
    known = {**layout.elements, **layout.blocks}
    uses = [(top_place, (layout.top,)), *((block.place, block.members) for block in layout.blocks.values())]
    for place, names in uses:
        for name in names:
            if name not in known:
                raise InputError(f'{place}: "{name}" is no element or block. {suggestion(name, known)}')
    layout.under(*layout.blocks)  # refuses a cycle
    for name, block in layout.blocks.items():
        if name in layout.elements:
            raise InputError(f'{block.place}: "{name}" is also the name of an element. Rename one of them.')
        if block.transfer and block.transfer.together:
            first, second = (set(layout.under(path)) for path in block.members)
            for member in sorted(block.transfer.together):
                if member not in known or not set(layout.under(member)) <= first ^ second:
                    raise InputError(
                        f'{block.place}: "{member}" in together must be part of one path, and only one. '
                        "Name the parts of each path that are built side by side."
                    )
    feeders = [name for name, element in layout.elements.items() if element.source != "protection"]
    for element in layout.elements.values():
        for name in element.faults_of:
            if name not in feeders:
                raise InputError(
                    f'{element.place}: "{name}" in faults_of is no element with a rate of its own. '
                    + suggestion(name, feeders)
                )


def _element(fields: Fields) -> Element:
    fields.allow(*(key for keys in _SOURCE_KEYS.values() for key in keys), "repair_h", "quantity", "life")
    given = {source: key for source, keys in _SOURCE_KEYS.items() for key in keys if key in fields}
    if len(given) > 1:
        fields.refuse(f"{' and '.join(given.values())} each say how often it fails. Keep one of them.")
    source = next(iter(given), "typed")
    if source == "protection":
        fields.require("faults_of", "the feeders whose faults the protection should clear")
        fields.require("protection_failure", "the share of faults on which it fails to trip, such as 0.03")
        fields.require("repair_h", "the hours until the faulty feeder is cut off and supply is back")
    element = Element(
        place=fields.place,
        source=source,
        quantity=fields.number("quantity", 1.0),
        q=_unavailability(fields),
        rate_per_year=fields.optional("rate_per_year"),
        repair_h=fields.optional("repair_h"),
        reference=fields.text("reference"),
        site=fields.text("site"),
        device_class=fields.text("device_class"),
        faults_of=fields.names("faults_of") if source == "protection" else (),
        protection_failure=fields.number("protection_failure", high=1),
        life=_life(fields, source),
    )
    if element.quantity == 0:
        fields.refuse("quantity is 0. Give the units, km or bays, or take the element out.")
    if source == "typed":
        _check_typed(fields, element)
    return element


def _check_typed(fields: Fields, element: Element) -> None:
    if element.q is None:
        if element.rate_per_year is None and element.life is None:
            fields.refuse("does not say how often it fails. Give q, p, rate_per_year, reference or site.")
        fields.require("repair_h", "the mean hours that one failure keeps it out")
    elif element.rate_per_year is not None and element.repair_h is not None:
        fields.refuse("its unavailability follows from rate_per_year and repair_h. Keep two of the three.")
    elif element.q > 0 and 0 in (element.rate_per_year, element.repair_h):
        fields.refuse("is out some of the time, so neither rate_per_year nor repair_h can be 0.")


def _unavailability(fields: Fields) -> float | None:
    if "p" not in fields:
        return fields.optional("q", high=1)
    if "q" in fields:
        fields.refuse("has both p and q, and q is 1 - p. Keep one of them.")
    # In decimal, so that p = 0.999999999999 gives exactly 1e-12.
    return float(1 - Decimal(repr(fields.number("p", high=1))))


def _life(fields: Fields, source: str) -> Life | str | None:
    value = fields.table.get("life")
    if value is None or (source == "measured" and value in ("uptime", "age")):
        return value
    if not isinstance(value, dict):
        fields.refuse(
            'life must be like { family = "weibull", shape = 2, scale = 50000 }, '
            'or, for a measured element, "uptime" or "age".'
        )
    life = fields.inner("life")
    life.allow("family", "shape", "scale", "location", "rate")
    life.require("family", 'a family that `awaria fit` prints, such as "weibull"')
    parameters = {key: life.number(key, low=-LARGEST) for key in life.table if key != "family"}
    return Life(life.text("family") or "", parameters)


def _block(fields: Fields) -> Block:
    kinds = [kind for kind in _BLOCK_KEYS if kind in fields]
    if len(kinds) != 1:
        fields.allow(*_BLOCK_KEYS, *(key for keys in _BLOCK_KEYS.values() for key in keys))
        fields.refuse(f"needs exactly one of {', '.join(_BLOCK_KEYS)}. To combine them, use several blocks.")
    kind = kinds[0]
    fields.allow(kind, *_BLOCK_KEYS[kind])
    if kind == "network":
        return _network(fields)
    members = fields.names("of" if kind == "at_least" else kind)
    _limit(fields, len(members), "members")
    if kind == "at_least":
        needed = fields.number(kind, low=1, high=len(members))
        if not needed.is_integer():
            fields.refuse(f"at_least is {needed}, but must be a whole number.")
        return Block(fields.place, kind, members, at_least=int(needed))
    if kind == "dual_feed":
        if len(members) != 2:
            fields.refuse("dual_feed needs two paths: the one that feeds the node, then the reserve.")
        return Block(fields.place, kind, members, transfer=_transfer(fields))
    return Block(fields.place, kind, members)


def _network(fields: Fields) -> Block:
    rows = fields.table["network"]
    for row in rows if isinstance(rows, list) and rows else [rows]:
        if not isinstance(row, list) or len(row) != 3 or not all(isinstance(item, str) for item in row):
            fields.refuse(
                f'{row!r} is not a link. Write network = [["{SOURCE}", "x", "e1"], ["x", "{SINK}", "e2"]]: '
                "two junctions and the member between them, all in quotes."
            )
    _limit(fields, len(rows), "links")
    links = tuple((start, end) for start, end, _ in rows)
    if SINK not in distances(links):
        fields.refuse(
            f'has no path from "{SOURCE}" to "{SINK}", even with everything working. '
            "Give its two ends these names, and check the spelling of the junctions between."
        )
    return Block(fields.place, "network", tuple(member for _, _, member in rows), links=links)


def _transfer(fields: Fields) -> Transfer:
    fields.require("transfer_failure", "the share of transfers that fail, or 1 if switching is manual")
    transfer = Transfer(
        failure=fields.number("transfer_failure", high=1),
        switching_h=fields.number("switching_h", high=YEAR_H),
        planned_h=fields.pair("planned_h", YEAR_H),
        overlap_h=fields.pair("overlap_h", YEAR_H),
        dependence=fields.number("dependence", high=1),
        together=frozenset(fields.names("together") if "together" in fields else ()),
    )
    if transfer.failure:
        fields.require("switching_h", "the hours that switching over by hand takes")
    if any(transfer.planned_h):
        fields.require("overlap_h", "the hours off when each path fails during the other's planned outage")
    if transfer.together:
        fields.require("dependence", "the share of their failures that take the other path too")
    if sum(transfer.planned_h) > YEAR_H:
        fields.refuse("planned_h adds up to more than a year, but one path must always be in service.")
    return transfer
