-- One row per row of `scoped`, with its amount in the measure that matters most to that report.
select
    scoped.*,
    coalesce(
        case measure
            when 'customer_minutes' then scoped.customer_minutes
            when 'downtime' then scoped.downtime
            when 'cost' then scoped.cost
            else scoped.failures
        end,
        0
    ) as amount
from scoped
join scopes on scopes.site is not distinct from scope
