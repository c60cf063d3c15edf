-- A rate that rises or falls from year to year, unless the last year shows that it has stopped.
select
    'trend_' || trend as kind, trends.site, 'failures' as measure,
    yearly_ratio as value, yearly_ratio_low as value_low, yearly_ratio_high as value_high,
    least(0.25, abs(ln(yearly_ratio)) * if(trend = 'rising', 2, 1)) as stake,
    trends.site is not null as is_local,
    to_json({
        'unsized': if(exists (from sizes), null, true), 'failures_before': failures_before,
        -- Given only where the last year went less than half as far.
        'failures_now': if(moved.verdict = 'steady' and ln(greatest(change, 1e-9)) / ln(yearly_ratio) < 0.5, failures_now, null)
    }) as figures
from results.count_trends as trends
left join results.site_movement as moved on moved.site is not distinct from trends.site
where device_class is null and trend <> 'none' and not coalesce(if(trend = 'rising', change_high < yearly_ratio, change_low > yearly_ratio), false)
