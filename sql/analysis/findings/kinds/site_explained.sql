-- Sites with many failures for their size and classes, which age or a named column explains.
select
    if(name = 'age', 'site_old', 'site_explained') as kind, site, name, 'failures' as measure,
    ratio as value, ratio_low as value_low, ratio_high as value_high,
    0.1 + excess / (select sum(failures) from results.site_ranking) as stake,
    to_json({
        'failures': sites.failures, 'by_class': sites.failures / expected_by_class,
        'excess': round(sites.failures - expected_by_class), 'explained': if(excess < sites.failures - expected_by_class - 1, round(excess), null)
    }) as figures
from results.site_ranking as sites
join results.site_excess as parts using (site)
where dimension = 'factor' and (name = 'age' or list_contains(getvariable('columns')::varchar[], name))
    and verdict <> 'worse'
    and sites.failures > greatest(1.2 * expected_by_class, expected_by_class + 3 * sqrt(expected_by_class * dispersion))
    and excess >= (sites.failures - expected_by_class) / 2
