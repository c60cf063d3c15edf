-- One row per group, quantity and lifetime family. Times are in hours.
create or replace view lifetime_fits as
select
    site,           --: The site; null for all sites.
    device_class,   --: The device class; null for all classes.
    quantity,       --: What was timed, in hours: duration, uptime, age or site_gap; with _sudden or _gradual for one mode of failure.
    family,         --: exponential, weibull, normal, lognormal or gamma.
    status,         --: ok, or why there is no result.
    n,              --: Times in the sample, censored ones too.
    failures,       --: Times that ended in a failure or a repair.
    shape,          --: Shape, as SciPy means it.
    shape_low,      --: Lower 95% limit of shape.
    shape_high,     --: Upper 95% limit of shape.
    scale,          --: Scale, as SciPy means it.
    scale_low,      --: Lower 95% limit of scale.
    scale_high,     --: Upper 95% limit of scale.
    location,       --: Location, as SciPy means it.
    location_low,   --: Lower 95% limit of location.
    location_high,  --: Upper 95% limit of location.
    rate,           --: The exponential's rate an hour.
    rate_low,       --: Lower 95% limit of rate.
    rate_high,      --: Upper 95% limit of rate.
    mean,           --: Mean of the fitted law.
    median,         --: Median of the fitted law.
    b10,            --: Time by which a tenth have failed.
    b10_low,        --: Lower 95% limit of b10.
    b10_high,       --: Upper 95% limit of b10.
    phase,          --: early or wear_out where the shape is shown to differ from 1; for age and uptime, only if replacement_ages shows it too.
    loglik,         --: Log-likelihood.
    aic,            --: Akaike's criterion.
    aicc,           --: Akaike's criterion corrected for small samples.
    chosen,         --: Whether this is the group's chosen family.
    grade           --: How the chosen family fits: good, not_contradicted (few data), untested, disputed (one test rejects), close (rejected, but within 5 percentage points) or poor.
from results.lifetime_fits;
