"""Page one, for a manager: findings, the ranking, what changed, and how far to trust it."""

from collections.abc import Iterator

from awaria.report.charts import sites as charts
from awaria.report.charts.canvas import PHONE_WIDTH, WIDTH
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Block, Chart, Findings, Heading, Text, Tiles
from awaria.report.sections.findings import findings
from awaria.report.sections.load_warnings import load_warnings
from awaria.report.sections.quality import trust
from awaria.report.sections.sites import is_telling
from awaria.report.wording import Wording

_ALL_SHOWN, _WORST_SHOWN, _BEST_SHOWN = 16, 11, 3


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    yield from load_warnings(facts, say)
    yield Tiles(list(_tiles(facts, say)))
    yield Findings(findings(facts, say))
    if facts.is_ranked:
        yield Heading(say("summary.ranking"))
        yield _ranking(facts, say)
    yield Heading(say("summary.changed"))
    yield Text(" ".join(_changes(facts, say)))
    yield Heading(say("summary.trust"))
    yield Text(" ".join(trust(facts, say)))


def _tiles(facts: Facts, say: Wording) -> Iterator[tuple[str, str]]:
    total = facts.total
    yield say.as_int(total["failures"]), say("summary.tile_failures")
    if facts.is_ranked and (own := facts.standing):
        yield say("summary.rank_of", own, n=len(facts.ranking)), say("summary.tile_rank")
    elif facts.is_ranked:
        worse = sum(row["verdict"] == "worse" for row in facts.ranking)
        yield (
            say("summary.rank_of", rank=worse, n=len(facts.ranking)),
            say(f"summary.tile_worse_{facts.basis}"),
        )
    if total["repairs"]:
        yield f"{say.as_num(total['downtime_h'])} h", say("summary.tile_downtime")
        if total["median_duration_h"]:
            yield say.as_hours(total["median_duration_h"]), say("summary.tile_median")
    elif total["cost"]:
        yield say.as_money(total["cost"]), say("summary.tile_cost")
    if not total["repairs"]:
        yield say.as_hours(total["observed_years"] * 8760), say("summary.tile_observed")


def _ranking(facts: Facts, say: Wording) -> Chart:
    count = len(facts.ranking)
    shown = [
        row
        for row in facts.ranking
        if count <= _ALL_SHOWN
        or not _WORST_SHOWN < row["rank"] <= count - _BEST_SHOWN
        or row["site"] == facts.site
    ]
    caption = say("summary.ranking_caption")
    if len(shown) < count:
        caption += " " + say("summary.ranking_part", shown=len(shown), n=count)
    alt = "; ".join(say("summary.ranking_alt", row) for row in shown)
    wide, narrow = (
        charts.ranking(say, shown, facts.site, say(f"summary.axis_{facts.basis}"), width)
        for width in (WIDTH, PHONE_WIDTH)
    )
    return Chart(wide, f"{say('summary.ranking')}. {alt}.", caption, narrow)


def _changes(facts: Facts, say: Wording) -> Iterator[str]:
    own = next(iter(facts.own("site_movement")), None)
    if own is None or own["failures_before"] + own["failures_now"] < FEW_FAILURES:
        yield say("summary.no_movement")
        return
    ranked = sum(row["failures"] for row in facts.ranking if facts.site in (None, row["site"]))
    yield say("summary.movement" if ranked == facts.total["failures"] else "summary.movement_ranked", own)
    if is_telling(own):
        yield say(f"summary.movement_{own['verdict']}", own)
    elif own["verdict"] == "steady":
        yield say("summary.movement_unknown")
    if facts.site:
        if len(facts.ranking) > 1 and own["rank_before"] and own["rank_now"]:
            yield say("summary.own_ranks", own)
        return
    moved: list[Row] = facts.rows(
        "from site_movement where site is not null and verdict <> 'steady' order by p_value, site"
    )
    for verdict in ("rose", "fell"):
        if len(facts.ranking) > 1 and (names := [row["site"] for row in moved if row["verdict"] == verdict]):
            yield say(f"summary.sites_{verdict}", sites=names)
    if not moved and len(facts.ranking) > 1:
        yield say("summary.sites_steady")
