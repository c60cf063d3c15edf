-- One row per device class, quantity and point in time, under the chosen lifetime family.
create or replace view renewal_function as
select
    device_class,           --: The device class.
    quantity,               --: What was timed: uptime or age.
    family,                 --: The family used.
    time_h,                 --: Time since new.
    renewals,               --: H(t): failures expected by then if each renews the asset.
    renewal_density_per_h   --: The slope of H(t).
from results.renewal_function;
