-- One row per site, device class and time bin under observation, empty bins too.
create or replace view failure_counts as
select
    site,            --: The site.
    device_class,    --: The device class.
    bin_start,       --: First moment of the bin.
    bin_end,         --: First moment of the next bin.
    failures,        --: Failures that began in the bin.
    failures_rated,  --: Those that count toward rates and ranks: all but failures of equipment that the register shows as retired or absent.
    exposure,        --: Quantity times duty times observed time, in years of exposure_unit.
    exposure_unit,   --: unit, km or bay from the register; site where there is no register, and exposure is time alone.
    downtime_h       --: Sum of those failures' known durations, cut at the period's edges. The first bin has the hours that ran in from before.
from results.failure_counts;
