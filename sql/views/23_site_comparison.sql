-- One row per site and measure, ranked as in site_ranking but on hours, money or failures per customer.
create or replace view site_comparison as
select
    site,        --: The site.
    measure,     --: downtime (hours), cost, or failures_per_customer where no asset register gives sizes.
    rank,        --: Place by ratio; 1 is worst.
    rank_low,    --: Lower end of the 95% interval of the rank.
    rank_high,   --: Upper end of the 95% interval of the rank.
    observed,    --: The site's total; a failure with no stated figure counts at its class's mean.
    expected,    --: The total that its equipment would have had at the fleet's rates.
    ratio,       --: Its rate over that of like equipment at the other sites, as in site_ranking.
    ratio_low,   --: Lower 95% limit of ratio.
    ratio_high,  --: Upper 95% limit of ratio.
    ratio_raw,   --: Observed over expected, not shrunk.
    dispersion,  --: Variance over mean allowed for at this site.
    p_value,     --: Two-sided p-value that the site is like the others, before control of false discoveries.
    verdict,     --: worse, typical (not shown to differ) or better.
    caution      --: Why the site's figures are in doubt: as in site_ranking.
from results.site_comparison;
