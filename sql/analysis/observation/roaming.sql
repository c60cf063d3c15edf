-- One row, if the log's ids name assets that move between sites, as vehicles do; else none.
-- An id may also be reused at every site. Such assets fail on one day at two sites as often as on any two days of a
-- month. An asset that moves seldom does.
with days as (
    select asset_key, site, started_at::date as day, count(*) as n
    from counted
    where asset_key in (select asset_key from counted group by all having count(distinct site) > 1)
        and not exists (from installed)
    group by all
),

pairs as (
    select length, (sum(n) ^ 2 - sum(n ^ 2)) / 2 / length as across_sites
    from (
        select length, asset_key, site, (day - date '1900-01-01') // length as block, sum(n) as n
        from days, (values (1), (28)) as blocks (length)
        group by all
    )
    group by length, asset_key, block
)

select sum(across_sites) filter (length = 1) as seen, sum(across_sites) filter (length = 28) as due
from pairs
having seen < least(0.6 * due, due - 3 * sqrt(due))
