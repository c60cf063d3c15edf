"""From a checked system to its result: plain numbers, text, lists and dicts."""

import math
from typing import Any

import numpy as np

from awaria.systems import notes
from awaria.systems.decisions import Array
from awaria.systems.description import YEAR_H, Cost, Layout, System
from awaria.systems.elements import Sources, resolve
from awaria.systems.life import life_without_repair
from awaria.systems.structure import Structure
from awaria.systems.uncertainty import with_limits

MOST_SETS_LISTED = 50

Result = dict[str, Any]


def evaluate(system: System, sources: Sources) -> Result:
    base = _Solution(system.layout, sources, system.cost)
    found = [*base.findings(), *notes.unused(system)]
    variants = []
    for name, variant in system.variants.items():
        solution = _Solution(variant.layout, sources, system.cost)
        found += solution.findings()
        variants.append(
            {"name": name} | solution.figures() | _comparison(base, solution, variant.yearly_cost)
        )

    exact, textbook = base.unavailability[0], base.structure.cuts.products(base.q[:, :1], np.add)[0]
    elements, cut_sets = base.elements(), base.cut_sets()
    mean_life_h, reliability = base.life()
    result = {"title": system.title, "top": system.layout.top} | base.figures()
    return _plain(
        result
        | {
            "availability": 1 - exact,
            "unavailability_textbook": textbook,
            "textbook_error": float(textbook) / float(exact) - 1 if exact else None,
            "mean_life_h": mean_life_h,
            "improve_first": elements[0]["name"] if exact else None,
            "weakest_link": cut_sets["listed"][0],
            "elements": elements,
            "events": base.events(),
            "blocks": base.blocks(),
            "cut_sets": cut_sets,
            "path_sets": base.path_sets(),
            "reliability": reliability,
            "cost": system.cost and vars(system.cost),
            "variants": variants,
            "notes": notes.as_notes(found),
        }
    )


class _Solution:
    """One layout, worked out for the best estimates (the first case) and for each draw."""

    def __init__(self, layout: Layout, sources: Sources, cost: Cost | None) -> None:
        self.layout = layout
        self.values = resolve(layout, sources)
        self.structure = Structure(layout)
        self.q, self.rate = self.structure.inputs(self.values)
        (self.unavailability,), (self.interruptions,) = self.structure.top.outages(self.q, self.rate)
        # K = k_w · P · q · t_p: the cost of a kWh not delivered, the power, and the working hours.
        full_year = cost.cost_per_kwh * cost.power_kw * cost.working_h_per_year if cost else math.nan
        self.lost_supply_cost = self.unavailability * full_year

    def findings(self) -> list[tuple[str, str]]:
        return list(notes.findings(self.structure, self.values, self.q, self.rate))

    def figures(self) -> Result:
        downtime = self.unavailability * YEAR_H
        return (
            with_limits("unavailability", self.unavailability)
            | with_limits("downtime_h_per_year", downtime)
            | with_limits("interruptions_per_year", self.interruptions)
            | with_limits("mean_outage_h", _ratio(downtime, self.interruptions))
            | with_limits("lost_supply_cost_per_year", self.lost_supply_cost)
        )

    def elements(self) -> list[Result]:
        birnbaum = self.structure.top.birnbaum(self.q)
        share = _ratio(self._gain_if_perfect(birnbaum), self.unavailability[:1])
        rows = [
            {"name": name}
            | self.values[name].describe(self.layout.elements[name])
            | {"birnbaum": birnbaum[variable], "fussell_vesely": share[variable]}
            for name, variable in self.structure.elements.items()
        ]
        # Of elements that matter alike, as in a parallel pair, the worse has more room to improve.
        return sorted(
            rows, key=lambda row: (-round(np.nan_to_num(row["fussell_vesely"]), 12), -row["unavailability"])
        )

    def _gain_if_perfect(self, birnbaum: Array) -> Array:
        if not self.structure.feeds:
            return birnbaum * self.q[:, 0]
        # A node's events shrink with the elements of its paths, so each case is worked out afresh.
        others = 1 - np.eye(len(self.q))
        q, rate = self.q[:, :1] * others, self.rate[:, :1] * others
        self.structure.fill_events(q, rate)
        return np.maximum(self.unavailability[0] - self.structure.top.outages(q, rate)[0][0], 0)

    def events(self) -> list[Result]:
        return [
            {"name": self.structure.names[variable]}
            | vars(event)
            | {"rate_per_year": self.rate[variable, 0], "unavailability": self.q[variable, 0]}
            for variable, event in self.structure.events.items()
        ]

    def blocks(self) -> dict[str, Result]:
        chances, rates = self.structure.each_block().outages(self.q[:, :1], self.rate[:, :1])
        return {
            name: {
                key: getattr(self.layout.blocks[name], key)
                for key in ("kind", "members", "at_least", "links")
            }
            | {"unavailability": chances[i, 0], "interruptions_per_year": rates[i, 0]}
            for i, name in enumerate(self.structure.blocks)
        }

    def cut_sets(self) -> Result:
        q, names = self.q[:, 0], self.structure.names
        # A set with an element that never fails comes after every other.
        weights = [-math.log(chance) if chance else 1e7 for chance in q]
        listed = [
            {"members": [names[variable] for variable in cut], "unavailability": q[list(cut)].prod()}
            for cut in self.structure.cuts.lightest(weights, MOST_SETS_LISTED)
        ]
        return {"total": self.structure.cuts.count(), "listed": listed}

    def path_sets(self) -> Result:
        names, paths, events = self.structure.names, self.structure.paths, self.structure.events
        shortest = paths.lightest([v not in events for v in range(len(names))], MOST_SETS_LISTED)
        return {
            "total": paths.count(),
            "listed": [{"members": [names[v] for v in path if v not in events]} for path in shortest],
        }

    def life(self) -> tuple[float | None, list[Result]]:
        structure, rates = self.structure, self.rate[:, 0].copy()
        lifetimes = {
            v: life for name, v in structure.elements.items() if (life := self.values[name].lifetime)
        }
        if any(math.isnan(rates[variable]) for variable in structure.matter - set(lifetimes)):
            return None, []
        # A failed transfer or a planned outage is a break in supply, not the end of its life.
        rates[[variable for variable, event in structure.events.items() if event.kind != "dependent"]] = 0
        return life_without_repair(structure.top, structure.cuts, rates, lifetimes)


def _comparison(base: _Solution, variant: _Solution, yearly_cost: float) -> Result:
    """Both use the same draws, so the limits are those of the difference itself."""
    total = variant.lost_supply_cost + yearly_cost
    saving = with_limits("saving_per_year", base.lost_supply_cost - total)
    known = [value for value in saving.values() if value is not None]
    verdict = "pays" if min(known) > 0 else "does_not_pay" if max(known) <= 0 else "unclear"
    return (
        {"yearly_cost": yearly_cost, "total_cost_per_year": total[0]}
        | saving
        | {"verdict": None if math.isnan(total[0]) else verdict}
    )


def _ratio(part: Array, whole: Array) -> Array:
    with np.errstate(over="ignore"):
        return part / np.where(whole > 0, whole, np.nan)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
