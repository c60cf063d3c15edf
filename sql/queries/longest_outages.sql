-- The longest failures.
-- $site =
-- $limit = 20
select site, device_class, asset_id, started_at, round(duration_h, 2) as duration_h, cause, customers
from failures
where duration_h is not null and ($site is null or site = $site)
order by failures.duration_h desc, started_at
limit $limit::int
