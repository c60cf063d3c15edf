-- One row per failure and report that it counts in: once with a null `scope` for the fleet, and once for its site.
select
    unnest([null, site]) as scope,
    site, device_class, asset_id, asset_key, started_at::date as day, began_inside::int as failures,
    downtime_h as downtime, if(began_inside, duration_h, null) as duration_h, if(began_inside, cost, null) as cost,
    if(began_inside, customer_minutes, null) as customer_minutes, cause,
    regexp_full_match(strip_accents(lower(cause)), getvariable('vague')) as is_vague, is_described
from stopped
