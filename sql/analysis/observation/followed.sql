-- One row per asset that is followed by its id: those of the register, and those that the log names where
-- the register lists none of their class.
with listed as (
    select
        site, device_class, asset_key, arg_min(asset_id, (is_replaced, asset_id)) as asset_id,
        true as is_listed, if(count(to_at) = count(*), max(to_at), null) as until
    from spells
    where asset_key is not null
    group by site, device_class, asset_key
),

named as (
    select site, device_class, asset_key, min(asset_id) as asset_id, false as is_listed, min(started_at) as first_at
    from counted
    where asset_key is not null
        and device_class not in (select device_class from listed)
        -- The model knows an asset at one site only.
        and not exists (from roaming)
        -- Beside a register of ids, an asset with no site is one that the register has dropped.
        and (site <> getvariable('no_site') or not exists (from listed))
    group by site, device_class, asset_key
)

select (row_number() over (order by cell, asset_key) - 1)::int as asset, cell, known.*
from (from listed union all by name from named) as known
join cells using (site, device_class)
