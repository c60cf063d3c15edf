"""The fields of each kind of table, and the options that say how to read a file."""

import codecs
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from difflib import get_close_matches

from awaria.errors import UsageError
from awaria.reading.recognition.vocabulary import SECONDS
from awaria.settings.zones import known_zone

FIELDS = {
    "outages": (
        *("start", "end", "duration", "site", "device_class", "asset_id", "event_id", "cause", "planned"),
        *("mode", "repair_time", "customers", "customer_minutes", "customers_served", "power_kw", "cost"),
        *("description", "x", "y"),
    ),
    "assets": ("asset_id", "device_class", "site", "quantity", "unit", "in_service", "retired", "duty"),
    "sites": ("site", "customers_served", "observed_from", "observed_to", "cost_per_kwh"),
}
# The first release did not have these. Its templates, which programs fill by position, stay without them.
LATER_FIELDS = ("description", "x", "y", "duty")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_ALL_FIELDS = list(dict.fromkeys(name for names in FIELDS.values() for name in names))


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user says about a file. In `map`, an empty column means that the file has no such field."""

    kind: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    set: Mapping[str, str] = field(default_factory=dict)
    only: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sheet: str | None = None
    date_order: str | None = None
    duration_unit: str | None = None
    encoding: str | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        for name in ("map", "set", "only"):
            given = getattr(self, name) or {}
            if not isinstance(given, Mapping):
                raise UsageError(f"{name} takes a table of names and values, not {given!r}.")
            copy = {str(k): _texts(v) if name == "only" else str(v) for k, v in given.items()}
            object.__setattr__(self, name, copy)
        _one_of("--kind", self.kind, list(FIELDS))
        _one_of("--date-order", self.date_order, DATE_ORDERS)
        _one_of("--duration-unit", self.duration_unit, list(SECONDS))
        for option, names in (("--map", self.map), ("--set", self.set)):
            for name in names:
                _one_of(f"{option} field", name, FIELDS[self.kind] if self.kind else _ALL_FIELDS)
        for name in self.map.keys() & self.set.keys():
            raise UsageError(f"{name} is given by both --map and --set. Drop one of them.")
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, TypeError, ValueError):
                raise UsageError(
                    f"--encoding {self.encoding} is not known. Try utf-8, utf-16, cp1250 or cp1252."
                ) from None
        if self.timezone is not None:
            try:
                object.__setattr__(self, "timezone", known_zone(str(self.timezone)))
            except ValueError as error:
                raise UsageError(f"--timezone: {error}.") from None

    def given(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if value}

    def as_json(self) -> str:
        return json.dumps(self.given(), sort_keys=True)


def template_header(kind: str) -> str:
    """A blank table. Its times name their unit, so that bare numbers can be typed under them."""
    names = [name for name in FIELDS[kind] if name not in LATER_FIELDS]
    return ",".join(name + "_h" * (name in ("duration", "repair_time")) for name in names) + "\n"


def _texts(values: object) -> list[str]:
    return [str(value) for value in values] if isinstance(values, list | tuple | set) else [str(values)]


def _one_of(option: str, value: str | None, allowed: Sequence[str]) -> None:
    if value is not None and value not in allowed:
        close = get_close_matches(str(value), allowed, 1)
        hint = f"Did you mean {close[0]}? " if close and len(allowed) > 4 else ""
        raise UsageError(f"{option} {value!r} is not known. {hint}Choose from {', '.join(allowed)}.")
