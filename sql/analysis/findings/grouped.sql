-- One row per row of `amounts` and way to group it. `at_site` tells apart assets of one name.
select scope, 'site' as dimension, site as key, site as name, null as at_site, day, failures, downtime, duration_h, cost, customer_minutes, amount
from amounts where scope is null and (select is_ranked from scopes where site is null)
union all
select scope, 'device_class', device_class, device_class, null, day, failures, downtime, duration_h, cost, customer_minutes, amount
from amounts semi join scopes on scopes.site is not distinct from scope and has_classes
union all
select scope, 'cause', cause, cause, null, day, failures, downtime, duration_h, cost, customer_minutes, amount
from amounts semi join scopes on scopes.site is not distinct from scope and has_causes where cause is not null
union all
select
    scope, 'asset', asset_key, asset_id, if((select count(*) from roaming) > 0, null, site), day, failures, downtime, duration_h, cost,
    customer_minutes, amount
from amounts semi join scopes on scopes.site is not distinct from scope and has_assets where asset_key is not null
union all
select scope, 'word', word, word, null, day, 1, duration_h, duration_h, cost, customer_minutes, amount
from words
