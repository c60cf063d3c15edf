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

-- An asset that failed again was back in service: its open outage has ended, at a time not known.
create temp table left_open as
select earlier.rowid as stoppage, site, started_at
from stoppages earlier
where is_open and exists (
    from stoppages later
    where later.site = earlier.site and later.device_class = earlier.device_class
        and upper(later.asset_id) = upper(earlier.asset_id) and later.started_at > earlier.started_at
);
update stoppages set is_open = false, open_for_h = null where rowid in (select stoppage from left_open);

create temp table listed_assets as
select site, device_class, asset_id, quantity, unit, in_service, retired
from assets
where quantity > 0;
