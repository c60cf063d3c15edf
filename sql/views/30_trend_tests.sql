-- One row per group: trend in the times of its failures, on a clock that runs with its exposure.
create or replace view trend_tests as
select
    site,            --: The site; null for all sites.
    device_class,    --: The device class; null for all classes.
    status,          --: ok, or why there is no result.
    failures,        --: Failures tested.
    laplace,         --: Laplace's statistic.
    laplace_p,       --: Its two-sided p-value, which assumes no bursts.
    mil_hdbk,        --: The MIL-HDBK-189 statistic.
    mil_hdbk_p,      --: Its two-sided p-value, which assumes no bursts.
    lewis_robinson,  --: Laplace's statistic over the coefficient of variation of the gaps.
    p_value,         --: The two-sided p-value that decides: from lewis_robinson, and allowing for storms.
    trend,           --: rising, falling or none.
    beta,            --: Crow-AMSAA shape; above 1, failures come ever faster.
    beta_low,        --: Lower 95% limit of beta.
    beta_high,       --: Upper 95% limit of beta.
    scale_h          --: Crow-AMSAA scale: (t / scale_h) ^ beta failures are expected by t.
from results.trend_tests;
