-- The cause, class, asset or word that takes the largest share.
with own_words as (
    -- What the descriptions of the leading asset speak of most.
    select leaders.site as scope, word, sum(amount) as amount
    from leaders
    join amounts on amounts.scope is not distinct from leaders.site and amounts.site = at_site and asset_key = upper(names[1])
    join words using (failure)
    where dimension = 'asset' and len(names) = 1
    group by all
),

own_causes as (
    select leaders.site as scope, cause, sum(amount) as amount
    from leaders
    join amounts on amounts.scope is not distinct from leaders.site and amounts.site = at_site and asset_key = upper(names[1])
    where dimension = 'asset' and len(names) = 1 and not is_vague
    group by all
)

select
    'top_' || if(len(names) > 1, 'assets', dimension) as kind, site,
    if(dimension = 'device_class', names[1], null) as device_class,
    if(dimension = 'asset', names[1], null) as asset_id,
    if(dimension in ('cause', 'word'), names[1], null) as name,
    measure, share as value, share_low as value_low, share_high as value_high,
    (share - len(names) / groups) * if(dimension = 'asset', 1, 0.5) as stake,
    site is not null as is_local,
    to_json({
        'failures': failures, 'groups': groups, 'names': names,
        'failure_share': failures / (select scopes.failures from scopes where scopes.site is not distinct from leaders.site),
        'words': case dimension
            when 'asset' then (select list(word order by round(amount, 6) desc, word)[:3] from own_words where scope is not distinct from site)
            when 'word' then (select list(name order by place)[2:4] from losses where losses.site is not distinct from leaders.site and losses.dimension = 'word')
        end,
        'cause': (select first(cause order by round(amount, 6) desc, cause) from own_causes where scope is not distinct from site)
    }) as figures
from leaders
where share_low > len(names) / groups and case dimension
    when 'cause' then share >= 0.15 and not regexp_full_match(strip_accents(lower(names[1])), getvariable('vague'))
    -- Where sizes are known, a class with many failures may only be a large one; `class_rate` compares them.
    when 'device_class' then share >= 0.2 and names[1] <> getvariable('no_class') and (measure <> 'failures' or not exists (from sizes))
    -- A long section fails more often than a short one, so sections are left to the watch list.
    when 'asset' then share >= 0.1 and is_uneven and not exists (from sizes where unit = 'km' and site = at_site)
    else share >= 0.05
end
