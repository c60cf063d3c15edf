"""What to mend first: the watch list and its backtest, bad actors, repeats, and the costliest assets."""

from collections.abc import Iterator

from awaria.names import NO_SITE
from awaria.report.charts import risks
from awaria.report.facts import Facts, Row
from awaria.report.model import SHOWN_ROWS, Block, Chart, Heading, Text
from awaria.report.sections import losses
from awaria.report.tables import table
from awaria.report.wording import Wording

_PRINTED, _LISTED = 10, 100


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    if not facts.scope["has_enough"]:
        return
    if facts.scope["has_assets"]:
        yield from losses.as_table(facts, say, "asset")
    elif facts.scope["has_customers"]:
        yield from losses.as_table(facts, say, "site")
    where = (
        "site:name " * (not facts.site and facts.ranking[0]["site"] != NO_SITE)
        + "device_class:name" * facts.has_classes
    )
    own, parameters = facts.within("asset_risk")
    bad = facts.rows(
        f"from {own} where is_bad_actor order by failures - past_expected desc, rank limit {SHOWN_ROWS}",
        *parameters,
    )
    yield from table(
        say, "mending.bad_actors", bad, f"asset_id {where} failures:int past_expected:num", printed=6
    )
    units = facts.con.execute(f"select unit, count(*) from {own} group by unit order by unit", parameters)
    for unit, total in units.fetchall():
        rows = facts.rows(
            f"select *, {total} as total from {own} where unit = ? order by rank limit {_LISTED}",
            *parameters,
            unit,
        )
        yield from _watch_list(facts, say, rows, where)
    yield from _gains(facts, say)
    repeats = [] if facts.site else facts.findings("where kind = 'repeats'")
    named = "device_class:name" if facts.has_classes else ""
    yield from table(
        say,
        "mending.repeats",
        repeats,
        f"{named} days:int repeats:int expected=by_chance:num value=ratio:est",
        printed=6,
    )


def _watch_list(facts: Facts, say: Wording, rows: list[Row], where: str) -> Iterator[Block]:
    is_linear = rows[0]["unit"] == "km"
    columns = (
        f"asset_id {where} {'quantity=km:num' * is_linear} age_years:int failures=past_failures:int "
        "expected=next_12_months:num p_any:chance reason:reason"
    )
    name = f"mending.watch_{'km' if is_linear else 'units'}"
    yield from table(
        say, name, rows, columns, printed=_PRINTED, total=rows[0]["total"], first=facts.run["period_to"]
    )
    if not all(row["is_listed"] for row in rows):
        yield Text(say("mending.unlisted"), "note")


def _gains(facts: Facts, say: Wording) -> Iterator[Block]:
    rows = facts.rows("from asset_risk_backtest where failures >= 20 order by unit, method, share")
    units = {
        unit: [row for row in rows if row["unit"] == unit]
        for unit in dict.fromkeys(row["unit"] for row in rows)
    }
    # Among a handful of assets there is no list to try.
    if not units or len(facts.rows("select 1 from asset_risk limit 20")) < 20:
        return
    sentences = [
        say(
            f"mending.gain_{'km' if unit == 'km' else 'units'}",
            own[0],
            **{row["method"]: row["caught"] for row in own if row["share"] == 0.1},
        )
        for unit, own in units.items()
    ]
    yield Heading(say("mending.gains"))
    yield Text(" ".join([say("mending.gains_about"), *sentences]))
    yield Chart(risks.gains(say, units), " ".join(sentences))
