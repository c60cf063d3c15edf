-- One row per stretch of service that gives exposure: a spell of the register, or a whole site and class of unknown size.
select
    cell, asset, quantity, duty, from_at, to_at, born, tells_age, is_overhauled, levels,
    asset is not null and spells.unit = 'km' as is_section
from spells
join cells using (site, device_class)
left join followed using (cell, asset_key)
union all by name
select cell, site_size as quantity from cells where unit = 'site'
