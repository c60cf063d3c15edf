-- The days with most failures.
-- $site =
-- $limit = 20
select
    started_at::date as day, count(*) as failures, count(distinct site) as sites,
    sum(customers) as customers, mode(cause order by cause) as commonest_cause
from failures
where ($site is null or site = $site)
group by day
order by count(*) desc, day
limit $limit::int
