-- Failures and exposure for every site, class and bin under observation.

create temp table calendar as
select bin_start, bin_start + getvariable('bin_length') as bin_end
from range(
    date_trunc(getvariable('bin'), getvariable('period_from'))::timestamp,
    getvariable('period_to'),
    getvariable('bin_length')
) as bins (bin_start);

create temp table observed as
select
    stoppages.*,
    spans.from_at as span_from,
    spans.to_at as span_to,
    date_trunc(getvariable('bin'), started_at)::timestamp as bin_start
from stoppages
join spans using (site, device_class)
where started_at >= spans.from_at and started_at < spans.to_at;

-- The quantity in service is a step function. Its running integral, read at both ends of a bin,
-- gives the exposure without crossing every asset with every bin.
create temp table stock as
with moves as (
    select site, device_class, greatest(in_service::timestamp, getvariable('period_from')) as moved_at, quantity as change
    from register
    where retired is null or retired > greatest(in_service::timestamp, getvariable('period_from'))
    union all
    select site, device_class, retired::timestamp, -quantity
    from register
    where retired > greatest(in_service::timestamp, getvariable('period_from'))
),

levels as (
    select
        site, device_class, moved_at,
        sum(sum(change::decimal(28, 9))) over by_time::double as quantity,
        epoch(lead(moved_at) over by_time - moved_at) as lasts_s
    from moves
    semi join sizes using (site, device_class)
    group by site, device_class, moved_at
    window by_time as (partition by site, device_class order by moved_at)
)

select
    site, device_class, moved_at, quantity,
    coalesce(sum(quantity * lasts_s) over (
        partition by site, device_class order by moved_at rows between unbounded preceding and 1 preceding
    ), 0) as before_s
from levels;

create temp table cell_bins as
with pieces as (
    select
        site, device_class, bin_start, bin_end,
        greatest(from_at, bin_start) as from_at,
        least(to_at, bin_end) as to_at
    from spans
    join calendar on from_at < bin_end and to_at > bin_start
),

integrals as (
    select
        pieces.*,
        coalesce(closing.before_s + closing.quantity * epoch(to_at - closing.moved_at), 0)
        - coalesce(opening.before_s + opening.quantity * epoch(from_at - opening.moved_at), 0) as quantity_s,
        coalesce(closing.quantity, 0) as closing_quantity
    from pieces
    asof left join stock as opening
        on opening.site = pieces.site and opening.device_class = pieces.device_class and pieces.from_at >= opening.moved_at
    asof left join stock as closing
        on closing.site = pieces.site and closing.device_class = pieces.device_class and pieces.to_at >= closing.moved_at
),

exposures as (
    select
        site, device_class, bin_start, bin_end,
        min(from_at) as from_at, max(to_at) as to_at,
        coalesce(unit, 'site') as unit,
        sum(epoch(to_at - from_at)) / 3600 / 8760 as years,
        if(unit is null, years, round(sum(quantity_s)) / 3600 / 8760) as exposure,
        if(unit is null, 1, arg_max(closing_quantity, integrals.to_at)) as closing_quantity
    from integrals
    left join sizes using (site, device_class)
    group by site, device_class, bin_start, bin_end, sizes.unit
),

counts as (
    select
        site, device_class, bin_start,
        count(*) as failures,
        count(*) filter (not before_installation and not after_retirement) as failures_in_service,
        count(*) filter (unlisted) as failures_unlisted,
        sum(duration_h order by duration_h) as downtime_h
    from observed
    group by all
)

select
    exposures.*,
    coalesce(failures, 0) as failures,
    -- A failure of an asset's predecessor or successor has no exposure in the register to be set against.
    case
        when unit = 'site' then coalesce(failures, 0)
        when exposure > 0 then coalesce(failures_in_service, 0)
        else 0
    end as failures_rated,
    least(failures_rated, coalesce(failures_unlisted, 0)) as failures_unlisted,
    if(failures is null, 0, downtime_h) as downtime_h
from exposures
left join counts using (site, device_class, bin_start);

create temp table counted as
select observed.*, unit, unit = 'site' or (exposure > 0 and not before_installation and not after_retirement) as rated
from observed
join cell_bins using (site, device_class, bin_start);
