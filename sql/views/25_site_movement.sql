-- One row per site observed in both of the last two periods: two years, the same months of two years, or the halves of a shorter log.
create or replace view site_movement as
select
    site,             --: The site; null for all sites.
    before_from,      --: Start of the earlier period.
    now_from,         --: Start of the later period, which runs to the end of the data.
    failures_before,  --: Failures in the earlier period.
    failures_now,     --: Failures in the later period.
    rank_before,      --: Rank in the earlier period alone.
    rank_now,         --: Rank in the later period alone.
    change,           --: Later failure rate over the earlier one, with exposure, ageing and the season allowed for.
    change_low,       --: Lower 95% limit of change.
    change_high,      --: Upper 95% limit of change.
    p_value,          --: Two-sided p-value of no change.
    verdict,          --: rose, steady (no change shown) or fell.
    before_to,        --: End of the earlier period.
    is_same_season    --: False where the periods are different times of year. The fleet then has no verdict, and a site must differ from the fleet.
from results.site_movement;
