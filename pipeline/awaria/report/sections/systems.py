"""Supply structures: a block diagram and the results for each file in systems/."""

import json
from collections.abc import Iterator

from awaria.report.charts import lives
from awaria.report.diagram import draw_diagram
from awaria.report.facts import Facts, Row
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_GRAVE = ("no_register", "no_failures", "long_outages")


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    for stored in facts.rows("from results.systems order by source_file"):
        if stored["status"] != "ok":
            yield Heading(stored["source_file"])
            yield Text(say("systems.refused", stored), "warning")
            continue
        result = json.loads(stored["result"])
        sites = {element["site"] for element in result["elements"]} - {None}
        if not facts.site or not sites or facts.site in sites:
            yield from _system(say, result)


def _system(say: Wording, result: Row) -> Iterator[Block]:
    yield Heading(result["title"])
    yield Text(" ".join(_figures(say, result)))
    for note in result["notes"]:
        if note["code"] in _GRAVE:
            yield Text(say(f"system_notes.{note['code']}", names=note["names"]), "warning")
    names = [element["name"] for element in result["elements"]]
    yield Chart(
        draw_diagram(result, say.as_num),
        say("systems.diagram_alt", result, names=names),
        say("systems.diagram_caption"),
    )
    currency = (result["cost"] or {}).get("currency") or say.currency
    base = result | {
        "name": say("systems.as_it_is"),
        "total_cost_per_year": result["lost_supply_cost_per_year"],
    }
    columns = (
        "name=variant downtime_h_per_year:est yearly_cost:num total_cost_per_year:num "
        "saving_per_year:saving verdict:term"
    )
    yield from table(
        say,
        "systems.variants",
        [base, *result["variants"]] if result["variants"] else [],
        columns,
        currency=f" ({currency})" if currency else "",
    )
    columns = (
        "name=element source:term rate_per_year:num repair_h:hours unavailability:num birnbaum:num "
        "fussell_vesely:pct"
    )
    yield from table(say, "systems.elements", result["elements"], columns, printed=8)
    cuts = [row | {"members": " + ".join(row["members"])} for row in result["cut_sets"]["listed"]]
    totals: Row = {"cuts": float(result["cut_sets"]["total"]), "paths": float(result["path_sets"]["total"])}
    yield from table(say, "systems.cuts", cuts, "members unavailability:num", printed=5, **totals)
    if result["reliability"] and result["mean_life_h"]:
        caption = say("systems.chart_caption", result)
        yield Chart(lives.reliability(say, result["reliability"]), caption, caption)
    if mild := [note for note in result["notes"] if note["code"] not in _GRAVE]:
        yield Text(
            " ".join(say(f"system_notes.{note['code']}", names=note["names"]) for note in mild), "note"
        )


def _figures(say: Wording, result: Row) -> Iterator[str]:
    yield say("systems.downtime_limits" if result["downtime_h_per_year_high"] else "systems.downtime", result)
    if result["interruptions_per_year"]:
        yield say("systems.interruptions", result)
    if result["textbook_error"] is not None:
        yield say("systems.textbook", result, error=100 * abs(result["textbook_error"]))
    if result["lost_supply_cost_per_year"]:
        yield say("systems.cost", result, currency=f" {result['cost']['currency'] or say.currency}".rstrip())
    if first := next((row for row in result["elements"] if row["name"] == result["improve_first"]), None):
        yield say("systems.improve", first)
