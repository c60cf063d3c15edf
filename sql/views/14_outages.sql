-- One row per current log record, planned work included. Times are local. Where the log gives
-- only an asset id, site and class come from the asset register.

create or replace view outages as
with registered as (
    select upper(asset_id) as asset_key, site, nullif(min(device_class), '(no class)') as device_class,
        if(count(in_service) = count(*), min(in_service), null) as in_service,
        if(count(retired) = count(*), max(retired), null) as retired
    from assets
    where asset_id is not null
    group by asset_key, site
),
-- An asset is found at its site; by its id alone, under '(no site)', only where no other site had
-- that id at the same time. One that has moved is at each site until it enters service at the next.
stays as (
    select *,
        if(row_number() over turn > 1, in_service, null) as since,
        lead(in_service) over turn as until,
        lead(site) over turn is null or coalesce(retired <= until, false) as is_in_turn
    from registered
    window turn as (partition by asset_key order by in_service nulls first, site)
),
lookup as (
    select asset_key, site, device_class, in_service, site as logged_site, null as since, null as until
    from registered
    union all
    select asset_key, site, device_class, in_service, '(no site)', since, until
    from stays
    qualify bool_and(is_in_turn and site <> '(no site)') over (partition by asset_key)
),
registered_sites as (
    select site as logged_site from registered
    union
    select '(no site)' from registered
),
named as (
    select
        r.* replace (s.name as site, c.name as device_class),
        f.source_file, f.last_moment,
        case
            when s.name in (select logged_site from registered_sites) then s.name
            when s.name is null or exists (from registered where site = '(no site)') then '(no site)'
        end as logged_site
    from log_records r
    anti join replaced_records using (file_id, position)
    join source_files f using (file_id)
    left join names s on s.field = 'site' and s.spelling = r.site
    left join names c on c.field = 'device_class' and c.spelling = r.device_class
)
select
    r.source_file,  --: Name of the file.
    r.source_sheet,  --: Name of the sheet; null outside workbooks.
    r.source_row,  --: Row number, as a spreadsheet shows it.
    r.event_id,  --: The log's own number for the event.
    coalesce(r.site, a.site, '(no site)') as site,  --: Site, in its commonest spelling.
    coalesce(r.device_class, a.device_class, '(no class)') as device_class,  --: Device class, in its commonest spelling.
    r.asset_id,  --: Id of the asset; null for placeholders such as 0.
    r.started_at,  --: When the outage began.
    r.ended_at,  --: When it ended; null if unknown or open.
    r.duration_s / 3600 as duration_h,  --: Elapsed hours; null if unknown or open.
    r.is_open,  --: Whether it was still going on when the file was exported.
    if(r.is_open, epoch(r.last_moment - r.started_at) / 3600, null) as open_for_h,  --: For an open outage, hours from its start to the file's last moment.
    r.has_start_time,  --: False where the log gives a date and no time of day.
    r.planned,  --: Whether it was planned work, which is not a failure.
    r.cause,  --: Cause, as written.
    r.mode,  --: sudden or gradual; null if not stated.
    r.repair_h,  --: Hours of hands-on repair.
    r.customers,  --: Customers interrupted.
    coalesce(r.customer_minutes, r.customers * r.duration_s / 60) as customer_minutes,  --: As stated, or else customers times duration.
    r.customers_served,  --: Customers connected at the site, where the log states it.
    r.power_kw,  --: Power lost, in kW.
    r.cost,  --: Cost, in the log's currency.
    concat_ws(
        ',',
        nullif(r.flags, ''),
        if(d.position is not null, 'possible_duplicate', null),
        if(r.asset_id is not null and a.asset_key is null
            and r.logged_site in (select logged_site from registered_sites), 'unknown_asset', null),
        if(r.started_at < date_trunc('day', a.in_service), 'before_installation', null)
    ) as flags,  --: What is odd about the record, as comma-separated codes; empty if nothing.
    r.file_id,  --: The file in ingest_log.
    (r.file_id::bigint << 32) + r.position as record_id,  --: Number of the record in this warehouse.
    r.description,  --: The record's free text.
    r.x,  --: Longitude or easting, as written.
    r.y,  --: Latitude or northing, as written.
    other_columns(r.other_headers, r.other_cells) as other  --: The log's columns that are no field, by header, as in other['Diameter']. Blank cells are left out.
from named r
left join lookup a on a.asset_key = upper(r.asset_id) and a.logged_site = r.logged_site
    and r.started_at >= coalesce(a.since, '-infinity') and r.started_at < coalesce(a.until, 'infinity')
left join doubtful_records d on d.file_id = r.file_id and d.position = r.position
