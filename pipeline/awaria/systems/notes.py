"""What a reader must know before trusting a result. The codes are stable; the report words them itself."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from awaria.systems.decisions import Array
from awaria.systems.description import Layout, System
from awaria.systems.elements import Values
from awaria.systems.fields import listing
from awaria.systems.structure import Structure, feeds_of

_LONG_OUTAGES = 0.05

WORDING = {
    "no_register": "{names}: with no asset register, the rate is that of all such devices of the site "
    "together, so it is too high for one of them. Load a register, or set quantity to 1 over their number.",
    "no_failures": "{names}: no failure is on record, so the rate is 0. Go by the upper limits.",
    "shared_with_node": "{names}: in one path of a dual-feed node and also used outside it. The node's "
    "transfer, planned and dependent outages are taken as independent of that use, so the result is rough.",
    "long_outages": f"{{names}}: a path is out over {_LONG_OUTAGES:.0%} of the time, "
    "where the dual-feed formulas lose accuracy.",
    "no_effect": "{names}: cannot affect the supply. Check the blocks, and the spelling of junctions.",
    "unused": "{names}: not used under top or in any variant.",
    "no_rate": "{names}: only a probability is given, so interruptions cannot be counted.",
    "first_order": "{names}: dual-feed formulas are first-order. "
    "R(t) leaves out transfers and planned outages.",
    "old_reference": "{names}: reference rates are Polish statistics of 1968 to 1974; "
    "modern equipment probably does better.",
}


def findings(
    structure: Structure, values: Mapping[str, Values], q: Array, rate: Array
) -> Iterator[tuple[str, str]]:
    """Pairs of a code and the name that it concerns."""
    for name, value in values.items():
        if value.measurement and value.measurement.unit == "site":
            yield "no_register", name
        if value.measurement and not value.measurement.failures:
            yield "no_failures", name
        if value.reference and value.reference.bundled:
            yield "old_reference", name
    for name, variable in structure.elements.items():
        if variable not in structure.matter:
            yield "no_effect", name
        elif np.isnan(rate[variable, 0]):
            yield "no_rate", name
    for node, feed in structure.feeds.items():
        yield "first_order", node
        if feed.share_out(q, rate) > _LONG_OUTAGES:
            yield "long_outages", node
        for name in _shared_with(node, structure.layout):
            yield "shared_with_node", name


def _shared_with(node: str, layout: Layout) -> list[str]:
    """Elements of one path that also reach the top by another way than this node or its mirror image."""
    block = layout.blocks[node]

    def members(name: str) -> tuple[str, ...]:
        other = layout.blocks.get(name)
        mirrors = other and other.transfer and other.members == block.members[::-1]
        if name == node or (other and mirrors and feeds_of(other) == feeds_of(block)):
            return ()
        return layout.members(name)

    first, second = (set(layout.under(path)) for path in block.members)
    one_path = (first ^ second) & set(layout.elements)
    return [name for name in layout.walk([layout.top], members) if name in one_path]


def unused(system: System) -> Iterator[tuple[str, str]]:
    layouts = [system.layout, *(variant.layout for variant in system.variants.values())]
    used = set()
    for layout in layouts:
        for name in layout.under(layout.top):
            used |= {name, *(layout.elements[name].faults_of if name in layout.elements else ())}
    for layout in layouts:
        yield from (("unused", name) for name in (*layout.elements, *layout.blocks) if name not in used)


def as_notes(found: list[tuple[str, str]]) -> list[dict[str, Any]]:
    """One note a code, the gravest first."""
    names = {code: list({name: None for other, name in found if other == code}) for code in WORDING}
    return [
        {"code": code, "names": names[code], "message": wording.format(names=listing(names[code]))}
        for code, wording in WORDING.items()
        if names[code]
    ]
