-- One row per log record under observation, as an interruption of supply.
with in_period as (
    select
        records.*,
        if(duration_h = 0 and site in (from in_whole_days), null,
            round(coalesce(duration_h * 3600, customer_minutes * 60 / nullif(customers, 0)), 3)) as seconds
    from records
    join spans using (site, device_class)
    where started_at >= from_at and started_at < to_at
)

select
    site, started_at::date as day, year(started_at) as year, planned, customers, customer_minutes, customers_served,
    power_kw * duration_h as energy_kwh,
    -- An outage of unknown length counts as sustained: toward frequency, and not toward duration.
    coalesce(seconds > if(getvariable('rules') = 'ieee', 300, 180), true) as sustained,
    not sustained and (getvariable('rules') = 'ieee' or seconds > 1) as momentary,
    coalesce(seconds > 24 * 3600, false) as catastrophic
from in_period
