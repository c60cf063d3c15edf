"""Sites: the league table, the funnel plot, the heat map, and what lies behind the ranks."""

from collections.abc import Iterator
from dataclasses import replace

from awaria.report.charts import sites as charts
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import PRINTED_ROWS, Block, Chart, Heading, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_MAP_SITES, _MAP_CLASSES = 20, 8
_SHORT_TABLE = 12
_LEAST_IN_FUNNEL = 0.3


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    if not facts.is_ranked:
        return
    told = outcome(facts, say)
    yield Text(say("sites.about_sized") + " " + told) if facts.sized else Text(told)
    if not facts.sized:
        yield Text(say("sites.about_unsized"), "warning")
    yield from _league(facts, say)
    if facts.sized:
        yield from _parts(facts, say)
        yield from _funnel(facts, say, told)
        yield from _heat_map(facts, say)
        yield from _drivers(facts, say)
    for measure in ("failures_per_customer", "downtime", "cost"):
        rows = facts.comparison(measure)
        columns = "rank:range site:name observed:num expected:num ratio:est verdict_word=verdict:term"
        yield from table(
            say,
            f"sites.{measure}",
            _own_early(facts, rows, _SHORT_TABLE),
            columns,
            printed=_SHORT_TABLE,
            own_site=facts.site,
        )
    moved = facts.rows(
        """from site_movement where site is not null and failures_before + failures_now >= ?
        order by verdict = 'steady', rank_now""",
        FEW_FAILURES,
    )
    moved = [row if is_telling(row) else row | {"change": None} for row in moved]
    if moved:
        columns = (
            "site:name failures_before:int failures_now:int change:est rank_before:int rank_now:int "
            "verdict:term"
        )
        yield from table(
            say,
            "sites.movement",
            _own_early(facts, moved, _SHORT_TABLE),
            columns,
            printed=_SHORT_TABLE,
            own_site=facts.site,
            before_from=moved[0]["before_from"],
            now_from=moved[0]["now_from"],
        )


def outcome(facts: Facts, say: Wording) -> str:
    """How many sites have each verdict, or why none has one."""
    if facts.scope["ranking"] != "verdicts":
        return say(f"sites.{facts.scope['ranking']}")
    verdicts = [row["verdict"] for row in facts.ranking]
    return say(
        f"sites.verdicts_{facts.basis}",
        {name: verdicts.count(name) for name in ("worse", "typical", "better")},
    )


def is_telling(moved: Row) -> bool:
    """Whether the limits of a change are close enough to be worth printing."""
    return bool(moved["change"] and moved["change_high"] and moved["change_high"] < 100 * moved["change_low"])


def _league(facts: Facts, say: Wording) -> Iterator[Block]:
    columns = (
        "rank:range site:name failures:int expected:num ratio:est verdict_word=verdict:term p_k:p "
        "rank_p_k:int "
        "caution:term"
    )
    printed = PRINTED_ROWS if facts.sized else _SHORT_TABLE
    rows = _own_early(facts, facts.ranking, printed)
    yield from table(
        say,
        "sites.league",
        rows,
        columns,
        printed=printed,
        own_site=facts.site,
        k=facts.ranking[0]["k"],
        bin=facts.bin,
    )


def _parts(facts: Facts, say: Wording) -> Iterator[Block]:
    """What each site's difference from the fleet is made of.

    A part that is next to nothing everywhere has no column.
    """
    parts = facts.rows(
        "from site_excess where dimension = 'factor' qualify max(abs(excess)) over (partition by name) >= 0.5"
    )
    names = list(dict.fromkeys(row["name"] for row in parts))
    if len(names) < 2:
        return
    excess = {(row["site"], row["name"]): row["excess"] for row in parts}
    rows = [
        site | {f"part{place}": excess[site["site"], name] for place, name in enumerate(names)}
        for site in _own_early(facts, facts.ranking, _SHORT_TABLE)
    ]
    columns = "site:name failures:int expected_by_class:int " + " ".join(
        f"part{n}=excess:signed" for n in range(len(names))
    )
    for made in table(say, "sites.parts", rows, columns, printed=_SHORT_TABLE, own_site=facts.site):
        headings = [say.catalogue["columns"].get(f"part_{name}", name) for name in names]
        yield replace(made, columns=[*made.columns[:3], *headings])


def _funnel(facts: Facts, say: Wording, told: str) -> Iterator[Block]:
    drawn = [row for row in facts.ranking if row["expected"] / row["dispersion"] >= _LEAST_IN_FUNNEL]
    caption = say("sites.funnel_caption")
    if len(drawn) < len(facts.ranking):
        caption += " " + say("sites.funnel_part", n=len(facts.ranking) - len(drawn))
    if len(drawn) > 1:
        yield Heading(say("sites.funnel"))
        yield Chart(charts.funnel(say, drawn, facts.site), f"{say('sites.funnel')}. {told}", caption)


def _own_early(facts: Facts, rows: list[Row], printed: int) -> list[Row]:
    """The rows in order, but with the report's own site moved up if it would not be printed."""
    late = [row for row in rows[printed:] if row["site"] == facts.site]
    others = [row for row in rows if row not in late]
    return others[: printed - 1] + late + others[printed - 1 :]


def _heat_map(facts: Facts, say: Wording) -> Iterator[Block]:
    by_size = (
        "select name from site_excess where dimension = 'class' group by name having sum(failures) >= 5 "
        "order by sum(failures) desc, name"
    )
    classes = [row["name"] for row in facts.rows(by_size)]
    if len(classes) < 2:
        return
    sites = [row["site"] for row in _own_early(facts, facts.ranking, _MAP_SITES)[:_MAP_SITES]]
    cells = facts.rows(
        "from site_excess where dimension = 'class' and list_contains(?, site) "
        "and list_contains(?, name) order by excess desc, site",
        sites,
        classes[:_MAP_CLASSES],
    )
    if not cells:
        return
    caption = say("sites.heat_caption")
    if len(classes) > _MAP_CLASSES or len(facts.ranking) > _MAP_SITES:
        caption += " " + say("sites.heat_part", sites=len(sites), classes=len(classes[:_MAP_CLASSES]))
    yield Heading(say("sites.heat"))
    yield Chart(
        charts.heat_map(say, sites, classes[:_MAP_CLASSES], cells), say("sites.heat_alt", cells[0]), caption
    )


def _drivers(facts: Facts, say: Wording) -> Iterator[Block]:
    if facts.site:
        for dimension in ("class", "cause"):
            rows = facts.own("site_excess", "and dimension = ? order by excess desc, name", dimension)
            columns = (
                f"name={'device_class' if dimension == 'class' else 'cause'}:name failures:int expected:num "
                "excess:int"
            )
            yield from table(say, f"sites.own_{dimension}", rows if len(rows) > 1 else [], columns, printed=8)
        return
    rows = facts.findings("where kind = 'site_worse' and coalesce(device_class, name) is not null")
    columns = (
        "site:name excess:int device_class=top_class:name class_excess=its_excess:int name=top_cause "
        "cause_excess=its_excess:int"
    )
    yield from table(say, "sites.drivers", rows, columns, printed=_SHORT_TABLE)
