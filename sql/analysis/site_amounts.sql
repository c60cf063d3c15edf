-- Failures, hours and money by site, stratum and bin, beside the weight that each should follow.
with priced as (
    -- A failure with no stated figure is given its class's mean, so that leaving cells blank earns nothing.
    -- A class that never has one takes no part.
    select
        site, device_class, bin_start,
        coalesce(duration_h, open_for_h, avg(duration_h) over by_class) as downtime,
        greatest(0, coalesce(cost, avg(cost) over by_class)) as amount,
        count(cost) over by_class > 0 as is_priced,
        duration_h, cost
    from counted
    where rated
    window by_class as (partition by device_class)
),

-- Sites that never state a figure take no part in that comparison.
stating as (
    select
        site,
        count(duration_h) >= greatest(1, count(downtime) / 2) as states_downtime,
        count(cost) >= greatest(1, count(*) filter (is_priced) / 2) as states_cost
    from priced
    group by site
),

-- The share of each bin that lies in a silence of its site, or of the whole fleet.
silent as (
    select site, device_class, bin_start, max(share) as silent_share
    from (
        select
            bins.site, device_class, bin_start,
            sum(epoch(least(to_at, last_at + interval 1 day) - greatest(from_at, first_at)) / epoch(to_at - from_at)) as share
        from (select *, unnest([site, '']) as whose from expectations where exists (from silences)) as bins
        join silences on coalesce(silences.site, '') = whose and finding <> 'log_ended' and first_at < to_at and last_at + interval 1 day > from_at
        group by bins.site, device_class, bin_start, whose
    )
    group by all
),

summed as (
    select
        site, device_class, bin_start,
        sum(downtime) as downtime, sum(downtime * downtime) as downtime_squares,
        sum(amount) as cost, sum(amount * amount) as cost_squares
    from priced
    group by all
)

select
    site, device_class, stratum, bin_start, weight,
    weight * greatest(0, 1 - coalesce(silent_share, 0)) as weight_while_logging,
    exp(slope * years_in(bin_start)) as drift,
    1 - failures_unlisted / greatest(failures_rated, 1) as listed_share,
    failures_rated::double as failures,
    failures_rated::double as failures_squares,
    if(states_downtime, coalesce(downtime, 0), null) as downtime,
    coalesce(downtime_squares, 0) as downtime_squares,
    if(states_cost, coalesce(cost, 0), null) as cost,
    coalesce(cost_squares, 0) as cost_squares
from expectations
join drifts using (stratum)
left join summed using (site, device_class, bin_start)
left join silent using (site, device_class, bin_start)
left join stating using (site)
-- Rows with no site are nobody's to answer for, unless the log names no site at all.
where site <> getvariable('no_site') or not exists (from groups where site <> getvariable('no_site'))
order by site, device_class, bin_start;
