-- One row per interruption at a site with known customers, and once more with a null site for all of them.
with known as (from interruptions semi join served using (site, day))

from known union all by name select * replace (null as site) from known
