-- Where most of a group's failures were of equipment since replaced, only the survivors' record is left.
update results.forecasts
set status = 'mostly_unrated', expected = null, low = null, high = null, p_any = null, spares = null, weight = null, v = null
from (
    select groups.site, groups.device_class
    from cell_bins
    join members using (site, device_class)
    join groups using (grp)
    group by all
    having sum(failures) >= 5 and sum(failures_rated) < sum(failures) / 2
) unrated
where unrated.site is not distinct from forecasts.site and unrated.device_class is not distinct from forecasts.device_class;
