"""Device classes: rates, trend, causes, worst assets, durations, ageing, and a verdict on each model."""

from collections.abc import Iterator

from awaria.reading.text import fold
from awaria.report.charts import timelines
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.sections.findings import trend_sentence
from awaria.report.sections.models import ageing, count_model, durations
from awaria.report.tables import table
from awaria.report.wording import Wording

IN_DEPTH = 8
_CAUSES_SHOWN = 5
_WIDER_THAN_POISSON = 1.5


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    yield from _rates(facts, say)
    if len(facts.classes) > 1:
        yield Heading(say("classes.all"))
        yield from _over_time(facts, say, facts.total, caption=say("classes.chart_caption"))
    studied = in_depth(facts)
    for group in studied:
        if len(facts.classes) > 1:
            yield Heading(say.as_name(group["device_class"]))
        yield from _over_time(
            facts, say, group, caption=say("classes.chart_caption") if len(facts.classes) == 1 else ""
        )
        for paragraph in (
            durations(facts, say, group),
            ageing(facts, say, group),
            _worst_assets(facts, say, group),
        ):
            if text := " ".join(paragraph):
                yield Text(text)
    if len(studied) < len(facts.classes):
        yield Text(say("classes.others", n=len(facts.classes) - len(studied), fewest=FEW_FAILURES), "note")
    table_name, parameters = facts.within("results.worst_assets")
    assets = facts.rows(
        f"from {table_name} where failures > 1 order by failures desc, downtime_h desc, site, asset_id "
        "limit 50",
        *parameters,
    )
    columns = (
        f"asset_id site:name {'device_class:name' if facts.has_classes else ''} failures:int downtime_h:num "
        "cost:num last_failure_at:day"
    )
    yield from table(say, "classes.assets", assets if _names_assets(assets) else [], columns, printed=10)


def in_depth(facts: Facts) -> list[Row]:
    return [row for row in facts.classes if facts.modelled[row["device_class"]] >= FEW_FAILURES][:IN_DEPTH]


def _names_assets(assets: list[Row]) -> bool:
    """Where each site is itself the asset, a list of assets would repeat the ranking."""
    return any(row["asset_id"] != row["site"] for row in assets)


def _rates(facts: Facts, say: Wording) -> Iterator[Block]:
    references = {fold(row["device_class"]): row for row in facts.rows("from results.reference_rates")}
    fleet = {row["device_class"]: row for row in facts.rows("from reliability_indicators where site is null")}
    rows, used = [], []
    for group in facts.classes:
        # One site's rate is easier to read than that of a hundred.
        scale = 0.01 if group["exposure_unit"] == "site" else 1
        row = group | {"per": f"per_{group['exposure_unit']}" if group["exposure_unit"] else None}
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
    if bursty := [
        row["device_class"]
        for row in rows
        if row["dispersion"] > _WIDER_THAN_POISSON and row["failures"] >= FEW_FAILURES
    ]:
        notes.append(say("classes.wider" if facts.has_classes else "classes.wider_all", classes=bursty))
    if any(row["exposure_unit"] != "site" and row["mtbf_h"] for row in rows):
        notes.append(say("classes.per_unit"))
    if any(row["exposure_unit"] == "site" for row in rows):
        notes.append(say("classes.per_site"))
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


def _over_time(facts: Facts, say: Wording, group: Row, caption: str) -> Iterator[Block]:
    name = group["device_class"]
    left_out = group["failures"] - facts.modelled[name]
    sentences = [say("classes.count_part" if left_out else "classes.count", group, left_out=left_out)]
    trend = facts.first("count_trends", name, "and status = 'ok'")
    if trend:
        sentences.append(trend_sentence(facts, say, trend))
        if trend["peak_month"]:
            sentences.append(say("classes.season", trend))
    sentences += count_model(facts, say, name, trend)
    yield Text(" ".join(sentences))
    series = facts.group("results.series", name, "order by bin_start")
    if len(series) > 1 and group["failures"]:
        causes = facts.group("results.causes", name, f"order by failures desc, cause limit {_CAUSES_SHOWN}")
        causes = causes if causes and causes[0]["share"] >= 0.02 and causes[0]["failures"] > 1 else []
        peak = max(series, key=lambda row: row["count"])
        alt = [
            say("classes.chart_alt", peak, bin=facts.bin),
            *(f"{row['cause']}: {say.as_pct(row['share'])}." for row in causes),
        ]
        if caption and any(row["coverage"] < timelines.WHOLE for row in series):
            caption += " " + say("classes.chart_pale")
        yield Chart(timelines.failures(say, series, facts.bin, causes), " ".join(alt), caption)


def _worst_assets(facts: Facts, say: Wording, group: Row) -> Iterator[str]:
    table_name, parameters = facts.within("results.worst_assets")
    assets = facts.rows(
        f"from {table_name} where device_class = ? and failures > 2 "
        "order by failures desc, site, asset_id limit 3",
        *parameters,
        group["device_class"],
    )
    if _names_assets(assets) and len(facts.classes) > 1:
        yield say("classes.worst", assets="; ".join(say("classes.worst_item", row) for row in assets))
