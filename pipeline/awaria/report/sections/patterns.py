"""When and where: the season, the rate against age, the next year bin by bin, and the map."""

from collections.abc import Iterator

from awaria.report.charts import factors, places, timelines
from awaria.report.facts import Facts, Row
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.sections import outlook
from awaria.report.sections.findings import worded
from awaria.report.tables import table
from awaria.report.wording import Wording

_PANELS = 3


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    if not facts.scope["has_enough"]:
        return
    yield from season(facts, say)
    yield from _age(facts, say)
    named = "device_class:name" if facts.has_classes else ""
    levels = facts.rows("""
        from rate_factors
        where factor in (select name from results.allowances where is_column) and value is null
        order by
            sum(rate_per_100_year * exposure) over (partition by device_class) desc,
            device_class, factor, ratio desc""")
    columns = f"{named} factor level ratio=against_class:est rate_per_100_year:num exposure_unit=per:term"
    yield from table(say, "patterns.columns", levels, columns, printed=12)
    yield from _next_year(facts, say)
    yield from on_the_map(facts, say)


def _own_classes(facts: Facts, findings: list[Row]) -> list[Row]:
    names = {None, *(row["device_class"] for row in facts.classes)}
    return [row for row in findings if row["device_class"] in names][:_PANELS]


def _title(say: Wording, device_class: str | None, facts: Facts) -> str:
    return say.as_name(device_class) if device_class and facts.has_classes else say("classes.all")


def season(facts: Facts, say: Wording) -> Iterator[Block]:
    if not (found := _own_classes(facts, facts.findings("where kind = 'season'"))):
        return
    query = "from rate_factors where factor = 'month' and device_class is not distinct from ? order by value"
    panels = [
        (_title(say, row["device_class"], facts), facts.rows(query, row["device_class"])) for row in found
    ]
    yield Heading(say("patterns.season"))
    yield Chart(
        factors.seasons(say, panels),
        " ".join(worded(say, row).lead for row in found),
        say("patterns.season_caption"),
    )


def _age(facts: Facts, say: Wording) -> Iterator[Block]:
    shown = facts.rows("""
        from replacement_ages
        where quantity = 'age'
            and (phase = 'early' or device_class in (select device_class from findings where kind = 'wear'))
        order by failures desc, device_class""")
    query = (
        "from rate_factors where factor = 'age' and device_class = ? and level <> 'unknown' order by value"
    )
    panels = [
        (_title(say, row["device_class"], facts), facts.rows(query, row["device_class"]))
        for row in _own_classes(facts, shown)
    ]
    if panels := [panel for panel in panels if len(panel[1]) > 1]:
        alt = " ".join(
            f"{title}: " + ", ".join(f"{row['level']}: {say.as_num(row['ratio'])}" for row in rows) + "."
            for title, rows in panels
        )
        yield Heading(say("patterns.age"))
        yield Chart(factors.ages(say, panels), f"{say('patterns.age')}. {alt}", say("patterns.age_caption"))


def _next_year(facts: Facts, say: Wording) -> Iterator[Block]:
    ahead = facts.group("forecast_bins", None, "order by bin_start")
    if facts.scope["horizon"] == "year" and len(ahead) > 1:
        past = facts.group("results.series", None, "order by bin_start")[-2 * len(ahead) :]
        told = " ".join(outlook.in_short(facts, say))
        yield Heading(say("patterns.next_year"))
        yield Text(told)
        yield Chart(timelines.next_year(say, past, ahead, facts.bin), told)


def on_the_map(facts: Facts, say: Wording) -> Iterator[Block]:
    if squares := facts.own("results.places", "order by failures desc, x, y"):
        yield Heading(say("patterns.map"))
        told = say("patterns.map_caption", squares[0])
        yield Chart(places.squares(say, squares), f"{say('patterns.map')}. {told}", told)
