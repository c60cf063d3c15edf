-- One row per report, dimension and group of failures, for the 40 largest groups of each dimension.
with summed as (
    select
        scope, dimension, name, at_site,
        sum(failures) as failures, sum(downtime) as downtime, sum(cost) as cost, sum(customer_minutes) as customer_minutes,
        sum(amount) as amount, sum(duration_h) as known_h, count(duration_h) as known,
        min(day) as first_day, max(day) as last_day
    from grouped
    group by scope, dimension, name, at_site
),

totals as (select scope, sum(amount) as total from amounts group by scope),

compared as (
    select
        summed.*, total,
        name || if(count(*) over (partition by summed.scope, dimension, name) > 1, ' (' || at_site || ')', '') as label,
        arg_max(name, (failures, name)) over alike as most_failing,
        max(failures) over alike as most_failures,
        row_number() over ordered as place,
        sum(amount) over ordered as running,
        count(*) over alike as groups,
        avg(failures) over alike as usual_failures,
        var_pop(failures) over alike as variance,
        sum(known_h) over alike / nullif(sum(known) over alike, 0) as usual_h
    from summed
    join totals on totals.scope is not distinct from summed.scope
    window
        alike as (partition by summed.scope, dimension),
        ordered as (alike order by round(amount, 6) desc, failures desc, name, at_site)
)

select
    scope as site, dimension, name, at_site, label, place, groups, failures, downtime, cost, customer_minutes, amount,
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
where place <= 40
