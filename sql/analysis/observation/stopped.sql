-- One row per failure and observed span that it began in, or ran into from before.
with placed as (
    select
        stoppages.*,
        from_at as span_from,
        to_at as span_to,
        started_at >= from_at as began_inside,
        date_trunc(getvariable('bin'), greatest(started_at, from_at))::timestamp as bin_start,
        greatest(0, epoch(from_at - started_at) / 3600) as before_h,
        greatest(0, duration_h - epoch(to_at - started_at) / 3600) as after_h,
        to_at = getvariable('stated_to') or to_at <= sites.observed_to + interval 1 day and to_at >= sites.observed_to as ends_as_stated
    from stoppages
    join spans using (site, device_class)
    left join sites using (site)
    where started_at < to_at and (started_at >= from_at or epoch(from_at - started_at) / 3600 < duration_h)
)

select
    placed.* exclude (before_h, after_h, ends_as_stated),
    unit,
    -- After its retirement an asset has no exposure to set a failure against.
    unit = 'site' or (exposure > 0 and not after_retirement) as rated,
    duration_h - before_h - after_h as observed_h,
    -- An end that nobody stated is only the day of the last start, and the log shows that the outage went on.
    duration_h - before_h - if(ends_as_stated, after_h, 0) as downtime_h
from placed
join exposures using (site, device_class, bin_start)
