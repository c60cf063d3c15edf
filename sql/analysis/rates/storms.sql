-- One row per site and day of a storm, or of any like burst, with the share of its failures that the model counts.
-- A day counts for at most eight weeks of its site's other failures, or for five failures if that is more.
with daily as (
    select site, started_at::date as day, count(*) as failures from counted where rated group by all
),

observed as (
    select site, max(years) * 365 as days
    from (select site, sum(years) as years from exposures group by site, device_class)
    group by site
)

select site, day, greatest(5, 56 * (sum(failures) over (partition by site) - failures) / days) / failures as share
from daily
join observed using (site)
where days > 56
qualify share < 1
