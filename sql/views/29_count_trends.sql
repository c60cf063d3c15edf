-- One row per site, per device class and for the fleet: trend and season by count regression.
create or replace view count_trends as
select
    site,               --: The site; null for all sites.
    device_class,       --: The device class; null for all classes.
    status,             --: ok; trend_or_season where under two years cannot tell which; or why there is no result.
    yearly_ratio,       --: Failure rate in one year over that in the year before, beyond what ageing explains.
    yearly_ratio_low,   --: Lower 95% limit of yearly_ratio.
    yearly_ratio_high,  --: Upper 95% limit of yearly_ratio.
    trend_p,            --: p-value of no trend.
    trend,              --: rising, falling or none.
    season_p,           --: p-value of no season; null under two years.
    peak_month,         --: Month of the peak, 1 to 12, where the season is significant.
    peak_ratio,         --: Rate at the peak over the average.
    overdispersion      --: What lies behind variance above the mean: none, trend, season, both or bursts.
from results.count_trends;
