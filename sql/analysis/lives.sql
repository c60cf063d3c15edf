-- Every span of time that a lifetime model is fitted to, in hours. `resolution` is the step to
-- which the time was rounded; `event` is 0 where it had not ended when observation did.

-- The coarsest step that nearly all of a site's durations, or of its starts, are multiples of.
create temp table steps as
with candidates as (select unnest([1, 60, 300, 360, 600, 900, 1800, 3600, 86400]) as step_s),

seconds as (
    select site, round(duration_h * 3600) as duration_s, abs(duration_h * 3600 - duration_s) < 0.01 as whole, epoch(started_at) as start_s
    from counted
),

fits as (
    select
        site, step_s,
        avg((whole and duration_s % step_s = 0)::int) filter (duration_s > 0) as durations,
        avg((start_s % step_s = 0)::int) as starts
    from seconds, candidates
    group by all
)

select
    site,
    coalesce(max(step_s) filter (durations >= 0.95), 1) / 3600 as duration_step_h,
    coalesce(max(step_s) filter (starts >= 0.95), 1) / 3600 as start_step_h
from fits
group by site;

create temp table lives as
with tracked as (
    -- Uptimes and ages need a log that names the asset nearly every time.
    select site, device_class
    from counted
    group by all
    having count(asset_key) >= 0.8 * count(*)
),

histories as (
    select
        site, device_class, asset_key, started_at, mode, is_open, span_to,
        epoch(started_at) / 3600 + coalesce(duration_h, 0) as restored_h,
        lead(started_at) over by_asset as next_at,
        lead(mode) over by_asset as next_mode,
        if(has_start_time, start_step_h, 24) as resolution
    from counted
    join steps using (site)
    semi join tracked using (site, device_class)
    where asset_key is not null and not before_installation and not after_retirement
    window by_asset as (partition by site, device_class, asset_key, span_from order by started_at, duration_h, mode)
),

uptimes as (
    select
        site, device_class, 'uptime' as quantity, next_mode as mode,
        greatest(0, epoch(coalesce(next_at, least(span_to, retired_at))) / 3600 - restored_h) as time,
        next_at is not null as event, 0 as entry, resolution
    from histories
    left join installed using (site, device_class, asset_key)
    where not is_open
),

first_failures as (
    select
        site, device_class, asset_key, min(started_at) as failed_at, arg_min(mode, started_at) as mode
    from histories
    group by all
),

-- An asset is at risk only from the start of the log, at whatever age it had then.
ages as (
    select
        site, device_class, 'age' as quantity, if(failed_at < to_at, mode, null) as mode,
        ceil(epoch(least(coalesce(failed_at, retired_at), to_at) - in_service) / 86400) * 24 as time,
        coalesce(failed_at < to_at, false) as event,
        floor(greatest(0, epoch(from_at - in_service)) / 86400) * 24 as entry,
        0 as resolution
    from installed
    join (select site, device_class, min(from_at) as from_at, min(to_at) as to_at from spans group by all)
        using (site, device_class)
    left join first_failures using (site, device_class, asset_key)
    where in_service is not null
        and device_class in (select device_class from tracked)
        and (site, device_class) not in (
            select (site, device_class) from counted anti join tracked using (site, device_class)
        )
),

-- Without asset ids, the gaps between a site's failures describe the site and not a device.
gaps as (
    select
        site, device_class, 'site_gap' as quantity, null as mode,
        epoch(coalesce(lead(started_at) over by_cell, span_to) - started_at) / 3600 as time,
        lead(started_at) over by_cell is not null as event, 0 as entry,
        if(has_start_time, start_step_h, 24) as resolution
    from counted
    join steps using (site)
    anti join tracked using (site, device_class)
    window by_cell as (partition by site, device_class, span_from order by started_at, has_start_time)
),

durations as (
    select
        site, device_class, 'duration' as quantity, null as mode,
        coalesce(duration_h, open_for_h) as time, duration_h is not null as event, 0 as entry,
        -- A logged 0 means under a minute at the finest.
        if(duration_h = 0, greatest(duration_step_h, 1 / 60), duration_step_h) as resolution
    from counted
    join steps using (site)
    where time is not null
)

select site, device_class, quantity, mode::varchar as mode, round(time, 7) as time, event::int as event, entry::double as entry, resolution
from (from uptimes union all from ages union all from gaps union all from durations)
where time > entry or (event and entry = 0);
