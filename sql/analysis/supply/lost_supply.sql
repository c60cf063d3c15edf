-- Energy not supplied through unplanned outages: power times duration, at the site's price.
with priced as (
    select site, year, energy_kwh, energy_kwh * coalesce(sites.cost_per_kwh, getvariable('cost_per_kwh')) as cost
    from interruptions
    left join sites using (site)
    where not planned
)

select
    site, year,
    sum(energy_kwh) as energy_not_supplied_kwh,
    if(count(cost) = count(energy_kwh), sum(cost), null) as cost,
    count(*) as outages,
    count(*) - count(energy_kwh) as outages_incomplete
from priced
group by grouping sets ((site, year), (year))
-- A site that never states the power has no rows of its own, and counts as incomplete in the fleet's.
qualify sum(count(energy_kwh)) over (partition by site) > 0
