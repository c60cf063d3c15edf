-- The records of one file, and the current ones of earlier files, that share a starting minute or an event id
-- with the other side, or having no event id, an end. Names in braces are filled in by warehouse/loading/matching.py.

create or replace temp table candidates as
with new as not materialized (
    from log_records where file_id = {file_id} and started_at between {first} and {last}
),

old as materialized (
    from log_records
    anti join replaced_records using (file_id, position)
    where file_id in (select file_id from source_files where load_order < {load_order})
        and started_at between {first} - {reach} and {last} + {reach}
        and (
            date_trunc('minute', started_at) in (select date_trunc('minute', started_at) from new)
            or event_id in (select event_id from new)
            or ended_at in (select ended_at from new where event_id is null)
        )
),

both_sides as (
    from old
    union all
    from new where date_trunc('minute', started_at) in (select date_trunc('minute', started_at) from old)
        or event_id in (select event_id from old)
        or event_id is null and ended_at in (select ended_at from old)
)

select
    (r.file_id::bigint << 32) + r.position as id,
    r.file_id = {file_id} as is_new,
    hash(s.name) as site,
    hash(s.name, c.name, upper(r.asset_id)) as thing,
    s.name is not null as has_site,
    hash(c.name) as class,
    c.name is not null as has_class,
    hash(upper(r.asset_id)) as asset,
    r.asset_id is not null as has_asset,
    hash(r.event_id) as event,
    r.event_id is not null as has_event,
    hash(f.layout) as layout,
    -- With no asset, a bare date or a time with no place does not single out one outage.
    r.asset_id is null and (not r.has_start_time or coalesce(s.name, c.name) is null) as is_vague,
    r.started_at, r.has_start_time, r.ended_at, r.is_open, f.last_moment,
    second(r.started_at) > 0 or coalesce(second(r.ended_at), 0) > 0 as has_seconds,
    has_site::int + has_class::int + has_asset::int as names,
    2 * names + has_seconds::int as detail,
    if(r.cause is null, null, hash(r.cause)) as cause,
    r.planned, r.customers,
    hash(r.customers, round(r.power_kw, 6)) as extent,
    hash(
        r.is_open, r.planned, r.cause, r.mode, round(r.repair_h, 6), extent, round(r.customer_minutes, 6),
        r.customers_served, round(r.cost, 6)
    ) as adds,
    hash(r.ended_at, round(r.duration_s), adds) as says
from both_sides r
join source_files f using (file_id)
left join names s on s.field = 'site' and s.spelling = r.site
left join names c on c.field = 'device_class' and c.spelling = r.device_class
