-- Outages that had not ended when their file was exported.
-- $site =
select site, device_class, asset_id, started_at, round(open_for_h, 1) as open_for_h, cause, source_file, source_row
from outages
where is_open and ($site is null or site = $site)
order by started_at
