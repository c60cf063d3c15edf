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

-- The series that count models see. An exposure of 1 is a whole bin at the group's latest size.
create temp table group_bins as
with closed as (
    select site from silences where finding = 'log_ended'
    union
    select site from sites where observed_to + interval 31 day < getvariable('period_to')
),

-- Each site and class weighs in at its own level, so that a bad site that joins or leaves is no trend.
-- A few failures at the fleet's level, and then at the site's, keep a small one from weighing nothing.
levelled as materialized (
    select * replace (
        expected * (sum(failures_rated) over by_cell + 2 * site_level) / (sum(expected) over by_cell + 2) as expected
    )
    from (
        select *, (sum(failures_rated) over by_site + 1) / (sum(expected) over by_site + 1) as site_level
        from expectations
        window by_site as (partition by site)
    )
    window by_cell as (partition by site, device_class)
),

-- Logs end on different days, so each site and class counts at its own last size, unless it has closed.
latest as (
    select
        site, device_class, site not in (from closed) as is_open,
        arg_max(if(exposure > 0, expected / exposure, 0) * closing_quantity, bin_start) as expected_a_year,
        arg_max(closing_quantity, bin_start) as exposure_a_year
    from levelled
    group by site, device_class
),

today as (
    select
        grp,
        sum(expected_a_year) filter (is_open) as expected_a_year,
        sum(exposure_a_year) filter (is_open) as exposure_a_year
    from latest
    join members using (site, device_class)
    group by grp
),

summed as (
    select
        grp, bin_start, min(from_at) as from_at, max(to_at) as to_at,
        sum(failures_rated)::int as count,
        max(years) as years,
        sum(expected) as expected,
        sum(exposure) as exposure
    from levelled
    join members using (site, device_class)
    group by grp, bin_start
),

weighed as (
    select
        *,
        sum(expected) over (partition by grp) > 0 as any_failure,
        if(any_failure, expected, exposure) as weight,
        nullif(if(any_failure, expected_a_year, exposure_a_year), 0) as weight_a_year
    from summed
    join today using (grp)
)

select
    grp, bin_start, from_at, to_at, count,
    -- Rounded, so that the order in which threads added things up cannot change a bootstrap's seed.
    (
        weight / coalesce(weight_a_year, arg_max(weight / years, bin_start) over (partition by grp)) / getvariable('bin_years')
    )::float::double as exposure,
    years / getvariable('bin_years') as coverage,
    weight_a_year is not null as in_service
from weighed
where weight > 0;
