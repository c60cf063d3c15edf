-- One row per site and class and each of the four groups that it belongs to.
with levels as (
    select *, if(by_site, site, null) as group_site, if(by_class, device_class, null) as group_class
    from cells, (values (true, true), (true, false), (false, true), (false, false)) as kinds (by_site, by_class)
)

select grp, cell, levels.site, levels.device_class, unit, by_site, by_class
from levels
join groups on groups.site is not distinct from group_site and groups.device_class is not distinct from group_class
