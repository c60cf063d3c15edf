-- One row per run of an asset: from a repair, or an overhaul that renews, to its next stop or the end of observation.
with stops as (
    select
        site, device_class, asset_key, started_at, mode, is_open, span_from, span_to, true as is_failure,
        duration_h, if(has_start_time, start_step_h, 24) as resolution
    from counted
    join steps using (site)
    semi join tracked using (site, device_class)
    where asset_key is not null and not after_retirement
    union all
    select
        site, device_class, asset_key, started_at, null, false, from_at, to_at, false,
        epoch(ended_at - started_at) / 3600, start_step_h
    from overhauls
    join spans using (site, device_class)
    join steps using (site)
    semi join tracked using (site, device_class)
    where started_at >= from_at and started_at < to_at
),

histories as (
    select
        *,
        epoch(started_at) / 3600 + coalesce(duration_h, 0) as from_h,
        lead(started_at) over by_asset as next_at,
        lead(mode) over by_asset as next_mode,
        lead(is_failure) over by_asset as next_is_failure
    from stops
    -- A 64-bit hash stands for the asset, since narrow keys sort twice as fast.
    window by_asset as (partition by hash(site, device_class, asset_key, span_from) order by started_at, duration_h, mode, is_failure)
)

select
    site, device_class, asset, next_mode as mode, from_h, next_at, resolution,
    greatest(0, epoch(coalesce(next_at, least(span_to, until))) / 3600 - from_h) as time,
    coalesce(next_is_failure, false) as event
from histories
left join followed using (site, device_class, asset_key)
where not is_open
