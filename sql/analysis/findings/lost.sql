-- One row per failure, with what it cost in each measure. One that began before the period brings only its hours.
select
    site, device_class, asset_id, asset_key, started_at::date as day, began_inside::int as failures,
    downtime_h as downtime, if(began_inside, duration_h, null) as duration_h, if(began_inside, cost, null) as cost,
    if(began_inside, customer_minutes, null) as customer_minutes, cause,
    if(cause is null, null, cause in (from vague_causes)) as is_vague, is_described
from stopped
