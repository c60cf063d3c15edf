-- Classes that fail again soon after a repair, more than each asset's own rate explains.
select
    'repeats' as kind, device_class, 'failures' as measure, repeats / expected as value,
    value / exp(1.96 / sqrt(repeats)) as value_low, value * exp(1.96 / sqrt(repeats)) as value_high,
    0.8 * (repeats - expected) / (select failures from scopes where site is null) as stake,
    to_json({'repeats': repeats, 'expected': expected, 'days': days}) as figures
from results.repeats
semi join (from results.replacement_ages where quantity = 'uptime' and phase = 'early') using (device_class)
where repeats > 1.25 * expected + 2 * sqrt(expected) and expected > 0
