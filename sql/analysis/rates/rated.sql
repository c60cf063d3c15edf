-- One row per failure that is set against exposure. One that began before the period brings only its hours.
with priced as (
    -- A failure with no stated figure is given its class's mean, so that leaving cells blank earns nothing.
    -- A class that never has one takes no part.
    select
        *,
        coalesce(downtime_h, if(is_open, least(open_for_h, epoch(span_to - started_at) / 3600), null), round(avg(downtime_h) over by_class, 9)) as hours,
        if(began_inside, greatest(0, coalesce(cost, round(avg(cost) over by_class, 9))), 0) as amount,
        count(cost) over by_class > 0 as is_priced
    from stopped
    where rated
    window by_class as (partition by device_class)
),

-- A site that seldom states a figure takes no part in that comparison.
stating as (
    select
        site,
        count(downtime_h) >= greatest(1, count(hours) / 2) as states_downtime,
        count(cost) >= greatest(1, count(*) filter (is_priced) / 2) as states_cost
    from priced
    group by site
)

select
    cells.cell, bin::int as bin,
    if(is_listed, asset, -1) as listed_asset,
    if(not is_listed and started_at > first_at, asset, -1) as named_asset,
    epoch(greatest(started_at, span_from) - getvariable('period_to')) / 3600 / 8760 as time,
    began_inside::double as failures,
    if(states_downtime, coalesce(hours, 0), null) as downtime,
    if(states_cost, amount, null) as cost,
    coalesce(share, 1) as storm_share,
    unlisted
from priced
join cells using (site, device_class)
join calendar using (bin_start)
join stating using (site)
left join followed using (cell, asset_key)
left join storms on storms.site = priced.site and storms.day = started_at::date
order by cell, time, listed_asset, named_asset, downtime, cost
