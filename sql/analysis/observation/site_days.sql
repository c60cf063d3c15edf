-- One row per site and stretch that a log covers, in days since 1970.
with beginnings as (
    select site, coalesce(from_at, '-infinity') as moment from spells
    union all
    select site, '-infinity'::timestamp from covered anti join sizes using (site, device_class)
    union all
    select site, min(started_at) from records group by site
),

-- Before it had any equipment, a site had nothing to log.
openings as (select site, min(moment) as opened_at from beginnings group by site)

select distinct
    site,
    greatest(from_at, opened_at)::date - date '1970-01-01' as first,
    (to_at - interval 1 microsecond)::date - date '1969-12-31' as stop,
    observed_from is not null as states_from,
    observed_to is not null as states_to
from covered
join openings using (site)
left join sites using (site)
where to_at > opened_at
order by all
