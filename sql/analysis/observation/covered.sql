-- One row per site, class and stretch of time that a log covers. Takes `file_logs` and `log_spans` from logs.py.
with seen as (
    select distinct log, site, device_class
    from records
    join file_logs using (file_id)
),

site_logs as (select distinct log, site from seen),

class_logs as (select distinct log, device_class from seen),

-- A registered class is observed by the logs that hold its site and class; failing that by those
-- of its site, then by those of its class, then by all.
registered as (
    select logs.log, sizes.site, sizes.device_class
    from sizes
    cross join (select distinct log from log_spans) as logs
    left join site_logs on site_logs.log = logs.log and site_logs.site = sizes.site
    left join class_logs on class_logs.log = logs.log and class_logs.device_class = sizes.device_class
    qualify rank() over (
        partition by sizes.site, sizes.device_class
        order by site_logs.log is null, class_logs.log is null
    ) = 1
),

unseen_sites as (
    select logs.log, sites.site
    from sites
    cross join (select distinct log from log_spans) as logs
    where sites.site not in (select site from seen union select site from sizes)
        and exists (from seen where site <> getvariable('no_site'))
),

-- With no register to say otherwise, any class in a log could have failed at any of its sites.
unregistered as (
    select log, site, device_class
    from (from site_logs union from unseen_sites)
    join class_logs using (log)
    where site not in (select site from sizes) or device_class not in (select device_class from sizes)
),

cells as (from seen union from registered union from unregistered),

stated as (
    select
        cells.*,
        greatest(getvariable('stated_from'), sites.observed_from::timestamp) as stated_from,
        least(
            getvariable('stated_to'),
            -- A bare date includes its day.
            sites.observed_to::timestamp + if(sites.observed_to::timestamp::time = time '00:00', interval 1 day, interval 0 day)
        ) as stated_to
    from cells
    left join sites using (site)
),

-- A stated date may also widen a log's span, but not by a silence too long to be chance.
cut as (
    select
        site, device_class,
        if(is_first and stated_from >= earliest, stated_from, greatest(from_at, stated_from)) as from_at,
        if(is_last and stated_to <= latest, stated_to, least(to_at, stated_to)) as to_at
    from stated
    join log_spans using (log)
),

marked as (
    select
        *,
        coalesce(from_at > max(to_at) over (
            partition by site, device_class order by from_at, to_at rows between unbounded preceding and 1 preceding
        ), true) as opens
    from (select distinct * from cut where from_at < to_at)
),

numbered as (
    select *, sum(opens::int) over (partition by site, device_class order by from_at, to_at) as stretch
    from marked
)

select site, device_class, min(from_at) as from_at, max(to_at) as to_at
from numbered
group by site, device_class, stretch
