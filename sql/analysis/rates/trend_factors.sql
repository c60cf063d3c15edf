-- One row per class with a trend's estimate, and one for the fleet: the trend as a factor.
select
    device_class, 'year' as factor, 'each later year' as level,
    yearly_ratio as ratio, yearly_ratio_low as ratio_low, yearly_ratio_high as ratio_high
from results.count_trends
where site is null and status = 'ok' and getvariable('period_to') - getvariable('period_from') > interval 700 day
