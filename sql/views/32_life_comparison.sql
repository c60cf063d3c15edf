-- One row per large device class, quantity and site: the sites' lifetimes compared.
create or replace view life_comparison as
select
    device_class,     --: The device class.
    quantity,         --: What was timed: uptime or age.
    site,             --: The site.
    status,           --: ok, or why there is no result.
    failures,         --: Failures at the site.
    expected,         --: Failures if all sites were alike.
    logrank_p,        --: p-value of the log-rank test across the class's sites, kept from firing too often among small ones.
    time_ratio,       --: The site's life over the class's, by Weibull life regression.
    time_ratio_low,   --: Lower 95% limit of time_ratio.
    time_ratio_high,  --: Upper 95% limit of time_ratio.
    verdict,          --: shorter, typical or longer.
    method            --: all_sites, or small_sites_pooled where some expect under one failure.
from results.life_comparison;
