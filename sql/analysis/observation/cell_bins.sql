-- One row per site, class and bin under observation, with its failures and exposure.
with counts as (
    select
        site, device_class, bin_start,
        count(*) filter (began_inside) as failures,
        count(*) filter (began_inside and rated) as failures_rated,
        -- As decimals, so that the order of the rows cannot change the last digit.
        sum(downtime_h::decimal(18, 9))::double as downtime_h
    from stopped
    group by all
)

select
    exposures.*,
    coalesce(failures, 0) as failures,
    coalesce(failures_rated, 0) as failures_rated,
    if(failures is null, 0, downtime_h) as downtime_h
from exposures
left join counts using (site, device_class, bin_start)
