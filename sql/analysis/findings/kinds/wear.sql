-- Classes that wear, on the clock that shows it best.
with worn as (
    from results.replacement_ages
    where phase = 'wear_out'
    qualify row_number() over (partition by device_class order by shape_low desc) = 1
),

bands as (
    select device_class, level, value, rate_per_100_year as rate, exposure_unit
    from results.rate_factors
    where factor = 'age' and level <> 'unknown'
    qualify exposure >= 0.04 * sum(exposure) over (partition by device_class)
),

ends as (
    select
        device_class, any_value(exposure_unit) as unit,
        arg_min(level, value) as young, arg_min(rate, value) as young_rate, arg_max(level, value) as old, arg_max(rate, value) as old_rate
    from bands
    group by device_class
    having old_rate > young_rate
)

select
    if(quantity = 'age', 'wear', 'wear_after_repair') as kind, device_class, 'failures' as measure, shape as value, shape_low as value_low, shape_high as value_high,
    least(1, failures / (select failures from scopes where site is null)) * (1 - 1 / shape) as stake,
    to_json({
        'per': if(quantity = 'age', 'per_' || unit, null), 'young': young, 'young_rate': young_rate, 'old': old, 'old_rate': old_rate,
        'cost_ratio': cost_ratio, 'replacement_age_h': if(saving >= 0.05, replacement_age_h, null), 'saving': saving
    }) as figures
from worn
left join ends using (device_class)
