-- Where sizes are not known, sites can still be compared on how long their outages last, class for class.
-- The test is on the logs of the durations, with each day as one observation.
with lengths as (
    select site, device_class, day, duration_h
    from lost
    where duration_h > 0 and site <> getvariable('no_site')
        and exists (from scopes where site is null and is_ranked and has_hours and not is_sized)
),

days as (
    select site, avg(ln(duration_h) - usual) as log_ratio
    from lengths
    join (select device_class, avg(ln(duration_h)) as usual from lengths group by all) using (device_class)
    group by site, day
),

sites as (
    select site, count(*) as n, avg(log_ratio) as mean, var_samp(log_ratio) as variance from days group by site
),

against_others as (
    select
        site, n, count(*) over () as tried,
        mean - (sum(n * mean) over () - n * mean) / nullif(sum(n) over () - n, 0) as difference,
        sqrt(greatest(variance, (select var_samp(log_ratio) from days)) * (1 / n + 1 / nullif(sum(n) over () - n, 0))) as error
    from sites
),

hours as (
    select site, sum(duration_h) / sum(sum(duration_h)) over () as share, median(duration_h) as median_h from lengths group by site
)

select
    'site_long_outages' as kind, site, 'downtime' as measure,
    exp(difference) as value, exp(difference - 1.96 * error) as value_low, exp(difference + 1.96 * error) as value_high,
    2 * share * (1 - 1 / value) as stake,
    to_json({'median_h': median_h, 'share': share}) as figures
from against_others
join hours using (site)
-- A bound on the normal tail, which holds across all the sites tried.
where n >= 10 and difference > ln(1.25) and difference / error > sqrt(2 * ln(tried / getvariable('alpha'))) - 0.5
