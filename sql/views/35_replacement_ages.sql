-- One row per device class and quantity: whether the model of rates shows wear, and when planned replacement costs least.
create or replace view replacement_ages as
select
    device_class,       --: The device class.
    quantity,           --: The clock: age, or uptime (the time since the last repair).
    family,             --: Always weibull.
    status,             --: ok, none_pays, wear_out_unproven, or needs_cost_per_km where sections wear but differ in their cost of renewal.
    cost_ratio,         --: Cost of a failure over that of a planned replacement, from the settings.
    replacement_age_h,  --: The best age; null unless status is ok.
    failing_first,      --: Share that fail before that age.
    saving,             --: Share of the cost of running to failure that it saves.
    failures,           --: Failures that the shape rests on.
    shape,              --: Weibull shape, with site, length, season and unlike assets allowed for. Above 1 the rate grows.
    shape_low,          --: Lower 95% limit of shape.
    shape_high,         --: Upper 95% limit of shape.
    phase               --: wear_out or early, where the shape is shown to differ from 1; else null.
from results.replacement_ages;
