-- One row per site, class and stretch of time in which its failures were being logged.
-- Takes `silences` from silences.py.
with logging as (
    select
        site,
        max(last_at + interval 1 day) filter (finding = 'began_late') as began_at,
        min(first_at) filter (finding = 'gone_silent') as stopped_at
    from silences
    group by site
),

cut as (
    select site, device_class, greatest(from_at, began_at) as from_at, least(to_at, stopped_at) as to_at
    from covered
    left join logging using (site)
)

from cut where from_at < to_at
