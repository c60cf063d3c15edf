-- Customer interruptions, and the customers and time that they are set against. A null site is all of them.

create temp table interruptions as
with in_period as (
    select
        records.*,
        if(duration_h = 0 and site in (from in_whole_days), null,
            round(coalesce(duration_h * 3600, customer_minutes * 60 / nullif(customers, 0)), 3)) as seconds
    from records
    join spans using (site, device_class)
    where started_at >= from_at and started_at < to_at
)

select
    site, started_at::date as day, year(started_at) as year, planned, customers, customer_minutes, customers_served,
    power_kw * duration_h as energy_kwh,
    -- An outage of unknown length counts as sustained: toward frequency, and not toward duration.
    coalesce(seconds > if(getvariable('rules') = 'ieee', 300, 180), true) as sustained,
    not sustained and (getvariable('rules') = 'ieee' or seconds > 1) as momentary,
    coalesce(seconds > 24 * 3600, false) as catastrophic
from in_period;

create temp table served as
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
group by grouping sets ((site, day), (day));

create temp table supply_events as
with known as (from interruptions semi join served using (site, day))

from known union all by name select * replace (null as site) from known;

-- IEEE 1366's 2.5 beta method, each site against its own history and the fleet against the fleet's.
create temp table major_days as
with daily as (
    select events.site, events.day, year, sum(customer_minutes) / any_value(served.customers_served) as saidi_min
    from supply_events as events
    join served on served.site is not distinct from events.site and served.day = events.day
    where sustained and not planned and getvariable('rules') = 'ieee'
    group by all
    having saidi_min > 0
),

thresholds as (
    select years.site, years.year, exp(avg(ln(saidi_min)) + 2.5 * stddev_samp(ln(saidi_min))) as threshold_min
    from (select distinct site, year(day) as year from served) as years
    join daily on daily.site is not distinct from years.site and daily.year between years.year - 5 and years.year - 1
    group by all
    having count(*) >= 10
)

select thresholds.site, thresholds.year, threshold_min, day, saidi_min
from thresholds
left join daily
    on daily.site is not distinct from thresholds.site and daily.year = thresholds.year
    and saidi_min > threshold_min * (1 + 1e-9);
