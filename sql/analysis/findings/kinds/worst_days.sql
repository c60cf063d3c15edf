-- A few days that brought much of the loss.
with days as (
    select scope, day, sum(amount) as amount, sum(failures) as failures
    from amounts
    group by scope, day
),

shares as (
    select *, amount / nullif(sum(amount) over (partition by scope), 0) as share, count(*) over (partition by scope) as days
    from days
    qualify row_number() over (partition by scope order by round(amount, 6) desc, day) <= 3
)

select
    'worst_days' as kind, scope as site, measure, sum(share) as value, 0.6 * value as stake, scope is not null as is_local,
    to_json({
        'days': list(day order by day), 'first_day': arg_max(day, (share, day)), 'first_share': max(share), 'failures': arg_max(shares.failures, (share, day))
    }) as figures
from shares
join scopes on scopes.site is not distinct from scope
where days >= 12 and scopes.failures >= 100
group by scope, measure, days
having value >= greatest(0.2, least(0.5, 15 / days))
