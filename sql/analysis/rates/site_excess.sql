-- One row per site and class, and per site and common cause: its failures beside those that the model expects.
-- Takes `expectations` from ranking.py.
with modelled as (
    select site, device_class, stratum, failures, expectations.expected from cells join expectations using (cell)
),

causes as (
    select site, device_class, stratum, cause, count(*) as failures
    from counted
    join cells using (site, device_class)
    where rated
    group by all
),

-- Free text is not a cause code: only the fleet's commonest causes are followed.
common as (
    select cause from causes where cause is not null group by cause having sum(failures) >= 5
    order by sum(failures) desc, cause limit 40
),

shares as (
    select stratum, cause, sum(failures) / sum(sum(failures)) over (partition by stratum) as share
    from causes
    where cause is not null
    group by stratum, cause
),

-- Causes are compared among the failures that state one.
stating as (
    select site, device_class, stratum, coalesce(sum(failures) filter (cause is not null), 0) / sum(failures) as stated
    from causes
    group by all
),

both_kinds as (
    select site, 'class' as dimension, device_class as name, sum(failures) as failures, sum(expected) as expected
    from modelled
    group by all
    union all
    select site, 'cause', cause, sum(coalesce(causes.failures, 0)), sum(expected * share * coalesce(stated, 1))
    from modelled
    join shares using (stratum)
    semi join common using (cause)
    left join stating using (site, device_class, stratum)
    left join causes using (site, device_class, stratum, cause)
    group by all
)

select *, failures - expected as excess
from both_kinds
where site in (select site from results.site_ranking) and (failures > 0 or expected > 0)
order by site, dimension, excess desc, name
