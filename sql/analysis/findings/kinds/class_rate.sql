-- The kind of pipe, cable or line that fails most for its length.
with kinds as (
    select
        device_class, failures_rated as failures, exposure, rate_per_100_year as rate, dispersion,
        sum(failures_rated) over () as all_failures, sum(exposure) over () as all_exposure
    from results.reliability_indicators
    where site is null and exposure_unit = 'km' and exposure > 0 and device_class <> getvariable('replaced_sections')
),

against_rest as (
    select
        *,
        100 * (all_failures - failures) / (all_exposure - exposure) as rest_rate,
        exp(1.96 * sqrt(dispersion / failures)) as margin
    from kinds
    where failures >= 10 and failures < all_failures
)

select
    'class_rate' as kind, device_class, 'failures' as measure, rate as value, rate / margin as value_low, rate * margin as value_high,
    failures * (1 - rest_rate / rate) / (select failures from scopes where site is null) as stake,
    to_json({'rest_rate': rest_rate, 'share': failures / all_failures, 'length_share': exposure / all_exposure}) as figures
from against_rest
where rate / margin > 1.5 * rest_rate
