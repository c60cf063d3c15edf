"""Notes on a log's unused columns that might be a field after all."""

from collections.abc import Collection, Iterator

from awaria.reading.recognition import timing
from awaria.reading.recognition.choice import Fields
from awaria.reading.recognition.evidence import ENOUGH, field_score, has_digit, header_score
from awaria.reading.recognition.profile import Column
from awaria.reading.text import listed, quoted

_MOST_OFFERED = 3


def passed_over(columns: list[Column], fields: Fields, settled: Collection[str]) -> Iterator[str]:
    """`settled` are the fields that an option or a saved layout names."""
    unused = [each for each in columns if each.values and not any(each in used for used in fields.values())]
    offers = {
        "start": _starts(unused, columns, fields.get("start", [])),
        "end": _ends(unused, columns, fields),
        "duration": _durations(unused, fields),
        "customers": _near_misses("customers", unused) if "customers" not in fields else [],
    }
    offers = {name: found[:_MOST_OFFERED] for name, found in offers.items() if found and name not in settled}
    for name, found in offers.items():
        for column in found:
            yield f'{quoted(column)} was not used. If it is the {name}, pass --map {name}="{column}".'
    if not (fields.keys() | offers.keys()) & {"end", "duration"}:
        yield "No end or duration column: outages have no length. --map names one."
    for name in ("customers", "cost"):
        chosen = fields[name][0] if name in fields and name not in settled else None
        if not chosen or "total" in chosen.meanings:
            continue
        # Any cost is a part of the cost, but not any customers were interrupted.
        telling = chosen.meanings & {"affected", "from", "quantity"}
        alike = [each for each in unused if name == "cost" or (telling and telling <= each.meanings)]
        if parts := _near_misses(name, alike):
            summed = "+".join([chosen.name, *parts])
            yield f'The {name} field leaves out {listed(parts)}. --map {name}="{summed}" adds them up.'


def _starts(unused: list[Column], columns: list[Column], start: list[Column]) -> list[str]:
    rivals = [each for each in unused if start and timing.rivals_start(each, start[0])]
    found = ["+".join(part.name for part in timing.with_clock(each, columns)) for each in rivals]
    if len(start) == 1 and not start[0].is_timed:
        clocks = [each for each in unused if each.meanings & {"time", "clock"} and all(each.header_words)]
        clocks = [each for each in clocks if timing.role(each)[0] != "end" and each.share(has_digit)]
        found += [
            f"{start[0].name}+{each.name}" for each in clocks if each.numbers + each.dates < 0.5 > each.spans
        ]
    return found


def _ends(unused: list[Column], columns: list[Column], fields: Fields) -> list[str]:
    """Each as --map would name it."""
    if "end" in fields:
        ends = [each for each in unused if timing.rivals_end(each, fields["end"][0])]
    else:
        ends = list(filter(_might_end, unused)) if "duration" not in fields else []
    joined = [timing.with_clock(each, columns) for each in ends]
    clocks = [clock for each in joined for clock in each[1:]]
    return ["+".join(part.name for part in each) for each in joined if each[0] not in clocks]


def _might_end(column: Column) -> bool:
    name, score = timing.role(column)
    if score <= 0 or name == "start" or "other" in column.meanings or column.numbers > 0.5:
        return False
    is_named = name == "end" and bool(column.meanings & {"date", "time", "clock"})
    return is_named or len(column.moments) > len(column.values) / 2


def _durations(unused: list[Column], fields: Fields) -> list[str]:
    end = fields.get("end", [])
    if "duration" in fields or (end and (end[-1].is_timed or not end[-1].dates)):
        return []
    named = [each.name for each in unused if header_score("duration", each) >= 70]
    return list(dict.fromkeys(named + _near_misses("duration", unused)))


def _near_misses(name: str, unused: list[Column]) -> list[str]:
    return [each.name for each in unused if field_score("outages", name, each, leniently=True) >= ENOUGH]
