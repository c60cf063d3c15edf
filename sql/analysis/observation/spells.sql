-- One row per stretch in which an asset, or a register's total, was in service and growing older.
-- A null end is open. `born` is when its age was 0; where that is only a guess, `tells_age` is false.
with listed as (
    select
        row_number() over () as entry, site, device_class, asset_key, min(asset_id) as asset_id, unit,
        sum(quantity::decimal(28, 9))::double as quantity, duty, levels, in_service, retired,
        list_contains(getvariable('renewed_classes')::varchar[], device_class) as is_overhauled
    from register
    where is_used
    group by site, device_class, asset_key, unit, duty, levels, in_service, retired
),

log_start as (select min(started_at) as first_at from records),

-- Where planned work renews, the age is not known until the first that is logged.
starts as (
    select entry, in_service as from_at, not is_overhauled or coalesce(in_service >= first_at, false) as tells_age
    from listed, log_start
    union all
    select distinct entry, ended_at, true
    from listed
    join overhauls using (site, device_class, asset_key)
    where ended_at > coalesce(in_service, '-infinity') and ended_at < coalesce(retired, 'infinity')
),

present as (
    select
        site, device_class, asset_key, asset_id, unit, quantity, duty, levels, is_overhauled, tells_age,
        greatest(from_at, until) as from_at,
        coalesce(lead(from_at) over (partition by entry order by from_at nulls first), retired) as to_at,
        if(tells_age, from_at, null) as born
    from listed
    join starts using (entry)
    left join (select site, listed_class as device_class, asset_key, until from predecessors)
        using (site, device_class, asset_key)
),

-- A replaced asset is taken to have been as old as those beside it that were there when the log began.
usual as (
    select site, device_class, median(in_service) as born
    from listed, log_start
    where in_service < first_at and not is_overhauled
    group by all
)

select *, false as is_replaced from present
union all by name
select
    site, device_class, asset_key, asset_key as asset_id, unit, quantity, duty, until as to_at, born,
    false as is_overhauled, false as tells_age, true as is_replaced
from predecessors
left join usual using (site, device_class)
