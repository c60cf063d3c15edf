-- One row per site with known customers, year and scope. Part years are not scaled up.
create or replace view supply_indices as
select
    site,                      --: The site; null for all such sites.
    year,                      --: Calendar year in which the outages began.
    scope,                     --: unplanned, planned or unplanned_normal_days; under ieee the last needs an earlier year.
    saifi,                     --: Sustained interruptions per customer.
    saidi_min,                 --: Minutes without supply per customer.
    caidi_min,                 --: SAIDI over SAIFI.
    asai,                      --: Share of the observed time with supply.
    maifi,                     --: Momentary interruptions per customer.
    customers_served,          --: Customers that the indices are divided by.
    days_observed,             --: Days of the year under observation.
    is_part_year,              --: Whether that is less than the year.
    interruptions,             --: Sustained outage records.
    interruptions_incomplete   --: Those with no customers or no duration, which make the indices too low.
from results.supply_indices;
