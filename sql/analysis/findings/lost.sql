-- One row per failure, with what it cost in each measure. One that began before the period brings only its hours.
with vague as (
    select cause from (select distinct cause from stopped) where regexp_full_match(strip_accents(lower(cause)), getvariable('vague'))
)

select
    site, device_class, asset_id, asset_key, started_at::date as day, began_inside::int as failures,
    downtime_h as downtime, if(began_inside, duration_h, null) as duration_h, if(began_inside, cost, null) as cost,
    if(began_inside, customer_minutes, null) as customer_minutes, cause,
    if(cause is null, null, cause in (from vague)) as is_vague, is_described
from stopped
