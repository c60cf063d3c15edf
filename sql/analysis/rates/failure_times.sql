-- When each group's failures came, in hours on a clock that runs with its exposure, so that a
-- growing fleet or a gap between logs is not taken for a trend.
with clock as (
    select
        grp, bin_start, from_at, to_at,
        exposure * getvariable('bin_years') * 8760 as hours,
        sum(hours) over (partition by grp order by bin_start) - hours as before_h,
        sum(hours) over (partition by grp) as end_h
    from group_bins
)

select
    grp,
    -- A bare date stands for its noon.
    round(before_h + hours * least(1, (epoch(started_at - from_at) + if(has_start_time, 0, 43200)) / epoch(to_at - from_at)), 4) as time,
    round(end_h, 4) + 0.0001 as "end"
from counted
join members using (site, device_class)
join clock using (grp, bin_start)
where rated
order by grp
