-- The commonest causes in each group.
select
    grp, cause,
    count(*) as failures,
    count(*) / sum(count(*)) over (partition by grp) as share,
    sum(downtime_h) as downtime_h
from counted
join members using (site, device_class)
group by grp, cause
qualify cause is not null and row_number() over (partition by grp order by cause is null, count(*) desc, cause) <= 12
