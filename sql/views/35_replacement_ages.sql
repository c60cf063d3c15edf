-- One row per device class and quantity: when planned replacement costs least.
create or replace view replacement_ages as
select
    device_class,       --: The device class.
    quantity,           --: What was timed: uptime or age.
    family,             --: The family used.
    status,             --: ok, none_pays or wear_out_unproven.
    cost_ratio,         --: Cost of a failure over that of a planned replacement, from the settings.
    replacement_age_h,  --: The best age; null unless status is ok.
    failing_first,      --: Share that fail before that age.
    saving              --: Share of the cost of running to failure that it saves.
from results.replacement_ages;
