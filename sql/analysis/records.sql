-- The log and its failures, copied once: the views behind them join and merge on every read.
create temp table records as
select
    file_id, site, device_class, started_at, duration_h, is_open, planned, flags,
    customers, customer_minutes, customers_served, power_kw
from outages;

create temp table stoppages as
select
    site, device_class, asset_id, started_at, duration_h, is_open, open_for_h, has_start_time,
    cause, mode, repair_h, cost, records,
    flags like '%before_installation%' as before_installation
from failures;

create temp table listed_assets as
select site, device_class, asset_id, quantity, unit, in_service, retired
from assets
where quantity > 0;
