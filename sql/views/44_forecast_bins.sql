-- One row per group still in service and bin of the year after the data end.
create or replace view forecast_bins as
select
    site,          --: The site; null for all sites.
    device_class,  --: The device class; null for all classes.
    bin_start,     --: First moment of the bin.
    expected,      --: Failures expected. The bins add up to the year in forecasts.
    low,           --: Lower end of the 90% interval.
    high           --: Upper end of the 90% interval.
from results.forecast_bins;
