-- Rate, MTBF, MTTR and availability of each device class, for the fleet or one site.
-- $site =
select
    device_class, failures, exposure_unit, rate_per_100_year, rate_per_100_year_low, rate_per_100_year_high,
    mtbf_h, mttr_h, availability
from reliability_indicators
where device_class is not null and site is not distinct from $site
order by failures desc, device_class
