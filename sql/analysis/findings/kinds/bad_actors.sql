-- Assets that fail too often to be chance. Each carries the stake of them all, as the page names only the first.
with marked as (
    select *, failures - past_expected - (not is_listed)::int as excess from results.asset_risk where is_bad_actor
)

select
    'bad_actor' as kind, site, device_class, asset_id, 'failures' as measure, failures as value,
    0.1 + (sum(excess) over () + excess) / (select failures from scopes where site is null) as stake,
    to_json({'expected': failures - excess, 'others': nullif(count(*) over () - 1, 0)}) as figures
from marked
