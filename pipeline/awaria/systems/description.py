"""What a system file says, once it has been checked."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from awaria.errors import InputError

YEAR_H = 8760.0


@dataclass(frozen=True)
class Life:
    """A lifetime family with the parameters that `awaria fit` prints, in hours."""

    family: str
    parameters: Mapping[str, float]


@dataclass(frozen=True)
class Element:
    place: str
    source: str  # typed, reference, measured or protection
    quantity: float = 1.0
    q: float | None = None
    rate_per_year: float | None = None
    repair_h: float | None = None
    reference: str | None = None
    site: str | None = None
    device_class: str | None = None
    faults_of: tuple[str, ...] = ()
    protection_failure: float = 0.0
    life: Life | str | None = None  # text names the measured quantity whose chosen fit is used


@dataclass(frozen=True)
class Transfer:
    """How a dual-feed node changes over, and what ties its two paths together."""

    failure: float
    switching_h: float
    planned_h: tuple[float, float]
    overlap_h: tuple[float, float]
    dependence: float
    together: frozenset[str]


@dataclass(frozen=True)
class Block:
    place: str
    kind: str  # series, parallel, at_least, network or dual_feed
    members: tuple[str, ...]
    at_least: int | None = None
    links: tuple[tuple[str, str], ...] = ()  # of a network: the two junctions of each member
    transfer: Transfer | None = None


@dataclass(frozen=True)
class Layout:
    """One arrangement of equipment: the file's own, or a variant's."""

    top: str
    elements: Mapping[str, Element]
    blocks: Mapping[str, Block]

    def members(self, name: str) -> tuple[str, ...]:
        return self.blocks[name].members if name in self.blocks else ()

    def under(self, *names: str) -> list[str]:
        """These names and all that they are made of, each after its members."""
        return list(self.walk(names, self.members))

    def walk(self, names: Iterable[str], members: Callable[[str], Iterable[str]]) -> Iterator[str]:
        done: set[str] = set()
        trail: dict[str, None] = {}
        waiting = [iter(names)]
        while waiting:
            name = next(waiting[-1], None)
            if name is None:
                waiting.pop()
                if trail:
                    finished, _ = trail.popitem()
                    done.add(finished)
                    yield finished
            elif name in trail:
                cycle = [*list(trail)[list(trail).index(name) :], name]
                shown = cycle if len(cycle) < 12 else [*cycle[:5], "...", *cycle[-5:]]
                raise InputError(
                    f"{self.blocks[name].place}: contains itself, in the cycle {' -> '.join(shown)}. "
                    "Take one of these out of the block before it."
                )
            elif name not in done:
                trail[name] = None
                waiting.append(iter(members(name)))


@dataclass(frozen=True)
class Cost:
    cost_per_kwh: float
    power_kw: float
    working_h_per_year: float
    currency: str | None


@dataclass(frozen=True)
class Variant:
    layout: Layout
    yearly_cost: float


@dataclass(frozen=True)
class System:
    title: str
    layout: Layout
    cost: Cost | None = None
    variants: Mapping[str, Variant] = field(default_factory=dict)
