-- The asset register as far as it can give exposure to this log.

-- A log that names no sites, or no classes, is set against the register's totals.
create temp table register as
with log_names as (
    select
        bool_or(site <> getvariable('no_site')) as sites,
        bool_or(device_class <> getvariable('no_class')) as classes
    from records
),

renamed as (
    select
        if(log_names.sites, site, getvariable('no_site')) as site,
        if(log_names.classes, device_class, getvariable('no_class')) as device_class,
        asset_id, quantity, unit, in_service, retired
    from listed_assets, log_names
)

select *, count(distinct unit) over (partition by site, device_class) > 1 as mixed_units
from renamed;

-- Kilometres and units are never added: a class listed in both at one site has no size there.
create temp table sizes as
select distinct site, device_class, unit
from register
where not mixed_units;

-- A register that next to none of the failures fall in describes something else, and would give rates of zero.
set variable register_unmatched = (
    select coalesce(avg((sizes.site is not null)::int) < 0.1, false) and exists (from sizes)
    from stoppages
    left join sizes using (site, device_class)
);
delete from sizes where getvariable('register_unmatched');
