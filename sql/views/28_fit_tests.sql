-- One row per group, quantity, tested family and test.
create or replace view fit_tests as
select
    site,          --: The site; null for all sites.
    device_class,  --: The device class; null for all classes.
    quantity,      --: count, or as in lifetime_fits.
    family,        --: The family tested.
    test,          --: ks, chi2, sign, ad or dispersion.
    status,        --: ok, or why there is no result.
    statistic,     --: The test's statistic; D for ks.
    df,            --: Degrees of freedom, where the test has them.
    p_value,       --: Calibrated p-value.
    p_textbook,    --: The p-value of the textbook's tables.
    reject,        --: Whether p_value rejects the family.
    largest_gap    --: Largest gap between the empirical and the fitted distribution function.
from results.fit_tests;
