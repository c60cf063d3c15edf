-- One row per listed asset that failed before its in-service date, and so took the place of another.
with replaced as (
    select
        entries.site, listed_class, asset_key, unit, quantity, duty,
        arg_max(entries.device_class, (started_at, entries.device_class)) as logged_class,
        greatest(in_service, max(started_at) + interval 1 second) as until,
        in_service < max(started_at) + interval 183 day as was_swapped
    from entries
    join installed using (site, asset_key)
    where before_installation and installed.device_class = listed_class
    group by entries.site, listed_class, asset_key, unit, quantity, duty, in_service
),

sole_classes as (
    select unit from register where is_used group by unit having count(distinct device_class) = 1
),

classed as (
    select
        *,
        case
            when logged_class <> listed_class then if(
                (site, logged_class, unit) in (select (site, device_class, unit) from register where is_used), logged_class, null
            )
            -- A unit that is swapped when it fails is swapped for its like. New pipe or cable is seldom of the old kind.
            when unit in (from sole_classes) then listed_class
            when unit <> 'km' and avg(was_swapped::int) over (partition by listed_class) >= 0.5 then listed_class
        end as known_class
    from replaced
)

select
    site, listed_class, asset_key, quantity, duty, until,
    coalesce(known_class, if(unit = 'km', getvariable('replaced_sections'), getvariable('replaced_units'))) as device_class,
    if(known_class is null and unit <> 'km', 'unit', unit) as unit
from classed
