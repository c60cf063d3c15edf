-- One row per finding and site, and per silence: what limits trust in the results.
create or replace view data_quality as
select
    finding,   --: A flag of outages, or a finding of the analysis such as silence, stray or no_duration.
    site,      --: The site; null for all sites.
    records,   --: Records or failures concerned; null where the finding is not about records.
    first_at,  --: First moment concerned.
    last_at,   --: Last moment concerned.
    outage_h   --: For still_open, carried_in and carried_out: the hours of outage concerned; else null.
from results.data_quality;
