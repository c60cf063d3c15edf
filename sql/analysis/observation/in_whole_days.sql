-- One row per site whose durations are differences of bare dates, so that 0 is anything up to a day.
select site
from records
where duration_h is not null
group by site
having not bool_or(has_start_time) and bool_and(duration_h % 24 = 0)
