-- One row per site, ranked on failures.
create or replace view site_ranking as
select
    site,        --: The site.
    rank,        --: Place by ratio; 1 is worst.
    rank_low,    --: Lower end of the 95% interval of the rank.
    rank_high,   --: Upper end of the 95% interval of the rank.
    failures,    --: Failures that count toward the rank.
    expected,    --: Failures that its equipment would have had at the fleet's rates, with age and the columns named allowed for.
    ratio,       --: Its rate over that of like equipment at the other sites, without bad actors and storms, and shrunk by empirical Bayes.
    ratio_low,   --: Lower 95% limit of ratio.
    ratio_high,  --: Upper 95% limit of ratio.
    ratio_raw,   --: Failures over expected.
    dispersion,  --: Variance over mean allowed for at this site.
    p_value,     --: Two-sided p-value that the site is like the others, before control of false discoveries.
    verdict,     --: worse, typical (not shown to differ) or better.
    caution,     --: Why the site's figures are in doubt: silence, no_records, few_records, not_in_register or unlisted; else null.
    k,           --: The k of p_k, the same for all sites.
    p_k,         --: Chance of at least k failures in a bin, under the site's chosen count law.
    rank_p_k,    --: Place by p_k, which takes no account of size; 1 is worst.
    expected_by_class  --: Failures expected for its size and classes alone.
from results.site_ranking
order by rank;
