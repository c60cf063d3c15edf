"""Page one, for a manager: findings, one chart, what changed, what to expect, and how far to trust it."""

from collections.abc import Iterator
from itertools import chain, islice

from awaria.report.charts import sites as charts
from awaria.report.charts.drawing import PHONE_WIDTH, WIDTH
from awaria.report.facts import Facts
from awaria.report.model import Block, Chart, Findings, Heading, Text, Tiles
from awaria.report.sections import classes, last_period, losses, outlook, patterns, sites
from awaria.report.sections.findings import on_page_one, worded
from awaria.report.sections.load_warnings import load_warnings
from awaria.report.sections.quality import trust
from awaria.report.wording import Wording

_ALL_SHOWN, _WORST_SHOWN, _BEST_SHOWN = 12, 8, 2
_CHARTS, _BARS = 2, 6


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    yield from load_warnings(facts, say)
    yield Tiles(list(_tiles(facts, say)))
    yield _findings(facts, say)
    if facts.is_ranked and facts.sized:
        yield Heading(say("summary.ranking"))
        yield Text(" ".join(_about_ranking(facts, say)))
        yield _ranking(facts, say)
    else:
        yield from chain.from_iterable(islice(filter(None, _without_ranking(facts, say)), _CHARTS))
    if changes := [*_changes(facts, say), *last_period.in_short(facts, say), *outlook.in_short(facts, say)]:
        yield Heading(say("summary.changed"))
        yield Text(" ".join(changes))
    yield Heading(say("summary.trust"))
    yield Text(" ".join(trust(facts, say)))


def _tiles(facts: Facts, say: Wording) -> Iterator[tuple[str, str]]:
    total, scope = facts.total, facts.scope
    yield say.as_int(total["failures"]), say("summary.tile_failures", total).partition(" ")[2]
    if facts.is_ranked and facts.sized and (own := facts.standing):
        yield say("summary.rank_of", own, n=len(facts.ranking)), say("summary.tile_rank")
    elif facts.is_ranked and facts.sized:
        worse = sum(row["verdict"] == "worse" for row in facts.ranking)
        yield say("summary.rank_of", rank=worse, n=len(facts.ranking)), say("summary.tile_worse")
    if scope["has_hours"]:
        yield f"{say.as_large(total['downtime_h'])} h", say("summary.tile_downtime")
        if total["median_duration_h"]:
            yield say.as_hours(total["median_duration_h"]), say("summary.tile_median")
    else:
        yield say.as_hours(total["observed_years"] * 8760), say("summary.tile_observed")
    if scope["measure"] == "customer_minutes":
        yield say.as_large(scope["customer_minutes"]), say("summary.tile_customer_minutes")
    elif scope["measure"] == "cost":
        yield f"{say.as_large(scope['cost'])} {say.currency}".strip(), say("summary.tile_cost")


def _findings(facts: Facts, say: Wording) -> Block:
    if rows := on_page_one(facts):
        return Findings([worded(say, row) for row in rows])
    if not facts.total["failures"]:
        return Text(say("summary.no_failures"))
    return Text(say("summary.nothing" if facts.scope["has_enough"] else "summary.too_little", facts.total))


def _about_ranking(facts: Facts, say: Wording) -> Iterator[str]:
    if own := facts.standing:
        yield say("summary.own_standing", own)
        yield say(f"summary.own_{own['verdict_word']}")
    elif facts.scope["ranking"] != "verdicts":
        yield sites.outcome(facts, say)
    rows = facts.rows("from results.allowances")
    allowed, others = (
        [
            row["name"] if row["is_column"] else say.as_term(f"allows_{row['name']}")
            for row in rows
            if row["is_allowed"] == side
        ]
        for side in (True, False)
    )
    yield say(
        "summary.allowed",
        allowed=allowed,
        others=[*others, say.as_term("allows_weather"), say.as_term("allows_logging")],
    )


def _ranking(facts: Facts, say: Wording) -> Chart:
    count = len(facts.ranking)
    # In a long ranking, a site too small to expect a failure is only a long line.
    shown = [row for row in facts.ranking if count <= _ALL_SHOWN or row["expected"] >= 1 or row["failures"]]
    if len(shown) > _ALL_SHOWN:
        shown = shown[:_WORST_SHOWN] + shown[-_BEST_SHOWN:]
    shown = [row for row in facts.ranking if row in shown or row["site"] == facts.site]
    caption = say("summary.ranking_caption")
    if len(shown) < count:
        caption += " " + say("summary.ranking_part", shown=len(shown), n=count)
    alt = "; ".join(say("summary.ranking_alt", row) for row in shown)
    wide, narrow = (
        charts.ranking(say, shown, facts.site, say("summary.axis"), width) for width in (WIDTH, PHONE_WIDTH)
    )
    return Chart(wide, f"{say('summary.ranking')}. {alt}.", caption, narrow)


def _without_ranking(facts: Facts, say: Wording) -> Iterator[list[Block]]:
    """Whatever there is to compare; then when and where the failures are."""
    scope = facts.scope
    further = "cause" if scope["has_causes"] else "word" if scope["shows_words"] else None
    for dimension in dict.fromkeys((scope["compared"], further)):
        if facts.losses(dimension):
            caution = [Text(say("summary.unsized"))] * (dimension == "site")
            yield [
                Heading(losses.heading(facts, say, dimension)),
                *caution,
                losses.pareto(facts, say, dimension, _BARS),
            ]
    if scope["has_enough"]:
        if facts.findings("where kind = 'season' and position is not null"):
            yield list(patterns.season(facts, say))
        yield list(patterns.on_the_map(facts, say))
        yield list(classes.over_time(facts, say, facts.total, explained=True))


def _changes(facts: Facts, say: Wording) -> Iterator[str]:
    own = next(iter(facts.own("site_movement")), None)
    if own is None or not facts.scope["has_enough"]:
        return
    if not own["is_same_season"] and own["verdict"] == "steady":
        if facts.scope["horizon"]:
            yield say("summary.season_or_change")
        return
    ranked = sum(row["failures"] for row in facts.ranking if facts.site in (None, row["site"]))
    name = "movement" if ranked == facts.total["failures"] else "movement_ranked"
    yield say(
        f"summary.{name}", own, before_last=own["before_to"] - (facts.scope["period_to"] - facts.last_day)
    )
    if sites.is_telling(own):
        yield say(f"summary.movement_{own['verdict']}", own)
    if not facts.site and facts.is_ranked:
        moved = facts.rows(
            "from site_movement where site is not null and verdict <> 'steady' order by p_value, site"
        )
        for verdict in ("rose", "fell"):
            if names := [row["site"] for row in moved if row["verdict"] == verdict]:
                yield say(f"summary.sites_{verdict}", sites=names)
