-- One row per followed asset, with its failures in the period.
select asset, followed.site, followed.device_class, asset_id, if(is_listed, unit, 'unit') as unit, is_listed, coalesce(own.failures, 0) as failures
from followed
join cells using (cell)
left join (select site, device_class, asset_key, count(*) as failures from counted where rated group by all) as own
    on own.site = followed.site and own.device_class = followed.device_class and own.asset_key = followed.asset_key
order by asset
