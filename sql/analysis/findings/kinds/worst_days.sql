-- A few days that brought much of the loss.
with shares as (
    select worst.*, amount / nullif(total, 0) as share, totals.days
    from (from days where failures > 0 qualify row_number() over (partition by scope order by round(amount, 6) desc, day) <= 3) as worst
    join (select scope, sum(amount) as total, count(*) as days from days group by scope) as totals on totals.scope is not distinct from worst.scope
),

causes as (
    select amounts.scope, cause
    from amounts
    semi join shares on shares.scope is not distinct from amounts.scope and shares.day = amounts.day
    group by amounts.scope, cause, is_vague
    qualify not is_vague and count(*) >= greatest(3, 0.35 * sum(count(*)) over (partition by amounts.scope))
        and row_number() over (partition by amounts.scope order by count(*) desc, cause) = 1
)

select
    'worst_days' as kind, shares.scope as site, cause as name, measure, sum(share) as value, 0.6 * value as stake, shares.scope is not null as is_local,
    to_json({
        'days': list(day order by day), 'first_day': arg_max(day, (share, day)), 'first_share': max(share), 'failures': arg_max(shares.failures, (share, day))
    }) as figures
from shares
join scopes on scopes.site is not distinct from shares.scope
left join causes on causes.scope is not distinct from shares.scope
where days >= 12 and scopes.failures >= 100
group by shares.scope, cause, measure, days
having value >= greatest(0.2, least(0.5, 15 / days))
