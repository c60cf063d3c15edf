-- Causes by number of failures, with the running share.
-- $site =
-- $device_class =
select
    cause,
    count(*) as failures,
    round(count(*) / sum(count(*)) over (), 4) as share,
    round(sum(count(*)) over (order by count(*) desc, cause) / sum(count(*)) over (), 4) as running_share,
    round(sum(duration_h), 1) as downtime_h
from failures
where ($site is null or site = $site) and ($device_class is null or device_class = $device_class)
group by cause
order by count(*) desc, cause
