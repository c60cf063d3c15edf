-- One row per site and observed day, with the customers served. A null site is all of them.
with days as (
    select distinct site, unnest(range(from_at::date::timestamp, to_at, interval 1 day))::date as day
    from (select distinct site, from_at, to_at from spans)
    where exists (from interruptions where customers is not null or customer_minutes is not null)
),

logged as (
    select site, year, median(customers_served) filter (customers_served > 0) as customers_served
    from interruptions
    group by all
),

-- A site whose outages never say how many customers they cut off has no indices, rather than perfect ones.
silent as (
    select site from interruptions group by site having count(coalesce(customers, customer_minutes)) = 0
),

site_days as (
    select
        site, day,
        coalesce(nullif(sites.customers_served, 0), logged.customers_served, usual.customers_served) as customers_served
    from days
    left join sites using (site)
    left join logged on logged.site = days.site and logged.year = year(day)
    left join (select site, median(customers_served) as customers_served from logged group by site) as usual
        on usual.site = days.site
    -- Nor have the days of a long silence, in which most likely nobody was logging.
    where days.site not in (from silent) and not exists (
        from silences
        where coalesce(silences.site, days.site) = days.site and day between first_at and last_at
            and last_at - first_at >= interval 90 day
    )
)

select site, day, sum(customers_served) as customers_served
from site_days
where customers_served > 0
group by grouping sets ((site, day), (day))
