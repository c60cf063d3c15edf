-- One row per asset with three failures or more in the last whole bin, and the Pólya law that its own past gives.
with recent as (
    select site, device_class, asset_key, min(asset_id) as asset_id, bin_start, count(*) as failures
    from counted
    where asset_key is not null and bin_start between getvariable('last_bin') - 24 * getvariable('bin_length') and getvariable('last_bin')
    group by site, device_class, asset_key, bin_start
),

bins as (
    select site, device_class, count(*) as bins
    from exposures
    where bin_start >= getvariable('last_bin') - 24 * getvariable('bin_length') and bin_start < getvariable('last_bin')
    group by all
),

assets as (
    select
        site, device_class, min(asset_id) as asset_id, any_value(bins) as bins,
        coalesce(sum(failures) filter (bin_start = getvariable('last_bin')), 0) as failures,
        coalesce(sum(failures) filter (bin_start < getvariable('last_bin')), 0) as before,
        coalesce(sum(failures * failures) filter (bin_start < getvariable('last_bin')), 0) as squares
    from recent
    join bins using (site, device_class)
    group by site, device_class, asset_key
),

classes as (
    select
        device_class,
        -- How far one asset's failures come in runs, and how busy the bin was for the whole class.
        greatest(1, sum(squares - before * before / bins) / nullif(sum(before * (1 - 1 / bins)), 0)) as dispersion,
        greatest(1, sum(failures) / nullif(sum(before / bins), 0)) as busy
    from assets
    group by device_class
)

select
    site, device_class, asset_id, failures,
    (before + 1) / bins * busy as expected,
    (dispersion / (before + 1) + (dispersion - 1) / expected)::double as spread
from assets
join classes using (device_class)
where failures >= 3 and bins >= 12
order by all
