-- One row per asset that the register lists by id.

-- A year or a month is stored as its first day. Dates that are nearly all such days are taken to be no finer.
with steps as (
    select
        case
            when avg((dayofyear(columns('^(in_service|retired)$')) = 1)::int) >= 0.9 then interval 1 year
            when avg((dayofmonth(columns('^(in_service|retired)$')) = 1)::int) >= 0.9 then interval 1 month
            else interval 1 day
        end as "\0_step"
    from register
)

select
    site, device_class, asset_key, unit,
    sum(quantity) as quantity,
    max(duty) as duty,
    min(in_service)::timestamp as in_service,
    min(in_service)::date + any_value(in_service_step) as settled_at,
    if(count(retired) = count(*), max(retired), null)::timestamp as retired_at,
    -- An asset is often retired by its failure, later that day, month or year.
    date_trunc('day', retired_at) + any_value(retired_step) as gone_at
from register, steps
where asset_key is not null and is_used
group by site, device_class, asset_key, unit
