"""Supply indices, major event days, and energy not supplied."""

from collections.abc import Iterator
from dataclasses import replace

from awaria.report.charts import timelines
from awaria.report.facts import Facts, Row
from awaria.report.model import Block, Chart, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_YEARS_SIDE_BY_SIDE = 8
_INDICES = (
    "saidi_min:fine saifi:fine caidi_min:num asai:nines maifi:num normal=saidi_{normal}:fine "
    "normal_saifi=saifi_{normal}:fine "
    "planned=saidi_planned:fine"
)


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    indices = _INDICES.format(normal=f"normal_{facts.settings['rules']}")
    years = _by_scope(say, facts.own("supply_indices", "order by year desc"))
    if years:
        yield Text(say(f"supply.about_{facts.settings['rules']}"))
        if incomplete := sum(row["interruptions_incomplete"] for row in years):
            yield Text(say("supply.incomplete", n=incomplete), "warning")
        if len(years) > 2:
            alt = "; ".join(f"{row['label']}: {say.show(row, 'saidi_min', 'num')}" for row in years)
            yield Chart(
                timelines.indices(say, years),
                f"{say('columns.saidi_min')}. {alt}.",
                say("supply.chart_caption"),
            )
        yield from table(say, "supply.years", years, f"label=year {indices}", printed=12)
        shown = min(
            years,
            key=lambda row: (row["is_part_year"], -row["days_observed"] * row["is_part_year"], -row["year"]),
        )
        sites = _by_scope(
            say, facts.rows("from supply_indices where site is not null and year = ?", shown["year"])
        )
        sites.sort(key=lambda row: (row["site"] != facts.site, -(row["saidi_min"] or 0), row["site"]))
        if len(sites) > 1:
            yield from table(
                say,
                "supply.sites",
                sites,
                f"site:name {indices}",
                printed=12,
                own_site=facts.site,
                year=shown["label"],
            )
            yield from _sites_by_year(facts, say, [row["site"] for row in sites], years[:_YEARS_SIDE_BY_SIDE])
        days = facts.own("major_event_days", "order by day desc")
        yield from table(
            say, "supply.major_days", days, "day:day saidi_min:fine threshold_min:fine", printed=6
        )
    lost = [
        row | {"label": str(row["year"])}
        for row in facts.own("lost_supply", "and energy_not_supplied_kwh > 0 order by year desc")
    ]
    columns = "label=year energy_not_supplied_kwh:num cost=lost_cost:money outages:int outages_incomplete:int"
    yield from table(say, "supply.lost", lost, columns, printed=8)


def _sites_by_year(facts: Facts, say: Wording, sites: list[str], years: list[Row]) -> Iterator[Block]:
    if facts.site or len(years) < 2:
        return
    saidi = {
        (row["site"], row["year"]): row["saidi_min"]
        for row in facts.rows("from supply_indices where scope = 'unplanned'")
    }
    years = [
        year for year in years[::-1] if any(saidi.get((site, year["year"])) is not None for site in sites)
    ]
    rows = [
        {"site": site} | {str(year["year"]): saidi.get((site, year["year"])) for year in years}
        for site in sites
    ]
    columns = "site:name " + " ".join(f"{year['year']}=year:fine" for year in years)
    for made in table(say, "supply.sites_by_year", rows, columns, printed=12):
        yield replace(made, columns=[made.columns[0], *(year["label"] for year in years)])


def _by_scope(say: Wording, rows: list[Row]) -> list[Row]:
    """The unplanned rows, each with the figures of the other two scopes."""
    scoped = {(row["site"], row["year"], row["scope"]): row for row in rows}
    return [
        row
        | {
            "label": say("supply.part_year", row) if row["is_part_year"] else str(row["year"]),
            "normal": scoped.get((row["site"], row["year"], "unplanned_normal_days"), {}).get("saidi_min"),
            "normal_saifi": scoped.get((row["site"], row["year"], "unplanned_normal_days"), {}).get("saifi"),
            "planned": scoped.get((row["site"], row["year"], "planned"), {}).get("saidi_min"),
        }
        for row in rows
        if row["scope"] == "unplanned"
    ]
