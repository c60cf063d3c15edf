-- One row per site and year in which outages state the power lost.
create or replace view lost_supply as
select
    site,                     --: The site; null for all such sites.
    year,                     --: Calendar year in which the outages began.
    energy_not_supplied_kwh,  --: Power times duration, over unplanned outages.
    cost,                     --: That energy at cost_per_kwh; null without a price.
    outages,                  --: Unplanned outage records.
    outages_incomplete        --: Those with no power or no duration, which are left out.
from results.lost_supply;
