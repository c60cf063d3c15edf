-- One row per site and class whose log names the asset nearly every time, as uptimes and ages need.
select site, device_class
from counted
where not exists (from roaming)
group by all
having count(asset_key) >= 0.8 * count(*)
