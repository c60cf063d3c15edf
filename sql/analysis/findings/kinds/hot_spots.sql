-- Places that keep failing: the tenth of the map's squares that failed most in the earlier half of the log,
-- and their share of the later half.
with halves as (
    select x, y, ntile(2) over (order by started_at, x, y) as half from points
),

squares as (
    select x, y, count(*) filter (half = 1) as earlier, count(*) filter (half = 2) as later from halves group by x, y
),

marked as (
    select *, row_number() over (order by earlier desc, x, y) <= count(*) over () / 10 as is_hot from squares
)

select
    'hot_spots' as kind, 'failures' as measure, sum(later) filter (is_hot) / sum(later) as value,
    1.96 * sqrt(value * (1 - value) / sum(later)) as margin, value - margin as value_low, least(1, value + margin) as value_high,
    0.6 * (value - 0.1) as stake,
    to_json({
        'x': arg_max(x, (earlier + later, x, y)), 'y': arg_max(y, (earlier + later, x, y)), 'failures': max(earlier + later),
        'side_m': (select any_value(height) * 111200 from points where is_degrees)
    }) as figures
from marked
having count(*) >= 20 and value_low >= 0.17
