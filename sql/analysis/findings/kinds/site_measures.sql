-- Sites that fail no more than the others, but for longer or at greater cost; or more for the customers that they serve.
select
    'site_worse_' || if(measure = 'failures_per_customer', 'per_customer', 'in_amount') as kind, site, measure,
    ratio as value, ratio_low as value_low, ratio_high as value_high,
    0.3 + (observed - expected) / sum(observed) over (partition by measure) as stake,
    to_json({'observed': observed, 'expected': expected}) as figures
from results.site_comparison
qualify verdict = 'worse' and if(
    exists (from sizes), site not in (select site from results.site_ranking where verdict = 'worse'), measure = 'failures_per_customer'
)
