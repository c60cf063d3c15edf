-- One row per group and method: forecasts one bin ahead, tried on the last 36 bins.
create or replace view forecast_backtest as
select
    site,            --: The site; null for all sites.
    device_class,    --: The device class; null for all classes.
    method,          --: adaptive (used for forecasts), poisson_all, polya_all or polya_weighted.
    origins,         --: Forecasts tried.
    held,            --: Share of the 90% intervals that held.
    interval_score   --: Mean interval score; lower is better.
from results.forecast_backtest;
