"""Device classes: the table of rates, then for each large class a chart, figures and a few sentences."""

from collections.abc import Iterator

from awaria.names import REPLACED_SECTIONS, REPLACED_UNITS
from awaria.reading.text import fold
from awaria.report.charts import timelines
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.sections.findings import worded
from awaria.report.tables import table
from awaria.report.wording import Wording

_IN_DEPTH = 8
_CAUSES_SHOWN = 5
_MOST_SENTENCES = 3
_WIDER_THAN_POISSON = 1.5


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    yield from _rates(facts, say)
    studied = in_depth(facts)
    if len(facts.classes) > 1 and facts.scope["has_enough"]:
        yield Heading(say("classes.all"))
        yield from over_time(facts, say, facts.total, explained=True)
    for group in studied:
        if len(facts.classes) > 1:
            yield Heading(say.as_name(group["device_class"]))
        yield Text(
            " · ".join(
                say.sentences(
                    "class_figures",
                    group
                    if _has_hours(group)
                    else {"failures": group["failures"], "failures_per_year": group["failures_per_year"]},
                ).values()
            ),
            "note",
        )
        if sentences := list(_sentences(facts, say, group["device_class"]))[:_MOST_SENTENCES]:
            yield Text(" ".join(sentences))
        yield from over_time(facts, say, group, explained=len(facts.classes) == 1)
    if 0 < len(studied) < len(facts.classes):
        yield Text(say("classes.others", n=len(facts.classes) - len(studied)), "note")


def in_depth(facts: Facts) -> list[Row]:
    return [
        row
        for row in facts.classes
        if row["failures"] >= FEW_FAILURES and row["device_class"] not in (REPLACED_SECTIONS, REPLACED_UNITS)
    ][:_IN_DEPTH]


def _has_hours(group: Row) -> bool:
    """Hours that are known for only a few of the failures say nothing of the class."""
    return group["repairs"] >= group["failures"] / 2


def _sentences(facts: Facts, say: Wording, device_class: str) -> Iterator[str]:
    """What the fleet shows of the class, most at stake first."""
    kinds = "where device_class = ? and kind in ('wear', 'wear_after_repair', 'season', 'repeats')"
    for row in facts.findings(kinds, device_class):
        yield worded(say, row | {"device_class": None}).lead
    for trend in facts.group("count_trends", device_class, "and trend <> 'none'"):
        figures = {f"value{end}": trend[f"yearly_ratio{end}"] for end in ("", "_low", "_high")}
        yield say(f"trend_{trend['trend']}.lead", figures)
    if facts.rows(
        "from replacement_ages where device_class = ? and quantity = 'age' and phase = 'early'", device_class
    ):
        yield say("classes.newer_fail_more")


def _rates(facts: Facts, say: Wording) -> Iterator[Block]:
    references = {fold(row["device_class"]): row for row in facts.rows("from results.reference_rates")}
    fleet = {row["device_class"]: row for row in facts.rows("from reliability_indicators where site is null")}
    rows, used = [], []
    for group in facts.classes:
        # One site's rate is easier to read than that of a hundred.
        scale = 0.01 if group["exposure_unit"] == "site" else 1
        row = group | (
            {} if _has_hours(group) else dict.fromkeys(("mttr_h", "availability", "unavailability"))
        )
        row |= {"per": f"per_{group['exposure_unit']}" if group["exposure_unit"] else None}
        for end in ("", "_low", "_high"):
            rate = group[f"rate_per_100_year{end}"]
            row[f"rate{end}"] = None if rate is None else rate * scale
        peer = fleet[group["device_class"]]
        if (
            facts.site
            and peer["exposure_unit"] == group["exposure_unit"]
            and peer["rate_per_100_year"] is not None
        ):
            row["fleet_rate"] = peer["rate_per_100_year"] * scale
        reference = references.get(fold(group["device_class"]))
        if reference and reference["unit"] == group["exposure_unit"]:
            row["reference"] = reference["failures_per_100_year"]
            used.append(reference)
        rows.append(row)
    named = "device_class:name" if facts.has_classes else ""
    rated = "failures_rated:int" if any(row["failures_rated"] != row["failures"] for row in rows) else ""
    columns = (
        f"{named} failures:int {rated} rate:est per:term fleet_rate:num reference:plain mtbf_h:hours "
        "mttr_h:hours availability:nines unavailability:num"
    )
    yield from table(say, "classes.rates", rows, columns, printed=20)
    notes = []
    if any(row["dispersion"] > _WIDER_THAN_POISSON and row["failures"] >= FEW_FAILURES for row in rows):
        notes.append(say("classes.wider"))
    if any(row["exposure_unit"] != "site" and row["mtbf_h"] for row in rows):
        notes.append(say("classes.per_unit"))
    if any(row["exposure_unit"] == "site" for row in rows):
        notes.append(say("classes.per_site"))
    if any(row["device_class"] in (REPLACED_SECTIONS, REPLACED_UNITS) for row in rows):
        notes.append(say("classes.replaced"))
    if used:
        notes.append(say("classes.old_reference" if used[0]["is_bundled"] else "classes.own_reference"))
    if len(used) < len(references) and not facts.site:
        notes.append(
            say(
                "classes.unused_reference",
                classes=[row["device_class"] for row in references.values() if row not in used],
            )
        )
    if notes:
        yield Text(" ".join(notes), "note")


def over_time(facts: Facts, say: Wording, group: Row, *, explained: bool) -> Iterator[Block]:
    name, caption = group["device_class"], say("classes.chart_caption") * explained
    series = facts.group("results.series", name, "order by bin_start")
    if len(series) > 1 and group["failures"]:
        causes = facts.group("results.causes", name, f"order by failures desc, cause limit {_CAUSES_SHOWN}")
        causes = causes if facts.scope["has_causes"] else []
        peak = max(series, key=lambda row: row["count"])
        alt = [
            say("classes.chart_alt", peak, bin=facts.bin),
            *(f"{row['cause']}: {say.as_pct(row['share'])}." for row in causes),
        ]
        if caption and any(row["coverage"] < timelines.WHOLE for row in series):
            caption += " " + say("classes.chart_pale")
        yield Chart(timelines.failures(say, series, facts.bin, causes), " ".join(alt), caption)
