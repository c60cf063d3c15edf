"""The findings about sites: who stands out, and through which class or cause."""

import math
import re
from collections.abc import Iterator

from awaria.names import NO_CLASS
from awaria.reading.text import fold
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Finding
from awaria.report.wording import Wording

# Causes that tell nothing, as logs in several languages begin to spell them.
_VAGUE = re.compile(
    r"(other|unknown|misc|undetermined|inne|inna|nieznan|nieustal|sonstig|otr[oa]|outr[oa]|autre)\w*"
)


def drivers(facts: Facts, site: Row, dimension: str) -> Row | None:
    """The class or cause that adds most to a site's excess, if it is a fair part of it."""
    top = facts.rows(
        "from site_excess where site = ? and dimension = ? order by excess desc, name",
        site["site"],
        dimension,
    )
    total = site["failures"] - site["expected"]
    if len(top) < 2 or total <= 0 or top[0]["excess"] < max(2, 0.15 * total):
        return None
    if top[0]["name"] == NO_CLASS or is_vague(top[0]["name"]):
        return None
    return top[0] | {"total": round(total), "excess": round(top[0]["excess"])}


def is_vague(cause: str) -> bool:
    return _VAGUE.fullmatch(fold(cause)) is not None


def standing(facts: Facts, say: Wording) -> Iterator[Finding]:
    if not facts.total["failures"]:
        yield Finding(say("findings.no_failures"))
    elif facts.total["failures"] < FEW_FAILURES:
        yield Finding(say("findings.too_little", facts.total), say("findings.too_little_detail"))
    if not facts.is_ranked:
        return
    worse = [row for row in facts.ranking if row["verdict"] == "worse"]
    better = [row for row in facts.ranking[::-1] if row["verdict"] == "better"]
    if own := facts.standing:
        rank = "own_rank_sure" if own["rank_low"] == own["rank_high"] else "own_rank"
        detail = [
            say("findings.own_counts", own),
            say(f"findings.own_{own['verdict_word']}"),
            say(f"findings.{rank}", own, n=len(facts.ranking)),
            *_why(facts, say, own),
        ]
        yield Finding(say(f"findings.ratio_{facts.basis}", own), " ".join(detail))
    elif worse:
        yield Finding(say(f"findings.ratio_{facts.basis}", worse[0]), " ".join(_why(facts, say, worse[0])))
        if len(worse) == 2:
            yield Finding(say(f"findings.second_worse_{facts.basis}", worse[1]))
        elif len(worse) > 2:
            names = [row["site"] for row in worse[1:]]
            yield Finding(
                say(f"findings.also_worse_{facts.basis}", n=len(names), sites=names),
                say("findings.next_site", worse[1]),
            )
    elif better:
        yield Finding(
            say(f"findings.none_worse_{facts.basis}"), say(f"findings.ratio_{facts.basis}", better[0])
        )
    elif (why := facts.why_no_verdicts) == "incomparable":
        yield Finding(say("findings.incomparable"), say("sites.incomparable"))
    else:
        first = facts.ranking[0]
        detail_name = "alike_detail" if first["rank_high"] > 1 else "first_detail"
        yield Finding(say(f"findings.{why}"), say(f"findings.{detail_name}", first, n=len(facts.ranking)))


def other_measures(facts: Facts, say: Wording) -> Iterator[Finding]:
    """A site that fails no more than others, but for longer or at greater cost."""
    known = {row["site"] for row in facts.ranking if row["verdict"] == "worse"}
    for measure in ("downtime", "cost") if facts.sized else ():
        for row in facts.comparison(measure):
            if row["verdict"] == "worse" and row["site"] not in known and facts.site in (None, row["site"]):
                yield Finding(say(f"findings.worse_{measure}", row))
                break


def per_customer(facts: Facts, say: Wording) -> Iterator[Finding]:
    for row in [
        row for row in facts.comparison("failures_per_customer") if facts.site in (None, row["site"])
    ][:1]:
        if facts.site or row["verdict"] == "worse":
            verdict = say(f"findings.own_{row['verdict_word']}")
            yield Finding(
                say("findings.per_customer", row), f"{verdict} {say('findings.per_customer_detail')}"
            )
        else:
            yield Finding(say("findings.per_customer_alike"))


def _why(facts: Facts, say: Wording, site: Row) -> Iterator[str]:
    if site["verdict"] != "worse":
        return
    by_class = drivers(facts, site, "class")
    for dimension, driver in (("class", by_class), ("cause", drivers(facts, site, "cause"))):
        # A cause that merely rose with all the others explains nothing.
        if driver and (dimension == "class" or _stands_out(driver, site, 2)):
            whole = driver["excess"] >= driver["total"]
            yield say(f"findings.driver_{dimension}{'_all' if whole else ''}", driver)
    classes = facts.rows(
        """from site_excess where site = ? and dimension = 'class' and expected >= 3
        order by failures / expected desc, name""",
        site["site"],
    )
    for row in [row for row in classes if _stands_out(row, site, 3)][:1]:
        if facts.sized and by_class and row["name"] != by_class["name"]:
            yield say("findings.standout", row)


def _stands_out(part: Row, site: Row, deviations: float) -> bool:
    """Whether a class or cause is high even for its site's own level."""
    due = part["expected"] * site["ratio_raw"]
    return part["failures"] > due + deviations * math.sqrt(due * site["dispersion"])
