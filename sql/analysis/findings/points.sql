-- One row per failure with coordinates, and its square on a grid of 24 across. A few far outside the rest are left out.
with given as (
    select failure, site, started_at, x, y from counted where isfinite(x) and isfinite(y) and not (x = 0 and y = 0)
),

bounds as (
    select
        quantile_cont(x, 0.01) as west, quantile_cont(x, 0.99) as east, quantile_cont(y, 0.01) as south, quantile_cont(y, 0.99) as north,
        greatest(abs(west), abs(east)) <= 180 and greatest(abs(south), abs(north)) <= 89 as is_degrees,
        if(is_degrees, cos(radians((south + north) / 2)), 1) as narrowing,
        greatest((east - west) * narrowing, north - south) / 24 as side
    from given
    having count(*) >= greatest(30, (select count(*) from counted) / 2) and side > 0
)

select
    failure, site, started_at, is_degrees, side as height, side / narrowing as width,
    floor((x - west) / width)::bigint as across, floor((y - south) / height)::bigint as up,
    west + (across + 0.5) * width as x, south + (up + 0.5) * height as y
from given, bounds
where given.x between west - 4 * side / narrowing and east + 4 * side / narrowing and given.y between south - 4 * side and north + 4 * side
