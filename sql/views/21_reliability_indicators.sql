-- One row per group: a site and a device class, where null means all.
create or replace view reliability_indicators as
select
    site,                    --: The site; null for all sites.
    device_class,            --: The device class; null for all classes.
    failures,                --: Failures in the period.
    failures_rated,          --: Those set against the exposure; null where units are mixed.
    observed_years,          --: Time under observation.
    failures_per_year,       --: Failures over observed_years.
    exposure,                --: Quantity times observed time, in years of exposure_unit; null where units are mixed.
    exposure_unit,           --: unit, km, bay, or site (no register); null where the group mixes units.
    rate_per_100_year,       --: Failures a year per 100 of exposure_unit; its limits are exact Poisson ones.
    rate_per_100_year_low,   --: Lower 95% limit of rate_per_100_year.
    rate_per_100_year_high,  --: Upper 95% limit of rate_per_100_year.
    dispersion,              --: Variance over mean of the counts by bin, at least 1; well above 1, the Poisson limits are too narrow.
    mtbf_h,                  --: Mean uptime between failures of one exposure_unit.
    repairs,                 --: Failures whose duration is known.
    mttr_h,                  --: Mean of the known durations.
    mttr_sd_h,               --: Their standard deviation.
    median_duration_h,       --: Their median.
    downtime_h,              --: Hours of outage within the period.
    availability,            --: Share of the exposure that was not outage; for a whole site, hours in which outages overlap count once.
    unavailability,          --: One less availability.
    technical_availability,  --: Availability with hands-on repair time in place of MTTR.
    downtime_h_per_year,     --: Unavailability times 8,760 h.
    cost                     --: Sum of the stated costs of failures.
from results.reliability_indicators;
