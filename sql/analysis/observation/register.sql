-- One row per row of the asset register. `is_used` says whether it can give exposure to this log.
with log_names as (
    select
        bool_or(site <> getvariable('no_site')) as sites,
        bool_or(device_class <> getvariable('no_class')) as classes
    from records
),

-- A log that names no sites, or no classes, is set against the register's totals.
renamed as (
    select
        if(log_names.sites, assets.site, getvariable('no_site')) as site,
        if(log_names.classes, device_class, getvariable('no_class')) as device_class,
        asset_id, upper(asset_id) as asset_key, quantity, unit, in_service, retired, duty,
        -- The values of the columns that the ranking allows for.
        list_transform(getvariable('columns')::varchar[], lambda name: coalesce(assets.other[name], sites.other[name], '')) as levels
    from assets
    left join sites using (site)
    cross join log_names
    where quantity > 0
),

-- Kilometres and units are never added: a class listed in both at one site has no size there.
checked as (
    select *, count(distinct unit) over (partition by site, device_class) > 1 as mixed_units from renamed
),

-- A register that next to none of the failures fall in describes something else, and would give rates of zero.
fit as (
    select coalesce(avg((listed.site is not null)::int) >= 0.1, true) as matches_log
    from logged
    left join (select distinct site, device_class from checked where not mixed_units) as listed using (site, device_class)
)

select
    checked.* replace (coalesce(duty, round(avg(duty) over (partition by device_class), 9), 1) as duty),
    duty is not null as states_duty,
    matches_log and not mixed_units as is_used
from checked, fit
