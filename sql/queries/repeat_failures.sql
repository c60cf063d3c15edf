-- Failures that came soon after the same asset was restored.
-- $site =
-- $days = 30
select
    site, device_class, asset_id, started_at, cause,
    round(epoch(started_at - lag(coalesce(ended_at, started_at)) over by_asset) / 86400, 2) as days_since_last,
    lag(cause) over by_asset as last_cause
from failures
where asset_id is not null and ($site is null or site = $site)
window by_asset as (partition by site, device_class, asset_id order by started_at)
qualify days_since_last <= $days::double
order by started_at desc, site, asset_id
