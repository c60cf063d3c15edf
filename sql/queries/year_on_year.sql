-- Each site's failures by calendar year, beside the year before. First and last years may be parts.
-- $site =
with yearly as (
    select site, year(started_at) as year, count(*) as failures, round(sum(duration_h), 1) as downtime_h
    from failures
    where ($site is null or site = $site)
    group by all
),

calendar as (
    select site, unnest(range(min(year), (select max(year) from yearly) + 1)) as year from yearly group by site
)

select
    site, year,
    coalesce(yearly.failures, 0) as failures,
    lag(coalesce(yearly.failures, 0)) over (partition by site order by year) as failures_year_before,
    downtime_h
from calendar
left join yearly using (site, year)
order by site, year
