-- The list of assets at most risk, where its backtest shows that it picks them better than their class does.
with tried as (
    select
        unit, any_value(failures) as failures, any_value(origins) as origins,
        max(caught) filter (method = 'model') as caught, max(caught) filter (method = 'class_rate') as by_class
    from results.asset_risk_backtest
    where share = 0.1
    group by unit
),

listed as (
    select
        *,
        sum(quantity) over (partition by unit order by rank) / sum(quantity) over (partition by unit) as reach,
        [asset_id, if(asset_id in (select asset_id from results.asset_risk group by asset_id having min(site) < max(site)), site, null)] as label
    from results.asset_risk
),

tops as (
    select site, unit, count(*) as assets, sum(quantity) as quantity, sum(expected) as expected, list(label order by rank)[:3] as labels
    from listed
    where reach <= 0.1
    group by grouping sets ((unit), (site, unit))
),

earlier as (
    select device_class, max(ratio) filter (value = 1) / max(ratio) filter (value = 0) as after_one
    from results.rate_factors
    where factor = 'past_failures'
    group by device_class
    having max(ratio_low) filter (value = 1) > max(ratio_high) filter (value = 0)
),

leading_class as (
    select unit, device_class, after_one
    from (select unit, device_class, sum(expected) as expected from listed where reach <= 0.1 group by all)
    join earlier using (device_class)
    qualify row_number() over (partition by unit order by expected desc, device_class) = 1
)

select
    'watch_list' as kind, site, device_class, unit as name, 'failures' as measure, caught as value,
    1.96 * sqrt(caught * (1 - caught) / failures) as margin, caught - margin as value_low, least(1, caught + margin) as value_high,
    (caught - 0.1) * expected / sum(expected) filter (site is null) over () * least(1, sum(expected) filter (site is null) over () / 5) as stake,
    site is not null as is_local,
    to_json({'assets': assets, 'km': if(unit = 'km', quantity, null), 'labels': labels, 'by_class': by_class, 'after_one': after_one}) as figures
from tried
join tops using (unit)
left join leading_class using (unit)
where failures >= 30 and caught - 1.96 * sqrt(caught * (1 - caught) / failures) > by_class and caught >= 0.17
