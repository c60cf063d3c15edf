-- One row per site, class and bin under observation, with its exposure in years of `unit`.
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
        - coalesce(opening.before_s + opening.quantity * epoch(from_at - opening.moved_at), 0) as quantity_s
    from pieces
    asof left join stock as opening
        on opening.site = pieces.site and opening.device_class = pieces.device_class and pieces.from_at >= opening.moved_at
    asof left join stock as closing
        on closing.site = pieces.site and closing.device_class = pieces.device_class and pieces.to_at >= closing.moved_at
)

select
    site, device_class, bin_start, bin_end,
    min(from_at) as from_at, max(to_at) as to_at,
    coalesce(unit, 'site') as unit,
    sum(epoch(to_at - from_at)) / 3600 / 8760 as years,
    if(unit is null, years, round(sum(quantity_s)) / 3600 / 8760) as exposure
from integrals
left join sizes using (site, device_class)
group by site, device_class, bin_start, bin_end, sizes.unit
