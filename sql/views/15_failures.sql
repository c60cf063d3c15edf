-- One row per unplanned stoppage. Records that overlap or touch are one failure if they are of one
-- asset, or share an event id and a site; its downtime is their union. Records of one asset that
-- give only the same date are one failure, unless each states its own hours.

create or replace view failures as
with recursive unplanned as not materialized (
    select * exclude (other), coalesce(ended_at, started_at + to_seconds(open_for_h * 3600), started_at) as reaches
    from outages
    where not planned
),
-- Only narrow rows are sorted: a 64-bit hash stands for the asset or the event.
placed as not materialized (
    select * from unplanned where has_start_time or coalesce(duration_h % 24, 0) = 0
),
spans as (
    select hash('asset', site, device_class, upper(asset_id)) as thread, record_id, started_at,
        -- A record that nobody closed must not swallow all the asset's later failures.
        if(is_open, least(reaches, started_at + interval 1 day), reaches) as reaches
    from placed
    where asset_id is not null
    union all
    select hash('event', site, event_id), record_id, started_at, reaches
    from placed
    where event_id is not null and hash(event_id) in (
        select hash(event_id) from log_records where event_id is not null group by all having count(*) > 1
    )
),
-- Each record is tied to the earlier one of its thread that reaches furthest, if that reaches it.
ties as materialized (
    select record_id, earlier.record_id as other_id
    from (
        select record_id, started_at, max({'reaches': reaches, 'record_id': record_id}) over (
            partition by thread order by started_at, record_id rows between unbounded preceding and 1 preceding
        ) as earlier
        from spans
    )
    where earlier.reaches >= started_at
),
links as materialized (
    select record_id, other_id from ties union all select other_id, record_id from ties
),
-- The lowest record id spreads along the links. Taking the label's own label too halves the distance each round.
labels (record_id, failure_id) using key (record_id) as (
    select record_id, least(record_id, min(other_id)) from links group by record_id
    union all
    select offer.record_id, min(offer.failure_id)
    from (
        select links.other_id as record_id, labels.failure_id from labels join links using (record_id)
        union all
        select member.record_id, labels.failure_id
        from labels join recurring.labels member on member.failure_id = labels.record_id
    ) offer
    join recurring.labels held using (record_id)
    where offer.failure_id < held.failure_id
    group by offer.record_id
),
members as materialized (
    select *, (started_at, record_id) as turn,
        round(duration_h - epoch(ended_at - started_at) / 3600, 2) as clock_change_h
    from unplanned
    join labels using (record_id)
),
-- Steps of one event that are out at the same time add up. Other records repeat the same customers.
peaks as (
    select failure_id, max(customers) as customers, max(power_kw) as power_kw
    from (
        select failure_id, sum(sign * customers) over running as customers, sum(sign * power_kw) over running as power_kw
        from members, (values (1), (-1)) ends (sign)
        window running as (
            partition by failure_id, coalesce(event_id, record_id::varchar)
            order by if(sign = 1, started_at, greatest(reaches, started_at + interval 1 microsecond))
        )
    )
    group by failure_id
),
merged as (
    select
        failure_id,
        min(site) as site,
        arg_min(device_class, turn) as device_class,
        arg_min(asset_id, turn) as asset_id,
        min(started_at) as started_at,
        bool_or(is_open) as is_open,
        -- The end is unknown if a record without an end begins where the others stop.
        not bool_or(is_open) and max(ended_at) is not null
            and coalesce(max(started_at) filter (ended_at is null) < max(ended_at), true) as has_end,
        max(reaches) as reaches,
        epoch(max(reaches) - min(started_at)) / 3600
            + greatest(max(clock_change_h), 0) + least(min(clock_change_h), 0) as length_h,
        arg_min(has_start_time, turn) as has_start_time,
        arg_min(cause, turn) as cause,
        arg_min(mode, turn) as mode,
        arg_min(description, turn) as description,
        arg_min(x, turn) filter (y is not null) as x,
        arg_min(y, turn) filter (x is not null) as y,
        round(sum(repair_h), 9) as repair_h,
        round(sum(customer_minutes), 6) as customer_minutes,
        round(sum(cost), 6) as cost,
        count(*) as records,
        arg_min(file_id, turn) as file_id,
        array_to_string(list_sort(list_distinct(string_split(string_agg(nullif(flags, ''), ','), ','))), ',') as flags
    from members
    group by failure_id
)
select
    site,  --: Site.
    device_class,  --: Device class of the first record.
    asset_id,  --: Asset of the first record that names one.
    started_at,  --: When the first record began.
    ended_at,  --: When the last record ended; null if unknown or open.
    duration_h,  --: Hours of downtime; null if unknown or open.
    is_open,  --: Whether it was still going on when the file was exported.
    open_for_h,  --: For an open failure, hours from its start to the file's last moment.
    has_start_time,  --: False where the log gives a date and no time of day.
    cause,  --: Cause in the first record that gives one.
    mode,  --: sudden or gradual; null if not stated.
    repair_h,  --: Hours of hands-on repair, summed over the records.
    customers,  --: Most customers out at one time.
    customer_minutes,  --: Minutes without supply, summed over the customers.
    power_kw,  --: Most power lost at one time, in kW.
    cost,  --: Cost, summed over the records.
    1::bigint as records,  --: How many log records were merged.
    file_id,  --: The file of the first record, in ingest_log.
    flags,  --: The flags of all its records.
    description,  --: Free text of the first record that has any.
    x,  --: Longitude or easting of the first record that gives a point.
    y  --: Latitude or northing of that record.
from unplanned
anti join links using (record_id)
union all
select
    site, device_class, asset_id, started_at,
    if(has_end, reaches, null), if(has_end, length_h, null), is_open, if(is_open, length_h, null),
    has_start_time, cause, mode, repair_h, customers,
    if(has_end and customer_minutes > customers * length_h * 60, customers * length_h * 60, customer_minutes),
    power_kw, cost, records, file_id, coalesce(flags, ''), description, x, y
from merged
join peaks using (failure_id)
