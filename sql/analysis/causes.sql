-- The commonest causes in each group.
select
    grp, cause,
    sum(n) as failures,
    sum(n) / sum(sum(n)) over (partition by grp) as share,
    sum(downtime_h) as downtime_h
from (select site, device_class, cause, count(*) as n, sum(downtime_h) as downtime_h from counted group by all)
join members using (site, device_class)
group by grp, cause
qualify cause is not null and row_number() over (partition by grp order by cause is null, sum(n) desc, cause) <= 12
