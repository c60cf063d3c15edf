"""Looking up what a system file only names: reference rates, measured rates and fitted lives."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from awaria.analysis.reference import ReferenceRow, own_reference, reference_rows
from awaria.errors import InputError
from awaria.files import Folder
from awaria.systems.description import Life
from awaria.systems.elements import ReferenceRate
from awaria.systems.fields import suggestion
from awaria.systems.uncertainty import Measurement

if TYPE_CHECKING:
    from awaria.warehouse.database import Connection

_GROUPS = """
    select site, device_class, failures_rated, exposure, exposure_unit, dispersion, repairs, mttr_h, mttr_sd_h
    from reliability_indicators
"""
_CHOSEN_FIT = """
    select family, shape, scale, location, rate
    from lifetime_fits
    where site is not distinct from ? and device_class is not distinct from ? and quantity = ? and chosen
"""


class WorkspaceSources:
    """Reads nothing, and calls `connect` for nothing, until an element asks."""

    def __init__(self, folder: Folder | None, connect: Callable[[], "Connection"]) -> None:
        self._folder, self._connect = folder, connect

    @cached_property
    def _con(self) -> "Connection":
        return self._connect()

    @cached_property
    def _reference(self) -> dict[str, ReferenceRow]:
        return reference_rows(self._folder)

    @cached_property
    def _groups(self) -> dict[tuple[str | None, str | None], tuple[Any, ...]]:
        return {(site, kind): tuple(rest) for site, kind, *rest in self._con.execute(_GROUPS).fetchall()}

    def reference(self, key: str) -> ReferenceRate:
        own = own_reference(self._folder)
        if key not in self._reference:
            table = own or "the reference table"
            raise InputError(f'"{key}" is not in {table}. {suggestion(key, self._reference)}')
        row = self._reference[key]
        return ReferenceRate(row.failures_per_100_year / 100, row.outage_h, row.unit, bundled=own is None)

    def measurement(self, site: str | None, device_class: str | None) -> Measurement:
        if not self._groups:
            raise InputError("is measured, but the workspace has no results yet. Run `awaria run` on a log.")
        site = _spelt(site, {s for s, _ in self._groups if s}, "site of the workspace")
        classes = {kind for s, kind in self._groups if kind and s == site}
        device_class = _spelt(device_class, classes, f"device class of {site or 'the workspace'}")
        failures, exposure, unit, dispersion, repairs, mttr_h, sd_h = self._groups[site, device_class]
        if unit is None:
            raise InputError(
                "this equipment has no one unit, so no one rate. Name a site and a device_class."
            )
        if not exposure or failures is None:
            raise InputError("this equipment has no observed time, so no rate. Check the registers' dates.")
        return Measurement(
            site=site,
            device_class=device_class,
            failures=int(failures),
            exposure_years=float(exposure),
            unit=unit,
            dispersion=float(dispersion or 1),
            repairs=int(repairs or 0),
            mttr_h=float(mttr_h or 0),
            mttr_sd_h=float(sd_h or 0),
        )

    def fitted_life(self, group: Measurement, quantity: str) -> Life:
        from awaria.stats.lifetimes.families import BY_NAME

        cursor = self._con.execute(_CHOSEN_FIT, [group.site, group.device_class, quantity])
        if (row := cursor.fetchone()) is None:
            raise InputError(
                f'no family was fitted to its "{quantity}" (see the view lifetime_fits). '
                "Take life out to use a constant rate."
            )
        fit = dict(zip((column[0] for column in cursor.description), row, strict=True))
        return Life(fit["family"], {name: fit[name] for name in BY_NAME[fit["family"]].parameters})


def _spelt(name: str | None, known: set[str], what: str) -> str | None:
    """The name as the workspace spells it, whatever its case."""
    if name is None or name in known:
        return name
    alike = [other for other in known if other.casefold() == name.strip().casefold()]
    if len(alike) != 1:
        raise InputError(f'"{name}" is not a {what}. {suggestion(name, sorted(known))}')
    return alike[0]
