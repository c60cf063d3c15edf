-- One row per group: the failures, the exposure that they are set against, and the time lost.
with bases as (
    -- Registered equipment gives the rate where there is any; kilometres and units together give none.
    select
        grp,
        case count(distinct unit) filter (unit <> 'site')
            when 0 then 'site'
            when 1 then min(unit) filter (unit <> 'site')
        end as exposure_unit
    from members
    group by grp
),

by_site as (
    select
        grp, site, bin_start,
        max(years) as years,
        sum(failures) as failures,
        sum(failures_rated) filter (cell_bins.unit = exposure_unit) as failures_rated,
        if(exposure_unit = 'site', max(exposure), sum(exposure) filter (cell_bins.unit = exposure_unit)) as exposure
    from cell_bins
    join members using (site, device_class)
    join bases using (grp)
    group by grp, site, bin_start, exposure_unit
),

by_bin as (
    select
        grp,
        max(years) as years, sum(failures) as failures, sum(failures_rated) as failures_rated, sum(exposure) as exposure
    from by_site
    group by grp, bin_start
),

totals as (
    select
        grp,
        sum(years) as observed_years,
        sum(failures)::bigint as failures,
        sum(failures_rated)::bigint as failures_rated,
        sum(exposure) as exposure
    from by_bin
    group by grp
),

repairs as (
    select
        grp,
        count(duration_h) as repairs,
        avg(duration_h) as mttr_h,
        stddev_samp(duration_h) as mttr_sd_h,
        median(duration_h) as median_duration_h,
        avg(repair_h) as hands_on_h,
        sum(cost) as cost
    from counted
    join members using (site, device_class)
    group by grp
),

stops as not materialized (
    select site, device_class, unit, rated, downtime_h, observed_h, epoch(greatest(started_at, span_from)) / 3600 as from_h, from_h + observed_h as to_h
    from stopped
),

-- With no register a site is one whole, and is down only once however many outages overlap.
cell_hours as (
    select
        site, device_class, sum(downtime_h) as downtime_h, count(*) filter (rated) as rated, count(observed_h) filter (rated) as timed,
        sum(observed_h) filter (rated) as own_h, sum(in_class_h) as in_class_h, sum(in_site_h) as in_site_h
    from (
        select
            *,
            greatest(0, to_h - greatest(from_h, max(to_h) over in_class)) as in_class_h,
            greatest(0, to_h - greatest(from_h, max(to_h) over in_site)) as in_site_h
        from stops
        where unit = 'site' and to_h is not null
        window
            in_class as (partition by site, device_class order by from_h, to_h rows between unbounded preceding and 1 preceding),
            in_site as (partition by site order by from_h, to_h rows between unbounded preceding and 1 preceding)
        union all by name
        from stops where unit <> 'site' or to_h is null
    )
    group by site, device_class
),

hours as (
    select
        grp, sum(downtime_h) as downtime_h,
        sum(case when exposure_unit <> 'site' then own_h when by_class then in_class_h else in_site_h end) filter (unit = exposure_unit)
        -- A failure of unknown duration counts at the mean of the others.
        * sum(rated) filter (unit = exposure_unit) / nullif(sum(timed) filter (unit = exposure_unit), 0) as down_h
    from cell_hours
    join members using (site, device_class)
    join bases using (grp)
    group by grp
),

swings as (
    select grp, sum(pow(count - due, 2)) / nullif(sum(due * (1 - share)), 0) as dispersion
    from (
        select
            grp, count,
            exposure / sum(exposure) over (partition by grp) as share,
            share * sum(count) over (partition by grp) as due
        from group_bins
    )
    group by grp
)

select
    grp, exposure_unit, observed_years, failures, failures_rated, exposure,
    coalesce(repairs, 0) as repairs, mttr_h, mttr_sd_h, median_duration_h, hands_on_h, cost,
    if(hours.grp is null, 0, downtime_h) as downtime_h,
    greatest(1, dispersion) as dispersion,
    failures / observed_years as failures_per_year,
    100 * failures_rated / nullif(exposure, 0) as rate_per_100_year,
    nullif(greatest(0, (exposure * 8760 - coalesce(down_h, 0)) / nullif(failures_rated, 0)), 0) as mtbf_h,
    if(down_h < exposure * 8760, down_h / exposure / 8760, null) as unavailability,
    1 - unavailability as availability,
    mtbf_h / (mtbf_h + hands_on_h) as technical_availability,
    unavailability * 8760 as downtime_h_per_year
from totals
join bases using (grp)
left join repairs using (grp)
left join hours using (grp)
left join swings using (grp)
order by grp
