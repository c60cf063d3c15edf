"""The last period, for those who get the report every month: the last whole bin against its forecast."""

from collections.abc import Iterator

from awaria.report.facts import Facts, Row
from awaria.report.model import Block, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_SHORT_TABLE = 6


def in_short(facts: Facts, say: Wording) -> Iterator[str]:
    if whole := _whole(facts):
        yield say("last_period.in_short", whole, bin=facts.bin)


def _whole(facts: Facts) -> Row | None:
    return (
        facts.first("results.last_bin", None, "and asset_id is null") if facts.scope["has_enough"] else None
    )


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    if not _whole(facts):
        return
    rows = facts.rows(
        """select *, low as expected_from, high as expected_to from results.last_bin
        where ?::varchar is null or site = ?
        order by is_alert desc, p_value, failures desc, site, device_class""",
        facts.site,
        facts.site,
    )
    alerts = sum(row["is_alert"] for row in rows)
    yield Text(
        " ".join(
            [
                *in_short(facts, say),
                say("last_period.alerts" if alerts else "last_period.no_alerts", n=alerts),
            ]
        )
    )
    rows = [
        row | {"alert": "alert" if row["is_alert"] else None}
        for row in rows
        if row["is_alert"] or (row["failures"] and (row["site"] != facts.site or row["device_class"]))
    ]
    named = "device_class:name" if facts.has_classes else ""
    columns = f"site:name {named} asset_id failures:int expected=forecast:ahead alert:term"
    yield from table(say, "last_period.table", rows, columns, printed=max(_SHORT_TABLE, min(alerts, 15)))
