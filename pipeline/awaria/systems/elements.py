"""An element's rate and unavailability, from typed values, the reference table or measurements."""

import math
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from awaria.errors import InputError
from awaria.systems.decisions import Array
from awaria.systems.description import YEAR_H, Element, Layout, Life
from awaria.systems.life import Lifetime
from awaria.systems.uncertainty import Measurement, rate_cases, repair_cases


@dataclass(frozen=True)
class ReferenceRate:
    rate_per_year: float
    repair_h: float
    unit: str
    bundled: bool


class Sources(Protocol):
    """Where the values that a file only names are looked up. Each raises InputError if it has none."""

    def reference(self, key: str) -> ReferenceRate: ...

    def measurement(self, site: str | None, device_class: str | None) -> Measurement: ...

    def fitted_life(self, group: Measurement, quantity: str) -> Life: ...


@dataclass(frozen=True)
class Values:
    """Arrays hold the best estimate, followed by its draws if it rests on measurements. NaN is unknown."""

    q: Array
    rate_per_year: Array
    lifetime: Lifetime | None
    reference: ReferenceRate | None = None
    measurement: Measurement | None = None

    def describe(self, element: Element) -> dict[str, Any]:
        q, rate = self.q[0], self.rate_per_year[0]
        origin, measured = self.reference or self.measurement, self.measurement
        return {
            "source": element.source,
            "reference": element.reference,
            "site": measured and measured.site,
            "device_class": measured and measured.device_class,
            "failures": measured and measured.failures,
            "quantity": element.quantity,
            "unit": origin and origin.unit,
            "rate_per_year": rate,
            "repair_h": q * YEAR_H / rate if rate and element.repair_h is None else element.repair_h,
            "unavailability": q,
            "life_family": self.lifetime and self.lifetime.family,
        }


def resolve(layout: Layout, sources: Sources) -> dict[str, Values]:
    """The values of the elements under the top, and of the feeders whose faults they carry in."""
    used = [name for name in layout.under(layout.top) if name in layout.elements]
    feeders = [feeder for name in used for feeder in layout.elements[name].faults_of]
    values: dict[str, Values] = {}
    for name in dict.fromkeys(feeders + used):
        element = layout.elements[name]
        try:
            values[name] = _values(element, sources, values)
        except InputError as error:
            raise InputError(f"{element.place}: {error}") from None
    return values


def _values(element: Element, sources: Sources, feeders: dict[str, Values]) -> Values:
    lifetime = Lifetime(element.life, element.quantity) if isinstance(element.life, Life) else None
    if element.q is not None:
        return _from_probability(element, element.q, lifetime)
    if element.source == "measured":
        return _measured(element, sources, lifetime)
    if element.reference is not None:
        row = sources.reference(element.reference)
        return replace(_from_rate(element, row.rate_per_year, row.repair_h, lifetime), reference=row)
    assert element.repair_h is not None
    if element.source == "protection":
        faults = sum((feeders[name].rate_per_year for name in element.faults_of), np.zeros(1))
        if math.isnan(faults[0]):
            raise InputError("each element in faults_of needs a rate. Give them rate_per_year.")
        return _from_rate(element, element.protection_failure * faults, element.repair_h, lifetime)
    if element.rate_per_year is not None:
        return _from_rate(element, element.rate_per_year, element.repair_h, lifetime)
    assert lifetime is not None
    if math.isinf(lifetime.unit_mean_h):
        raise InputError("its life has no finite mean, so no rate follows from it. Add rate_per_year.")
    return _from_rate(element, YEAR_H / (lifetime.unit_mean_h + element.repair_h), element.repair_h, lifetime)


def _from_probability(element: Element, q: float, lifetime: Lifetime | None) -> Values:
    if element.quantity != 1 and q < 1:
        q = -math.expm1(element.quantity * math.log1p(-q))
    if element.rate_per_year is not None:
        rate = element.rate_per_year * element.quantity
    else:
        rate = q * YEAR_H / element.repair_h if element.repair_h else math.nan
    return Values(np.array([q]), np.array([rate]), lifetime)


def _from_rate(
    element: Element, unit_rate: Array | float, repair_h: Array | float, lifetime: Lifetime | None
) -> Values:
    """Rates are per calendar year, as logs give them, so rate × hours is the share of the year out."""
    rate = np.atleast_1d(unit_rate) * element.quantity
    q = rate * (repair_h if element.repair_h is None else element.repair_h) / YEAR_H
    if q[0] > 1:
        raise InputError(
            f"{rate[0]:g} failures a year keep it out for {q[0] * YEAR_H:g} hours, more than a year has. "
            "Check the rate, quantity and repair_h."
        )
    return Values(np.minimum(q, 1), rate, lifetime)


def _measured(element: Element, sources: Sources, lifetime: Lifetime | None) -> Values:
    group = sources.measurement(element.site, element.device_class)
    if element.repair_h is None and not group.repairs:
        raise InputError("the logs give no outage durations for it. Add repair_h.")
    if isinstance(element.life, str):
        if group.unit in ("km", "bay"):
            raise InputError(f"a fitted life is of one asset, not of one {group.unit}. Take life out.")
        lifetime = Lifetime(sources.fitted_life(group, element.life), element.quantity)
    repair_h = repair_cases(group) if element.repair_h is None else element.repair_h
    return replace(_from_rate(element, rate_cases(group), repair_h, lifetime), measurement=group)
