-- One row per finding, with its place on the fleet's page one and on its site's.
-- A page takes the five with most at stake, and only one of each kind, but two of worse sites.
with ordered as (
    select *, row_number() over (order by round(stake, 9) desc, kind, site, device_class, asset_id, name) as turn
    from candidates
),

offered as (
    select turn, kind, null as page from ordered where stake >= 0.03 and is_local is not true
    union all
    -- What is small for the fleet may be large for its site.
    select turn, kind, site from ordered where site is not null and (stake >= 0.03 or is_local is not true)
),

varied as (
    from offered qualify row_number() over (partition by page, kind order by turn) <= if(kind = 'site_worse', 2, 1)
),

placed as (
    select turn, page, row_number() over (partition by page order by kind not like 'site%' and page is not null, turn) as place
    from varied
    qualify place <= 5
)

select ordered.*, fleet.place as position, own.place as site_position
from ordered
left join placed as fleet on fleet.turn = ordered.turn and fleet.page is null
left join placed as own on own.turn = ordered.turn and own.page is not null
order by ordered.turn
