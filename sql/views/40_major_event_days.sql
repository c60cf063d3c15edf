-- One row per site and major event day, under the ieee rules.
create or replace view major_event_days as
select
    site,           --: The site; null for all sites with known customers.
    day,            --: The day.
    saidi_min,      --: That day's unplanned SAIDI.
    threshold_min   --: The year's threshold, from up to five earlier years.
from results.major_event_days;
