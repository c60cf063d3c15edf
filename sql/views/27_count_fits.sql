-- One row per group and law of the failures in a bin. Figures are for a whole bin at the group's latest size.
create or replace view count_fits as
select
    site,                --: The site; null for all sites.
    device_class,        --: The device class; null for all classes.
    quantity,            --: Always count.
    family,              --: poisson, polya, furry_yule or geometric.
    status,              --: ok, or why there is no result.
    n,                   --: Bins.
    failures,            --: Failures in all the bins.
    mean,                --: Failures a bin.
    mean_low,            --: Lower 95% limit of mean.
    mean_high,           --: Upper 95% limit of mean.
    variance,            --: Variance observed.
    v,                   --: The Pólya parameter v.
    a,                   --: The Pólya parameter a; the mean is v / a.
    k,                   --: Earlier failures in the Furry-Yule law.
    variance_condition,  --: Whether the observed variance agrees with the Furry-Yule law's.
    loglik,              --: Log-likelihood.
    aic,                 --: Akaike's criterion.
    chosen,              --: Pólya where the dispersion test is significant, else Poisson.
    chosen_textbook,     --: Pólya wherever the variance exceeds the mean, else Poisson.
    grade                --: How the chosen law fits, as in lifetime_fits.
from results.count_fits;
