-- One row per large device class, quantity and point of its empirical curves.
create or replace view survival_curves as
select
    device_class,       --: The device class; null for all classes.
    quantity,           --: What was timed, in hours: duration, uptime, age or site_gap; with _sudden or _gradual for one mode of failure.
    time_h,             --: The time.
    at_risk,            --: Number at risk then.
    reliability,        --: Kaplan-Meier estimate of lasting beyond time_h.
    reliability_low,    --: Lower 95% limit of reliability.
    reliability_high,   --: Upper 95% limit of reliability.
    cumulative_hazard   --: Nelson-Aalen estimate.
from results.survival_curves;
