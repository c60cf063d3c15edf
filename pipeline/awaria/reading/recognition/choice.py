"""One joint choice of columns for all the fields, and the kind of table that they show."""

from collections.abc import Iterator
from typing import NamedTuple

from awaria.errors import InputError
from awaria.reading.options import FIELDS
from awaria.reading.recognition.evidence import CLOSE, ENOUGH, OFFERED, Evidence, Rival
from awaria.reading.recognition.profile import Column, Fields
from awaria.reading.recognition.timing import SURE, TIMING, choose_timing
from awaria.reading.recognition.traits import variety
from awaria.reading.text import quoted

# These may be read from a column that is another field too, as planned work is from the causes.
_SHARED = ("planned", "mode", "description")
_LABELS = ("site", "device_class", "asset_id", "cause")
_MOST_TRIED = 3

_Scored = dict[str, list[tuple[float, Column]]]


class Choice(NamedTuple):
    fields: Fields
    rivals: list[Rival]
    scores: dict[str, float]  # of the start and the end, by their headers


def choose(evidence: Evidence, given: Fields) -> Choice:
    """The given fields and all others that are found. A field given as no columns stays absent."""
    kind, fields = evidence.kind, dict(given)
    rivals: list[Rival] = []
    scores: dict[str, float] = {}
    taken = [column for name, columns in given.items() for column in holds_alone(name, columns)]
    free = [column for column in evidence.columns if column not in taken]
    if kind == "outages":
        timing, rivals = choose_timing(evidence, free, given)
        fields, scores = timing.fields | given, timing.scores
        free = [column for column in free if not any(column in fields[name] for name in TIMING)]
    wanted = [name for name in FIELDS[kind] if name not in fields]
    wanted += ["length"] * ("quantity" in wanted)
    scored = {name: evidence.ranked(name, evidence.columns if name in _SHARED else free) for name in wanted}
    found = _assigned({name: each for name, each in scored.items() if each and name not in _SHARED})
    found |= {name: scored[name][0][1] for name in _SHARED if scored.get(name)}
    spare = [column for column in free if column not in found.values()]
    rivals += [rival for name in wanted for rival in _rivals(evidence, name, found.get(name), spare)]
    fields |= {name: [column] for name, column in found.items()}
    if "length" in fields:
        fields["quantity"] = fields["length"] + fields.get("quantity", [])
    return Choice({name: fields[name] for name in FIELDS[kind] if fields.get(name)}, rivals, scores)


def holds_alone(name: str, columns: list[Column]) -> list[Column]:
    """The columns that a field leaves to no other. The parts of a joined id may be the site or class too."""
    return [] if name in _SHARED or (name == "asset_id" and len(columns) > 1) else columns


def _assigned(scored: _Scored) -> dict[str, Column]:
    """The columns, one for each field at most, whose points above the threshold add up to the most."""
    best: tuple[float, dict[str, Column]] = (0, {})

    def search(names: list[str], points: float, chosen: dict[str, Column]) -> None:
        nonlocal best
        if points + sum(scored[name][0][0] - ENOUGH + 1 for name in names) <= best[0]:
            return
        if not names:
            best = points, chosen
            return
        for score, column in scored[names[0]][:_MOST_TRIED]:
            if column not in chosen.values():
                search(names[1:], points + score - ENOUGH + 1, {**chosen, names[0]: column})
        search(names[1:], points, chosen)

    search(list(scored), 0, {})
    return best[1]


def _rivals(evidence: Evidence, name: str, chosen: Column | None, spare: list[Column]) -> Iterator[Rival]:
    least = evidence.score(name, chosen) - CLOSE if chosen else ENOUGH - CLOSE if name in _LABELS else OFFERED
    for _, column in evidence.ranked(name, spare, least):
        # A code beside its name sorts the rows in the same way.
        pairs = set(zip(column.cells, chosen.cells, strict=False)) if chosen else ()
        if column.values and not (chosen and len(pairs) == len(set(column.cells)) == len(set(chosen.cells))):
            yield Rival(name, [column], is_close=bool(chosen))


def choose_kind(evidence: dict[str, Evidence]) -> str:
    """A register must show that it is one: anything else is taken for a log."""
    log, assets, sites = (choose(evidence[kind], {}) for kind in FIELDS)
    columns, start = evidence["outages"].columns, log.fields.get("start") or log.fields.get("end", [])
    start = start if start and start[0].filled > 0.3 else []
    said = frozenset().union(*(column.meanings for column in columns))
    # `Length (m)` is not in minutes, and a bare `Code` is no cause.
    eventful = [
        name
        for name in log.fields.keys() & {"duration", "cause", "repair_time"}
        if log.fields[name] not in assets.fields.values() and log.fields[name][0].meanings - {"code", "id"}
    ]
    named = assets.fields.keys() & {"asset_id", "device_class"}
    is_by_site = "site" in sites.fields and len(sites.fields) > 1 and variety(sites.fields["site"][0]) == 1
    if is_by_site and not named and not eventful and (said & {"served", "observed", "energy"} or not start):
        return "sites"
    asset = assets.fields.get("asset_id", [None])[0]
    if start and max(log.scores["start"], SURE * ("start" not in log.fields)) >= SURE:
        if eventful or "event" in said or start[-1].timed or len(start) > 1:
            return "outages"
        years = [moment.day.year for moment in start[0].moments if moment and moment.day]
        if asset and variety(asset) == 1 and len(years) >= 20 and max(years) - min(years) >= 10:
            raise InputError(
                f"has one row for each asset and a date in {quoted(start[0].name)}, as a register has. "
                f'Pass --kind outages, or --kind assets --map in_service="{start[0].name}".'
            )
        return "assets" if named and assets.fields.keys() >= {"quantity", "unit"} else "outages"
    if eventful or "event" in said:
        return "assets" if "in_service" in assets.fields and asset and not start else "outages"
    is_listing = asset and len(assets.fields) > 1 and variety(asset) >= 0.5 and not said & {"date", "start"}
    is_stock = named and assets.fields.keys() & {"in_service", "quantity"}
    return "assets" if is_stock or (is_listing and not start) else "outages"
