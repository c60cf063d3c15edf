-- One row per site and device class, and per site and common cause: what drives the site's ratio.
create or replace view site_excess as
select
    site,       --: The site.
    dimension,  --: class or cause.
    name,       --: The device class or the cause.
    failures,   --: Failures observed.
    expected,   --: Failures expected at the fleet's rates.
    excess      --: Observed less expected.
from results.site_excess;
