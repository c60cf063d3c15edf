-- Groups (a site and a class, null meaning all), and what each site would show at the fleet's rates.

create temp table groups as
select (row_number() over (order by site nulls first, device_class nulls first))::int as grp, site, device_class
from (select site, device_class from cell_bins group by cube (site, device_class));

-- Each site and class belongs to four groups.
create temp table members as
with cells as (select distinct site, device_class, unit from cell_bins),

levels as (
    select *, if(by_site, site, null) as group_site, if(by_class, device_class, null) as group_class
    from cells, (values (true, true), (true, false), (false, true), (false, false)) as kinds (by_site, by_class)
)

select grp, levels.site, levels.device_class, unit, by_site, by_class
from levels
join groups on groups.site is not distinct from group_site and groups.device_class is not distinct from group_class;

-- Like is compared with like: a stratum is a class measured in one way. Where a registered site
-- lacks a class in its register, the size of the rest of that site stands in.
create temp table expectations as
with sized as (
    select
        *,
        exposure * sum(failures_rated) over stratum / nullif(sum(exposure) over stratum, 0) as at_fleet_rate
    from cell_bins
    window stratum as (partition by device_class, unit, site = getvariable('no_site'))
),

stand_ins as (
    select *, nullif(sum(at_fleet_rate) filter (unit <> 'site') over (partition by site, bin_start), 0) as site_size
    from sized
),

weighed as (
    select
        *,
        if(unit = 'site' and site_size is not null, site_size, exposure) as weight,
        dense_rank() over (
            order by device_class, unit, unit = 'site' and site_size is not null, site = getvariable('no_site')
        ) as stratum
    from stand_ins
)

select
    site, device_class, bin_start, from_at, to_at, unit, stratum, years, exposure, closing_quantity, weight,
    failures_rated, failures_unlisted,
    coalesce(weight * sum(failures_rated) over by_stratum / nullif(sum(weight) over by_stratum, 0), 0) as expected
from weighed
window by_stratum as (partition by stratum);

-- From the middle of the period.
create temp macro years_in(moment) as
    (epoch(moment) - (epoch(getvariable('period_from')) + epoch(getvariable('period_to'))) / 2) / 3600 / 8760;
