-- One row per log record, planned work too. Copied once, since the view joins on every read.
select
    file_id, site, device_class, upper(asset_id) as asset_key, started_at, ended_at, has_start_time, duration_h,
    is_open, planned, flags, customers, customer_minutes, customers_served, power_kw
from outages
