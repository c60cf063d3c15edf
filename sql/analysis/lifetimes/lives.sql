-- One row per span of time that a lifetime model is fitted to, in hours. `resolution` is the step to
-- which the time was rounded; `event` is 0 where it had not ended when observation did.
with first_failures as (
    select site, device_class, asset_key, min(started_at) as failed_at, arg_min(mode, (started_at, mode)) as mode
    from counted
    where asset_key is not null and not before_installation and not after_retirement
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
from (
    select *, 'uptime' as quantity, 0 as entry from uptimes
    union all by name from ages
    union all by name from gaps
    union all by name from durations
)
where time > entry or (event and entry = 0)
