-- The season of the fleet, and of each class.
with months as (
    select
        device_class, value::int as month, ratio, ratio_low, ratio_high,
        sum(greatest(0, ratio - 1)) over alike / count(*) over alike as excess
    from results.rate_factors
    where factor = 'month'
    window alike as (partition by device_class)
)

select
    'season' as kind, months.device_class, 'failures' as measure, ratio as value, ratio_low as value_low, ratio_high as value_high,
    -- A class's season is the news where the fleet's is only that class's, spread thin.
    1.5 * excess * failures / (select failures from scopes where site is null)
    * if(months.device_class is null, 1, 1.3 - 0.6 * failures / (select failures from scopes where site is null)) as stake,
    to_json({
        'month': month,
        -- Only latitudes tell which months are winter.
        'peak_season': case
            when month in (12, 1, 2) then if(is_north, 'winter', if(not is_north, 'summer', null))
            when month in (6, 7, 8) then if(is_north, 'summer', if(not is_north, 'winter', null))
        end,
        'high_months': (select list(other.month order by (other.month - months.month + 17) % 12) from months as other
            where other.device_class is not distinct from months.device_class and other.ratio >= 1.15 and other.ratio_low > 1)
    }) as figures
from months
cross join (select if(abs(avg(y)) > 25, avg(y) > 0, null) as is_north from points where is_degrees)
join results.count_trends as trends on trends.site is null and trends.device_class is not distinct from months.device_class and peak_month = month
join results.reliability_indicators as totals on totals.site is null and totals.device_class is not distinct from months.device_class
where ratio >= 1.2 and ratio_low > 1 and months.device_class is distinct from getvariable('no_class')
