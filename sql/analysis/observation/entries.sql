-- One row per failure that names an asset, against the register's entry for that asset.
with by_asset as (
    select site, device_class from register where is_used group by all having count(asset_key) = count(*)
),

-- The log may name the class that failed, and the register that of the asset which took its place.
successors as (from installed qualify count(*) over (partition by site, asset_key) = 1),

matched as (
    select
        failure, logged.site, logged.device_class, logged.asset_key, started_at,
        coalesce(own.device_class, successor.device_class) as listed_class,
        coalesce(own.in_service, successor.in_service) as in_service,
        own.settled_at, own.gone_at,
        (logged.site, logged.device_class) in (select (site, device_class) from by_asset) as should_be_listed
    from logged
    left join installed as own using (site, device_class, asset_key)
    left join successors as successor
        on successor.site = logged.site and successor.asset_key = logged.asset_key
        and started_at < date_trunc('day', successor.in_service)
    where logged.asset_key is not null and exists (from installed)
),

log_days as (select min(started_at)::date as first_day, max(started_at)::date as last_day from records),

-- Where most assets installed during the log have a failure on that date, far more than chance or infant
-- mortality would bring, those are the failures of the assets that they replaced.
dated_by_failure as (
    select device_class
    from matched
    cross join log_days
    join (
        select device_class, count(*) as installations
        from installed, log_days
        where in_service::date between first_day and last_day
        group by device_class
    ) using (device_class)
    where started_at >= date_trunc('day', in_service) and in_service::date >= first_day
    group by device_class, installations
    having count(*) filter (started_at < settled_at) >= greatest(
        5, installations / 2, 5 * sum((settled_at::date - in_service::date) / (1 + last_day - in_service::date))
    )
)

select
    failure, site, device_class, asset_key, started_at, listed_class,
    coalesce(
        started_at < date_trunc('day', in_service)
        or (started_at < settled_at and in_service::date >= first_day and device_class in (from dated_by_failure)),
        false
    ) as before_installation,
    coalesce(started_at >= gone_at, false) as after_retirement,
    -- Where next to no ids of a class match, the log and the register merely number things differently.
    should_be_listed and listed_class is null
    and avg((listed_class is not null)::int) filter (should_be_listed) over (partition by device_class) >= 0.2 as unlisted
from matched, log_days
