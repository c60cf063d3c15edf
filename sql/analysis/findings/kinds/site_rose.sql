-- Sites whose rate rose from the earlier period to the latest.
select
    'site_rose' as kind, site, 'failures' as measure, change as value, change_low as value_low, change_high as value_high,
    2 * failures_now * (1 - 1 / change) / (select sum(failures_now) from results.site_movement where site is not null) as stake,
    to_json({'failures_now': failures_now, 'failures_before': failures_before, 'now_from': now_from}) as figures
from results.site_movement
where site is not null and verdict = 'rose' and change_high < 100 * change_low
    and exists (from scopes where site is null and is_ranked)
