-- Sites that are worse or better than the others, with the class and the cause behind it.
-- Where sizes are not known, more failures are no finding.
with judged as (
    from results.site_ranking where verdict <> 'typical' and exists (from sizes)
),

parts as (
    select
        site, dimension, name, least(round(excess), round(judged.failures - judged.expected)) as excess,
        -- High even for its site's own level.
        parts.failures > parts.expected * ratio_raw + 2.5 * sqrt(parts.expected * ratio_raw * dispersion) as stands_out
    from results.site_excess as parts
    join judged using (site)
    where dimension <> 'factor' and verdict = 'worse'
    qualify count(*) over (partition by site, dimension) > 1 and parts.excess >= greatest(2, 0.15 * (judged.failures - judged.expected))
),

drivers as (
    select site, dimension, name, excess
    from parts
    where name <> getvariable('no_class') and not regexp_full_match(strip_accents(lower(name)), getvariable('vague'))
        and (stands_out or dimension = 'class')
    qualify row_number() over (partition by site, dimension order by stands_out desc, excess desc, name) = 1
),

fleet as (
    select
        sum(failures) as total, count(*) as sites, count(*) filter (verdict = 'worse') as worse, arg_max(site, rank) as other_site,
        (list(rank order by failures - expected desc) filter (verdict = 'worse'))[2] as second_worse
    from results.site_ranking
)

select
    'site_' || verdict as kind, judged.site, by_class.name as device_class, by_cause.name,
    'failures' as measure, ratio as value, ratio_low as value_low, ratio_high as value_high,
    -- People and budgets are judged by these, so a worse site comes first. A better one is news where none is worse.
    abs(failures - expected) / total + if(verdict = 'worse', 1, if(worse = 0, 0.03, 0)) as stake,
    verdict = 'better' and sites = 2 as is_local,
    to_json({
        'failures': failures, 'expected': expected, 'excess': round(failures - expected), 'class_excess': by_class.excess,
        'cause_excess': by_cause.excess, 'other_site': if(sites = 2, other_site, null), 'more_worse': if(worse > 2 and rank = second_worse, worse - 2, null)
    }) as figures
from judged
cross join fleet
left join drivers as by_class on by_class.site = judged.site and by_class.dimension = 'class'
left join drivers as by_cause on by_cause.site = judged.site and by_cause.dimension = 'cause'
