-- The series that count models see. An exposure of 1 is a whole bin at the group's latest size.
-- Takes `levels` from analysis/levels.py.
create temp table group_bins as
with closed as (
    select site from silences where finding = 'log_ended'
    union
    select site from sites where observed_to + interval 31 day < getvariable('period_to')
),

-- Each site and class weighs in at its own level, so that a bad site that joins or leaves is no trend.
levelled as not materialized (
    select * replace (expected * level as expected) from expectations join levels using (site, device_class)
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
