-- One row per finding and site, and per silence: what limits trust in the results.
with flagged as (
    select site, trim(unnest(string_split(flags, ','))) as finding, started_at from records where flags <> ''
),

outside as (
    select site, started_at
    from stoppages
    anti join spans on spans.site = stoppages.site and spans.device_class = stoppages.device_class
        and started_at >= from_at and started_at < to_at
),

-- The hours of outages that have not ended, and of those that cross an edge of the period.
at_edges as (
    select 'still_open' as finding, site, started_at, least(open_for_h, epoch(span_to - started_at) / 3600) as hours
    from counted
    where is_open
    union all
    select 'carried_out', site, started_at, duration_h - downtime_h from counted
    union all
    select 'carried_in', site, started_at, downtime_h from stopped where not began_inside
),

site_totals as (
    select site, sum(failures) as failures, sum(expected) as expected, site in (select site from records) as has_records
    from cells
    group by site
),

by_record as (
    from flagged where finding <> 'before_installation'
    union all
    select
        site,
        case
            when started_at < getvariable('stated_from') or started_at >= getvariable('stated_to') then 'outside_period'
            when started_at < sites.observed_from or started_at > sites.observed_to then 'outside_period'
            else 'stray'
        end,
        started_at
    from outside
    left join sites using (site)
    union all
    select site, 'no_duration', started_at from counted where duration_h is null
    union all
    select site, 'no_site', started_at from counted where site = getvariable('no_site')
    union all
    select site, 'no_class', started_at from counted where device_class = getvariable('no_class')
    union all
    select site, 'not_in_service', started_at from counted where not rated
    union all
    select site, 'not_in_register', started_at from counted where unit = 'site' and exists (from sizes)
    union all
    select site, 'before_installation', started_at from counted where before_installation
    union all
    select site, 'unlisted', started_at from counted where unlisted
    union all
    select site, 'whole_days', started_at from counted where duration_h is not null and site in (from in_whole_days)
    union all
    select site, 'left_open', started_at from logged where left_open
    union all
    select site, 'merged', started_at from counted where records > 1
)

select finding, site, count(*) as records, min(started_at) as first_at, max(started_at) as last_at
from by_record
group by finding, site
union all by name
select finding, site, count(*) as records, min(started_at) as first_at, max(started_at) as last_at, sum(hours) as outage_h
from at_edges
where hours > 0
group by finding, site
union all by name
select finding, site, first_at, last_at from silences
union all by name
-- At a site too small to expect three failures, an empty log is no surprise.
select 'no_records' as finding, site from site_totals where not has_records and expected >= 3
union all by name
-- With no register, a name with next to no records is as likely a misspelling as a site.
select 'few_records' as finding, site
from site_totals
where has_records and site <> getvariable('no_site') and not exists (from sizes)
    and expected >= 3 and failures <= least(20, expected / 15)
union all by name
select 'roaming_assets' as finding from roaming
union all by name
select distinct 'mixed_units' as finding, site from register where mixed_units
union all by name
select distinct 'register_unmatched' as finding from register where not mixed_units and not is_used
