-- One row per site and device class, per site and common cause, and per site and factor: what its failures come from.
create or replace view site_excess as
select
    site,       --: The site.
    dimension,  --: class, cause or factor.
    name,       --: The device class or the cause. A factor is age, a column's header, length, period, single_assets, storms or rest.
    failures,   --: Failures observed; null for a factor.
    expected,   --: Failures that the model expects; null for a factor.
    excess      --: Observed less expected. A site's factors add up to its failures less expected_by_class.
from results.site_excess;
