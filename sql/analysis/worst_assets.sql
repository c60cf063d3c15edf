-- The assets of each site and class that failed most often.
select site, device_class, asset_id, count(*) as failures, sum(downtime_h) as downtime_h, sum(cost) as cost,
    max(started_at) as last_failure_at
from counted
where asset_id is not null and rated
group by site, device_class, asset_id
qualify row_number() over (
    partition by site, device_class order by count(*) desc, sum(counted.downtime_h) desc, asset_id
) <= 10
