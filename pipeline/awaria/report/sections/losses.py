"""Where the hours go: Pareto charts, the jack-knife diagram, and the words of the descriptions."""

from collections.abc import Iterator

from awaria.report.charts import losses as charts
from awaria.report.facts import Facts
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_BARS = 10


def title(facts: Facts, say: Wording) -> str:
    return say("losses.title" if facts.scope["has_hours"] else f"losses.title_{facts.scope['measure']}")


def heading(facts: Facts, say: Wording, dimension: str) -> str:
    return say(f"losses.by_{dimension}", what=say(f"losses.{facts.scope['measure']}"))


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    scope = facts.scope
    if not scope["has_enough"]:
        return
    dimensions = [
        name for name, flag in (("cause", "has_causes"), ("device_class", "has_classes")) if scope[flag]
    ]
    for dimension in dimensions:
        yield Heading(heading(facts, say, dimension))
        yield pareto(facts, say, dimension, _BARS)
    if scope["shows_words"] and facts.losses("word"):
        yield Heading(heading(facts, say, "word"))
        yield Text(say("losses.about_words"))
        yield pareto(facts, say, "word", _BARS)
        yield from as_table(facts, say, "word")
    for dimension in [*dimensions, "asset", "site"] if scope["has_hours"] else []:
        if len(rows := [row for row in facts.losses(dimension) if row["mean_h"] and row["failures"]]) >= 3:
            both = [row["label"] for row in rows if row["zone"] == "acute_chronic"]
            told = say("losses.both", names=both) if both else say("losses.neither")
            yield Heading(say("losses.jack_knife"))
            yield Text(f"{say('losses.jack_knife_about', rows[0])} {told}")
            yield Chart(charts.jack_knife(say, rows), f"{say('losses.jack_knife')}. {told}")
            return


def pareto(facts: Facts, say: Wording, dimension: str, bars: int) -> Chart:
    rows = facts.losses(dimension)[:bars]
    alt = "; ".join(f"{say.as_name(row['label'])}: {say.show(row, 'share', 'pct')}" for row in rows)
    caption = " ".join(
        [say("losses.part", shown=len(rows), n=rows[0]["groups"])] * (rows[0]["groups"] > len(rows))
        + [say("losses.running")] * (rows[0]["running_share"] is not None)
    )
    axis = say("losses.axis", facts.scope)
    return Chart(charts.pareto(say, rows, axis), f"{heading(facts, say, dimension)}. {alt}.", caption)


def as_table(facts: Facts, say: Wording, dimension: str) -> Iterator[Block]:
    scope, rows = facts.scope, facts.losses(dimension)
    known = (
        ("downtime=downtime_h:num", "has_hours"),
        ("cost:num", "has_costs"),
        ("customer_minutes:num", "has_customers"),
    )
    amounts = " ".join(column for column, flag in known if scope[flag])
    site = "at_site=site:name" * (facts.is_ranked and not facts.site)
    dates = "first_day=first_failure_at:day last_day=last_failure_at:day" * (dimension == "asset")
    name = "asset_id" if dimension == "asset" else dimension
    count = "count" if dimension == "word" else "failures"
    columns = f"name={name}:name {site} failures={count}:int {amounts} share:pct {dates}"
    yield from table(
        say,
        f"losses.worst_{dimension}",
        rows,
        columns,
        printed=8,
        what=say(f"losses.{scope['measure']}"),
        measure=scope["measure"],
    )
