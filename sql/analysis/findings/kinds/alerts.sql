-- What had more failures in the last whole bin than chance explains.
select
    'alert' as kind, site, device_class, asset_id, 'failures' as measure, failures as value,
    0.15 + 0.5 * (failures - expected) / (select greatest(1, max(failures)) from results.last_bin)
    -- The site or class behind it says more than the fleet's total.
    * if(coalesce(site, device_class) is null, 0.6, 1) as stake,
    to_json({'expected': expected, 'bin_start': bin_start, 'others': nullif(count(*) over () - 1, 0)}) as figures
from results.last_bin
where is_alert
