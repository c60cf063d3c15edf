-- The uptimes and ages of the large classes, to compare their sites: equal times counted, not repeated.
select
    list_position(getvariable('large_classes')::varchar[], device_class) as class_number,
    device_class::class_name as device_class, quantity::enum ('age', 'uptime') as quantity, site::site_name as site,
    greatest(time, resolution / 4) as time, event, entry, count(*) as count
from lives
where quantity in ('uptime', 'age') and site <> getvariable('no_site') and class_number is not null
group by all
order by all
