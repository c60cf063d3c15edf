-- One row per piece of planned work that makes an asset as good as new.
select distinct site, device_class, asset_key, started_at, coalesce(ended_at, started_at) as ended_at
from records
where planned and asset_key is not null and list_contains(getvariable('renewed_classes')::varchar[], device_class)
