-- One row per device class and point of its mean cumulative function.
create or replace view mean_cumulative as
select
    device_class,  --: The device class.
    per,           --: asset, by age, where the register dates the assets; else site, from the start of observation.
    time_h,        --: Age, or time under observation.
    at_risk,       --: Assets or sites observed then.
    mcf,           --: Failures per asset or site by then.
    mcf_low,       --: Lower 95% limit of mcf.
    mcf_high       --: Upper 95% limit of mcf.
from results.mean_cumulative;
