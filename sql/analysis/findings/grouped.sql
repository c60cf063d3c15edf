-- One row per row of `amounts` and way to group it. `at_site` tells apart assets of one name.
with keyed as (
    select amounts.*, if(exists (from roaming), null, amounts.site) as home, has_assets, has_classes, has_causes, is_ranked
    from amounts
    join scopes on scopes.site is not distinct from scope
)

select scope, 'site' as dimension, site as name, null as at_site, day, failures, downtime, duration_h, cost, customer_minutes, amount
from keyed where scope is null and is_ranked
union all
select scope, 'device_class', device_class, null, day, failures, downtime, duration_h, cost, customer_minutes, amount
from keyed where has_classes
union all
select scope, 'cause', cause, null, day, failures, downtime, duration_h, cost, customer_minutes, amount
from keyed where has_causes and cause is not null
union all
select scope, 'asset', min(asset_id) over (partition by home, asset_key), home, day, failures, downtime, duration_h, cost, customer_minutes, amount
from keyed where has_assets and asset_key is not null
union all
select scope, 'word', word, null, day, 1, duration_h, duration_h, cost, customer_minutes, amount
from words
