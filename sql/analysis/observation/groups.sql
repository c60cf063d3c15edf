-- One row per group: a site and a class, where null means all.
select (row_number() over (order by site nulls first, device_class nulls first) - 1)::int as grp, site, device_class
from (select site, device_class from cells group by cube (site, device_class))
