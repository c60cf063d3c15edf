-- One row per device class and point in time: A(t) with constant failure and repair rates.
create or replace view availability_curves as
select
    device_class,  --: The device class.
    time_h,        --: Time since it was seen working.
    availability   --: Chance that it works then.
from results.availability_curves;
