"""Sheets that only repeat rows of another, as a filtered copy of the log does."""

from collections.abc import Mapping

from awaria.reading.plans import Plan
from awaria.reading.staging import literal

_FEWEST_ROWS = 5


def copied_sheets(queries: Mapping[Plan, str]) -> list[str]:
    """Those whose every outage is on a fuller sheet, or on an equal one further left."""
    logs = {plan: query for plan, query in queries.items() if plan.kind == "outages"}
    if sum(len(plan.table.sheets) for plan in logs) < 2 or not _share_dates(list(logs)):
        return []
    # A bare date does not single out an outage, so all else must then agree too.
    key = (
        "hash(started_at, duration_s, site, device_class, asset_id, event_id, cause, "
        "if(has_start_time, 0, hash(description, other_cells)))"
    )
    records = " union all ".join(
        f"select source_sheet as sheet, position, {key} as outage from ({query}) where verdict is null"
        for query in logs.values()
    )
    return next(iter(logs)).table.stage.column(f"""
        with records as materialized ({records}),
        sheets as (select sheet, (-count(*), min(position)) as turn from records group by sheet),
        ranked as (
            select *, turn > min(turn) over (partition by outage) as is_copy
            from records join sheets using (sheet)
        )
        select sheet from ranked group by sheet
        having bool_and(is_copy) and count(distinct outage) >= {_FEWEST_ROWS} order by min(position)""")


def _share_dates(plans: list[Plan]) -> bool:
    """Whether most dates of some sheet are on another too. This needs no cell to be parsed."""
    cells = " union ".join(
        f"select {plan.table.sheet} as sheet, {plan.dated_by[0].sql} as cell from {plan.table.name}"
        for plan in plans
    )
    counted = f"select sheet, count(*) over (partition by cell) > 1 as is_shared from ({cells})"
    return bool(
        plans[0].table.stage.rows(
            f"select 1 from ({counted}) group by sheet having avg(is_shared::int) > 0.5"
        )
    )


def without_sheets(query: str, sheets: list[str]) -> str:
    is_copy = f"source_sheet in ({', '.join(map(literal, sheets))})"
    return f"select * replace (if({is_copy}, 'copied', verdict) as verdict) from ({query})"
