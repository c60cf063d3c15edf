-- The samples to fit for the quantity named in `quantity`: equal times counted, not repeated.
-- Only durations are pooled across classes: a pump's life and a cable's have no common law.
with apart as (
    -- Where a class has both sudden and gradual failures, each mode censors the other.
    select device_class, unnest(['sudden', 'gradual']) as only_mode
    from lives
    where quantity = getvariable('quantity') and event = 1
    group by device_class
    having least(count(*) filter (mode = 'sudden'), count(*) filter (mode = 'gradual')) >= 5
        and count(mode) >= 0.8 * count(*)
),

samples as (
    select grp, quantity, time, event, entry, resolution
    from lives
    join members using (site, device_class)
    where quantity = getvariable('quantity') and (by_class or quantity = 'duration')
    union all
    select grp, quantity || '_' || only_mode, time, (event = 1 and mode is not distinct from only_mode)::int, entry, resolution
    from lives
    join apart using (device_class)
    join members using (site, device_class)
    where quantity = getvariable('quantity') and by_class and not by_site
)

select
    grp, quantity::enum ('duration', 'uptime', 'uptime_sudden', 'uptime_gradual', 'age', 'age_sudden', 'age_gradual', 'site_gap') as quantity,
    time, event, entry, resolution,
    count(*) as count
from samples
group by all
order by grp, time
