-- One row per site: the coarsest step, in hours, that nearly all of its durations, or of its starts, are multiples of.
with candidates as (select unnest([1, 60, 300, 360, 600, 900, 1800, 3600, 86400]) as step_s),

-- Each of those steps divides a day, so only what a time has in common with a day matters.
divisors as (
    select
        site,
        case
            when round(duration_h * 3600) > 0
                then if(abs(duration_h * 3600 - round(duration_h * 3600)) < 0.01, gcd(round(duration_h * 3600)::bigint, 86400), 0.5)
        end as of_duration,
        gcd(epoch_us(started_at), 86400000000) / 1e6 as of_start,
        count(*) as n
    from counted
    group by all
),

fits as (
    select
        site, step_s,
        sum(n * (of_duration % step_s = 0)::int) / sum(n) filter (of_duration is not null) as durations,
        sum(n * (of_start % step_s = 0)::int) / sum(n) as starts
    from divisors, candidates
    group by all
)

select
    site,
    coalesce(max(step_s) filter (durations >= 0.95), 1) / 3600 as duration_step_h,
    coalesce(max(step_s) filter (starts >= 0.95), 1) / 3600 as start_step_h
from fits
group by site
