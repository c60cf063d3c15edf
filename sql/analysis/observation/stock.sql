-- One row per site, class and moment at which the quantity running changed.
-- Its running integral, read at both ends of a bin, gives the exposure without crossing every asset with every bin.
with running as (
    select site, device_class, greatest(from_at, getvariable('period_from')) as since, to_at, quantity * duty as quantity
    from spells
    where to_at is null or to_at > since
),

moves as (
    select site, device_class, since as moved_at, quantity as change from running
    union all
    select site, device_class, to_at, -quantity from running where to_at is not null
),

levels as (
    select
        site, device_class, moved_at,
        sum(sum(change::decimal(28, 9))) over by_time::double as quantity,
        epoch(lead(moved_at) over by_time - moved_at) as lasts_s
    from moves
    group by site, device_class, moved_at
    window by_time as (partition by site, device_class order by moved_at)
)

select
    site, device_class, moved_at, quantity,
    coalesce(sum(quantity * lasts_s) over (
        partition by site, device_class order by moved_at rows between unbounded preceding and 1 preceding
    ), 0) as before_s
from levels
