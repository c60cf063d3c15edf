-- One row per uptime of a followed asset, in years from the end of the period. A storm ends a run, but is no wear.
-- Only the 30 classes with most failures are studied.
with classes as (
    select device_class, row_number() over (order by count(*) filter (event) desc, device_class) as class_number
    from uptimes
    group by device_class
    qualify class_number <= 30
)

select
    class_number, asset,
    (from_h - epoch(getvariable('period_to')) / 3600) / 8760 as start,
    time / 8760 as length,
    resolution / 8760 as resolution,
    uptimes.event and storms.day is null as event
from uptimes
join classes using (device_class)
left join storms on storms.site = uptimes.site and storms.day = next_at::date
where asset is not null and (time > 0 or uptimes.event)
order by all
