-- One row per site and major event day; a year with none has one row with no day.
-- IEEE 1366's 2.5 beta method, each site against its own history and the fleet against the fleet's.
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
    and saidi_min > threshold_min * (1 + 1e-9)
