-- Of a row's failures, downtime, customer_minutes and cost, the one that `measure` names.
create temp macro in_measure(measure, lost) as coalesce(
    case measure
        when 'customer_minutes' then lost.customer_minutes
        when 'downtime' then lost.downtime
        when 'cost' then lost.cost
        else lost.failures
    end,
    0
)
