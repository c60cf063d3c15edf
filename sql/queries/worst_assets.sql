-- The assets that failed most often. An id is counted at each site apart.
-- $site =
-- $device_class =
-- $limit = 20
select
    site, device_class, asset_id,
    count(*) as failures, round(sum(duration_h), 1) as downtime_h, sum(cost) as cost, max(started_at) as last_failure_at
from failures
where asset_id is not null and ($site is null or site = $site) and ($device_class is null or device_class = $device_class)
group by all
order by count(*) desc, downtime_h desc, site, asset_id
limit $limit::int
