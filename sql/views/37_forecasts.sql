-- One row per group still in service and horizon: the next bin and the next year after its data end.
create or replace view forecasts as
select
    site,          --: The site; null for all sites.
    device_class,  --: The device class; null for all classes.
    horizon_bins,  --: Bins ahead that the forecast totals.
    status,        --: ok, no_failures or short_history.
    expected,      --: Failures expected.
    low,           --: Lower end of the 90% interval.
    high,          --: Upper end of the 90% interval.
    p_any,         --: Chance of at least one failure.
    spares,        --: Spares that cover the lead time at the service level, at one a failure.
    weight,        --: Weight of a bin relative to the next; 1 weighs all history alike.
    v              --: The forecast is a Pólya law with this v and the expected mean.
from results.forecasts;
