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

-- A year or a month is stored as its first day. Dates that are nearly all such days are taken to be no finer.
create temp macro step_of(day) as case
    when avg((dayofyear(day) = 1)::int) >= 0.9 then interval 1 year
    when avg((dayofmonth(day) = 1)::int) >= 0.9 then interval 1 month
    else interval 1 day
end;
set variable in_service_step = (select step_of(in_service) from register);
set variable retired_step = (select step_of(retired) from register);

create temp table installed as
select
    site, device_class, upper(asset_id) as asset_key,
    min(in_service)::timestamp as in_service,
    if(count(retired) = count(*), max(retired), null)::timestamp as retired_at,
    -- An asset is often retired by its failure, later that day, month or year.
    date_trunc('day', retired_at) + getvariable('retired_step') as gone_at
from register
where asset_id is not null
group by site, device_class, asset_key;

-- Each failure against the register's entry for its asset, where a site's class is listed asset by asset.
create temp table entries as
select
    stoppages.rowid as stoppage, device_class, started_at, in_service, gone_at,
    installed.asset_key is not null as is_listed
from stoppages
semi join (select site, device_class from register group by all having count(asset_id) = count(*)) using (site, device_class)
left join installed using (site, device_class, asset_key)
where asset_id is not null;

update stoppages set after_retirement = true where rowid in (select stoppage from entries where started_at >= gone_at);

-- Where next to no ids of a class match, the log and the register merely number things differently.
update stoppages set unlisted = true where rowid in (
    select stoppage from entries
    qualify not is_listed and avg(is_listed::int) over (partition by device_class) >= 0.2
);

-- Where most assets installed during the log have a failure on that date, far more than chance or infant
-- mortality would bring, those are the failures of the assets that they replaced.
update stoppages set before_installation = true, on_installation = true where rowid in (
    select stoppage
    from (
        select
            stoppage, device_class, in_service::date + getvariable('in_service_step') as settled_at,
            started_at < settled_at as is_same_day,
            (settled_at::date - in_service::date) / (1 + (select max(started_at) from records)::date - in_service::date) as chance
        from entries
        where started_at >= date_trunc('day', in_service) and in_service::date >= (select min(started_at) from records)::date
    )
    join (
        select device_class, count(*) as installations from installed
        where in_service::date between (select min(started_at) from records)::date and (select max(started_at) from records)
        group by device_class
    ) using (device_class)
    window by_class as (partition by device_class)
    qualify is_same_day
        and sum(is_same_day::int) over by_class >= greatest(5, installations / 2, 5 * sum(chance) over by_class)
);
