-- Planned and unplanned records and hours, by site.
select
    site,
    count(*) filter (planned) as planned,
    count(*) filter (not planned) as unplanned,
    round(sum(duration_h) filter (planned), 1) as planned_h,
    round(sum(duration_h) filter (not planned), 1) as unplanned_h,
    round(coalesce(planned_h, 0) / nullif(sum(duration_h), 0), 3) as planned_share_of_hours
from outages
group by site
order by site
