-- One row per failure, as the log has it. Copied once, since the view merges records on every read.
with merged as materialized (
    select
        site, device_class, asset_id, upper(asset_id) as asset_key, started_at, duration_h, is_open, open_for_h,
        has_start_time, cause, mode, repair_h, cost, customer_minutes, records, description is not null as is_described, x, y
    from failures
),

last_failures as (
    select site, device_class, asset_key, max(started_at) as last_at
    from merged
    where asset_key in (select asset_key from merged where is_open)
    group by all
),

marked as (
    -- An asset that failed again was back in service: its open outage has ended, at a time not known.
    select merged.*, is_open and coalesce(started_at < last_at, false) as left_open
    from merged
    left join last_failures using (site, device_class, asset_key)
)

select
    row_number() over () as failure,
    * replace (is_open and not left_open as is_open, if(left_open, null, open_for_h) as open_for_h)
from marked
