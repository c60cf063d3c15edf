-- One row per failure, under the class of the asset that failed, and with what the register says of that asset.
select
    logged.* replace (coalesce(predecessors.device_class, logged.device_class) as device_class),
    coalesce(before_installation, false) as before_installation,
    coalesce(after_retirement, false) as after_retirement,
    coalesce(unlisted, false) as unlisted
from logged
left join (from entries where before_installation or after_retirement or unlisted) as entries using (failure)
left join predecessors
    on predecessors.site = entries.site and predecessors.listed_class = entries.listed_class
    and predecessors.asset_key = if(before_installation, entries.asset_key, null)
