-- Every record of one asset, with the file and row that it came from.
-- $site =
select site, device_class, started_at, duration_h, planned, cause, flags, source_file, source_row
from outages
where asset_id = $asset_id and ($site is null or site = $site)
order by site, started_at
