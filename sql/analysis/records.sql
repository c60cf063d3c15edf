-- The log and its failures, copied once: the views behind them join and merge on every read.
create temp table records as
select
    file_id, site, device_class, started_at, has_start_time, duration_h, is_open, planned, flags,
    customers, customer_minutes, customers_served, power_kw
from outages;

create temp table stoppages as
select
    site, device_class, asset_id, upper(asset_id) as asset_key, started_at, duration_h, is_open, open_for_h, has_start_time,
    cause, mode, repair_h, cost, records,
    flags like '%before_installation%' as before_installation,
    false as on_installation, false as after_retirement, false as unlisted
from failures;

-- An asset that failed again was back in service: its open outage has ended, at a time not known.
create temp table left_open as
select earlier.rowid as stoppage, site, started_at
from stoppages earlier
where is_open and exists (
    from stoppages later
    where later.site = earlier.site and later.device_class = earlier.device_class
        and later.asset_key = earlier.asset_key and later.started_at > earlier.started_at
);
update stoppages set is_open = false, open_for_h = null where rowid in (select stoppage from left_open);

create temp table listed_assets as
select site, device_class, asset_id, quantity, unit, in_service, retired
from assets
where quantity > 0;

-- Sites whose durations are differences of bare dates, so that 0 is anything up to a day.
create temp table in_whole_days as
select site
from records
where duration_h is not null
group by site
having not bool_or(has_start_time) and bool_and(duration_h % 24 = 0);
