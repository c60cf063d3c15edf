-- One row per site and class under observation, with the failures that its size would bring at the fleet's rates.
-- Like is compared with like: a stratum is a class measured in one way.
with totals as (
    select
        site, device_class, unit, site = getvariable('no_site') as is_siteless,
        sum(failures_rated) as failures, sum(exposure order by bin_start) as exposure, sum(years order by bin_start) as years
    from cell_bins
    group by site, device_class, unit
),

sized as (
    select *, exposure / years * sum(failures) over alike / nullif(sum(exposure) over alike, 0) as a_year
    from totals
    window alike as (partition by device_class, unit, is_siteless)
),

-- Where a registered site lacks a class in its register, the size of the rest of that site stands in.
stand_ins as (
    select
        *,
        if(unit = 'site', nullif(round(sum(a_year) filter (unit <> 'site') over (partition by site), 9), 0), null) as stand_in
    from sized
),

strata as (
    select *, dense_rank() over (order by device_class, unit, stand_in is not null, is_siteless) - 1 as stratum from stand_ins
),

closed as (
    select site from silences where finding in ('log_ended', 'gone_silent')
    union
    select site from sites where observed_to + interval 31 day < getvariable('period_to')
)

select
    (row_number() over (order by site, device_class) - 1)::int as cell,
    site, device_class, unit, stratum::int as stratum, failures,
    coalesce(stand_in, 1) as site_size,
    coalesce(exposure * coalesce(stand_in, 1) * sum(failures) over alike / nullif(sum(exposure * coalesce(stand_in, 1)) over alike, 0), 0) as expected,
    site not in (from closed) as is_logging
from strata
window alike as (partition by stratum)
