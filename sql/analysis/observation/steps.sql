-- One row per site: the coarsest step, in hours, that nearly all of its durations, or of its starts, are multiples of.
with candidates as (select unnest([1, 60, 300, 360, 600, 900, 1800, 3600, 86400]) as step_s),

seconds as (
    select site, round(duration_h * 3600) as duration_s, abs(duration_h * 3600 - duration_s) < 0.01 as whole, epoch(started_at) as start_s
    from counted
),

fits as (
    select
        site, step_s,
        avg((whole and duration_s % step_s = 0)::int) filter (duration_s > 0) as durations,
        avg((start_s % step_s = 0)::int) as starts
    from seconds, candidates
    group by all
)

select
    site,
    coalesce(max(step_s) filter (durations >= 0.95), 1) / 3600 as duration_step_h,
    coalesce(max(step_s) filter (starts >= 0.95), 1) / 3600 as start_step_h
from fits
group by site
