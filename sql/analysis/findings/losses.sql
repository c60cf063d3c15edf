-- One row per report, dimension and group of failures, for the 40 largest groups of each dimension.
with summed as (
    select
        scope, dimension, key, min(name) as name, at_site,
        sum(failures) as failures, sum(downtime) as downtime, sum(cost) as cost, sum(customer_minutes) as customer_minutes,
        sum(amount) as amount, sum(duration_h) as known_h, count(duration_h) as known,
        min(day) as first_day, max(day) as last_day
    from grouped
    group by scope, dimension, key, at_site
),

totals as (select scope, sum(amount) as total from days group by scope),

dimensions as (
    select
        scope, dimension,
        arg_max(name, (failures, name)) as most_failing,
        max(failures) as most_failures,
        count(*) as groups,
        avg(failures) as usual_failures,
        var_pop(failures) as variance,
        sum(known_h) / nullif(sum(known), 0) as usual_h
    from summed
    group by scope, dimension
),

largest as (
    select *, row_number() over (partition by scope, dimension order by round(amount, 6) desc, failures desc, name, at_site) as place
    from summed
    qualify place <= 40
),

shared_names as (select key from summed where scope is null and dimension = 'asset' group by key having count(*) > 1),

compared as (
    select
        largest.*, total, dimensions.* exclude (scope, dimension),
        name || if(largest.scope is null and largest.dimension = 'asset' and key in (from shared_names), ' (' || at_site || ')', '') as label,
        sum(amount) over (partition by largest.scope, largest.dimension order by place) as running
    from largest
    join dimensions on dimensions.scope is not distinct from largest.scope and dimensions.dimension = largest.dimension
    join totals on totals.scope is not distinct from largest.scope
)

select
    scope as site, dimension, key, name, at_site, label, place, groups, failures, downtime, cost, customer_minutes, amount,
    first_day, last_day, usual_failures, usual_h, most_failing, most_failures,
    amount / nullif(total, 0) as share,
    if(dimension = 'word', null, running / nullif(total, 0)) as running_share,
    known_h / nullif(known, 0) as mean_h,
    -- The quarters of the jack-knife diagram (Knights 2001).
    case
        when failures > usual_failures and mean_h > usual_h then 'acute_chronic'
        when failures > usual_failures then 'chronic'
        when mean_h > usual_h then 'acute'
    end as zone,
    -- Whether the groups' counts differ by more than chance.
    coalesce((variance / nullif(usual_failures, 0) - 1) * sqrt(groups / 2) > 3, false) as is_uneven
from compared
