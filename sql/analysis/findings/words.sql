-- One row per report, log record and term of its description, where the report has nothing better to group by.
-- Records are taken singly, since a failure that merges several keeps only the first one's text.
with described as (
    select
        record_id, site, upper(asset_id) as asset_key, started_at::date as day, duration_h, cost, customer_minutes,
        regexp_extract_all(lower(description), '\pL{3,}') as words
    from outages
    semi join spans on spans.site = outages.site and spans.device_class = outages.device_class and started_at >= from_at and started_at < to_at
    where not planned and exists (from scopes where shows_words)
),

pairs as (
    select record_id, unnest(words) as word, unnest(words[2:]) as next from described
),

telling as (
    select * replace (if(list_contains(getvariable('stop_words'), strip_accents(next)), null, next) as next)
    from pairs
    where not list_contains(getvariable('stop_words'), strip_accents(word))
),

-- A word that nearly always comes before one other makes a phrase with it, as "final drive" does.
phrases as (
    select word, next from telling group by word, next
    qualify count(*) >= greatest(5, 0.7 * sum(count(*)) over (partition by word)) and next is not null
),

terms as (
    select record_id, if(phrases.word is null, telling.word, telling.word || ' ' || telling.next) as word
    from telling
    left join phrases using (word, next)
    except
    select record_id, next from telling semi join phrases using (word, next)
),

scoped_records as (
    select
        described.* exclude (words),
        case measure
            when 'customer_minutes' then described.customer_minutes
            when 'downtime' then duration_h
            when 'cost' then described.cost
            else scopes.failures / count(*) over (partition by scopes.site)
        end as amount
    from (select *, unnest([null, site]) as scope from described) as described
    join scopes on scopes.site is not distinct from described.scope
    where shows_words
)

select scope, site, asset_key, word, day, duration_h, cost, customer_minutes, coalesce(amount, 0) as amount
from scoped_records
join terms using (record_id)
