-- Failure histories for the mean cumulative function: a row for each failure, and one for each end
-- of observation. Assets are followed by age where the register dates them; else whole sites are
-- followed from the start of observation, since assets that never failed would be missed.
with by_age as (
    select device_class
    from counted
    left join installed using (site, device_class, asset_key)
    group by device_class
    having count(in_service) >= 0.8 * count(*)
),

units as (
    select
        site, device_class, asset_key, 'asset' as per, in_service as zero_at,
        greatest(from_at, in_service) as from_at, least(to_at, gone_at) as to_at
    from installed
    join windows using (site, device_class)
    semi join by_age using (device_class)
    where in_service is not null
    union all
    select site, device_class, null, 'site', from_at, from_at, to_at
    from windows
    anti join by_age using (device_class)
),

numbered as (
    select
        * replace (per::enum ('asset', 'site') as per), device_class::class_name as class,
        row_number() over () as unit, epoch(from_at - zero_at) / 3600 as entry
    from units
    join (select device_class, row_number() over (order by device_class) as class_number from cells group by device_class) using (device_class)
    where from_at < to_at
)

select class_number, class as device_class, per, unit, entry, epoch(to_at - zero_at) / 3600 as time, 0 as event from numbered
union all
select class_number, class, per, numbered.unit, entry, (epoch(started_at - zero_at) + 0.5) / 3600, 1
from numbered
join (select *, if(device_class in (from by_age), asset_key, null) as followed from counted) as counted
    on counted.site = numbered.site and counted.device_class = numbered.device_class
    and followed is not distinct from numbered.asset_key
where not before_installation and started_at >= from_at and started_at + interval 1 second <= to_at
order by class_number
