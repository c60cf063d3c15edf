"""A layout's blocks as one decision diagram, whose variables are the elements and dual-feed events."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from awaria.errors import InputError
from awaria.systems.decisions import (
    DOWN,
    MOST_STEPS,
    UP,
    Array,
    Diagram,
    Sweep,
    TooLargeError,
    recursion_room,
)
from awaria.systems.description import Block, Layout
from awaria.systems.dual_feed import DualFeed, event_kinds
from awaria.systems.elements import Values
from awaria.systems.fields import listing
from awaria.systems.minimal_sets import MinimalSets
from awaria.systems.networks import link_order, network


@dataclass(frozen=True)
class Event:
    node: str
    kind: str


def feeds_of(block: Block) -> Hashable:
    """Equal for nodes on the same two paths, which lose both of them at the same moments."""
    assert block.transfer
    paths = zip(block.members, block.transfer.planned_h, block.transfer.overlap_h, strict=True)
    return frozenset(paths), block.transfer.dependence, block.transfer.together


class Structure:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.names: list[str] = []  # of the variables
        self.elements: dict[str, int] = {}
        self.events: dict[int, Event] = {}
        self.feeds: dict[str, DualFeed] = {}
        self._diagram = Diagram()
        self._event_numbers: dict[Hashable, int] = {}
        self._link_orders: dict[str, list[int]] = {}
        self._number_variables()
        self._nodes = {name: self._diagram.node(number, UP, DOWN) for name, number in self.elements.items()}
        self.blocks = [name for name in layout.under(layout.top) if name in layout.blocks]
        name = layout.top
        try:
            with recursion_room(len(self.names)):
                for name in self.blocks:
                    self._nodes[name] = self._build(name, layout.blocks[name])
                self.cuts = MinimalSets(self._diagram, self._nodes[layout.top], DOWN)
                self.paths = MinimalSets(self._diagram, self._nodes[layout.top], UP)
        except TooLargeError:
            raise InputError(
                f"{layout.blocks[name].place}: is too interwoven to work out exactly within the limit of "
                f"{MOST_STEPS:,} steps. Evaluate a part in a file of its own, and enter it as one element."
            ) from None
        self.top = Sweep(self._diagram, self._nodes[layout.top])
        self.matter = self._diagram.variables(self._nodes[layout.top])

    def each_block(self) -> Sweep:
        return Sweep(self._diagram, *(self._nodes[name] for name in self.blocks))

    def inputs(self, values: Mapping[str, Values]) -> tuple[Array, Array]:
        """Unavailability and yearly rate: a row for each variable, a column for each case."""
        for node in self.feeds:
            under = [name for name in self.layout.under(node) if name in self.elements]
            if unrated := [name for name in under if np.isnan(values[name].rate_per_year[0])]:
                raise InputError(
                    f"{self.layout.blocks[node].place}: needs to know how often its paths fail, but there is "
                    f"only a probability for {listing(unrated)}. Add rate_per_year or repair_h there."
                )
        q, rate = np.zeros((2, len(self.names), max(len(values[name].q) for name in self.elements)))
        for name, number in self.elements.items():
            q[number], rate[number] = values[name].q, values[name].rate_per_year
        self.fill_events(q, rate)
        return q, rate

    def fill_events(self, q: Array, rate: Array) -> None:
        for feed in self.feeds.values():  # each after those that feed it
            feed.fill(q, rate)

    def _number_variables(self) -> None:
        """Depth first, since a diagram stays small when the parts of one block are asked about together."""
        seen, waiting = set(), [self.layout.top]
        while waiting:
            if (name := waiting.pop()) in seen:
                continue
            seen.add(name)
            block = self.layout.blocks.get(name)
            if block is None:
                self.elements[name] = len(self.names)
                self.names.append(name)
            elif block.links:
                self._link_orders[name] = link_order(block.links)
                waiting += [block.members[i] for i in reversed(self._link_orders[name])]
            else:
                self._events_of(name, block)
                waiting += sorted(block.members, key=lambda member: member in self.layout.blocks)[::-1]

    def _events_of(self, name: str, block: Block) -> dict[str, int]:
        numbers = {}
        for kind in event_kinds(block.transfer) if block.transfer else []:
            key = (kind, name if kind == "transfer" else feeds_of(block))
            if key not in self._event_numbers:
                self._event_numbers[key] = len(self.names)
                self.events[len(self.names)] = Event(name, kind)
                self.names.append(f"{name}/{kind}")
            numbers[kind] = self._event_numbers[key]
        return numbers

    def _build(self, name: str, block: Block) -> int:
        diagram, members = self._diagram, [self._nodes[member] for member in block.members]
        if block.links:
            order = self._link_orders[name]
            return network(diagram, [block.links[i] for i in order], [members[i] for i in order])
        root = diagram.at_least(len(members) if block.kind == "series" else block.at_least or 1, members)
        if block.transfer and (events := self._events_of(name, block)):
            tied = [
                self.elements[n] for n in self.layout.under(*block.transfer.together) if n in self.elements
            ]
            self.feeds[name] = DualFeed(diagram, (members[0], members[1]), block.transfer, events, tied)
            parts = [root, *(diagram.node(variable, UP, DOWN) for variable in events.values())]
            return diagram.at_least(len(parts), parts)
        return root
