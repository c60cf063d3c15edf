-- Failures by hour of the day; peaks at shift changes point to how the log is kept.
-- $site =
select hour, count(started_at) as failures
from range(24) as hours (hour)
left join failures on hour(started_at) = hour and has_start_time and ($site is null or site = $site)
group by hour
order by hour
