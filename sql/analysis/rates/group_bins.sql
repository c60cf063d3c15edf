-- One row per group and bin with exposure: the series that the classical count models see.
-- An exposure of 1 is a whole bin at the group's latest size. Takes `group_sizes` from series.py.
with summed as (
    select grp, bin_start, min(from_at) as from_at, max(to_at) as to_at, sum(failures_rated)::int as count, max(years) as years
    from cell_bins
    join members using (site, device_class)
    group by grp, bin_start
)

select
    grp, bin_start, from_at, to_at, count,
    -- Rounded, so that the order in which threads added things up cannot change a bootstrap's seed.
    (
        weight / coalesce(nullif(latest, 0), arg_max(weight / years, bin_start) over (partition by grp)) / getvariable('bin_years')
    )::float::double as exposure,
    years / getvariable('bin_years') as coverage
from summed
join calendar using (bin_start)
join group_sizes using (grp, bin)
