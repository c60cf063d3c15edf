-- Pairs each new record with at most one earlier record, surest rule first; the n-th copy goes with
-- the n-th copy. Takes `candidates`. Names in braces are filled in by warehouse/loading/matching.py.

create or replace temp table pairs (new_id bigint, old_id bigint);

create or replace temp macro unpaired() as table
    from candidates where id not in (select unnest([new_id, old_id]) from pairs);

-- `key` is null for a record that the rule does not cover. Open records are the first to be corrected.
create or replace temp macro paired_by(key) as table
    with numbered as materialized (
        select *, row_number() over (partition by is_new, shared order by is_open desc, id) as copy
        from (select id, is_new, is_open, key as shared from unpaired())
        where shared is not null
    )
    select new.id, old.id from numbered new join numbered old using (shared, copy) where new.is_new and not old.is_new;

-- The same in every field.
insert into pairs from paired_by(hash(thing, event, started_at, says));

-- The same event at the same site and time. Its steps are told apart by how much each had out.
insert into pairs from paired_by(if(has_event, hash(thing, event, started_at, extent, cause), null));
insert into pairs from paired_by(if(has_event, hash(thing, event, started_at, extent), null));
insert into pairs from paired_by(if(has_event, hash(thing, event, started_at), null));
insert into pairs from paired_by(if(has_event, hash(site, event, started_at), null));

-- The same event with its start corrected. Not where most shared ids come with another start: those
-- ids restart. Nor where one record begins as the other ends: that is its next step. Nor, with
-- no asset to go by, where it begins after all that the earlier export knew.
insert into pairs
with lone as materialized (
    from unpaired() where has_event qualify count(*) over (partition by is_new, site, event) = 1
),
moved as (
    select new.id as new_id, old.id as old_id, abs(epoch(new.started_at - old.started_at)) / 86400 as days,
        new.thing = old.thing as is_same_thing
    from lone new
    join lone old using (site, event)
    where new.is_new and not old.is_new
        and new.started_at is distinct from old.ended_at and old.started_at is distinct from new.ended_at
        and (new.has_asset or old.ended_at is null or new.started_at <= old.last_moment)
)
select new_id, old_id
from moved
where is_same_thing and days <= 1
    or days <= if(is_same_thing, 14, 1)
        and (select count(*) from moved where days > 1) <= greatest(1, (select count(*) from pairs));

-- The same site, class, asset and start, unless both sides have event ids and these differ. Nor where
-- files of different headers, or with no row in common, give, for one bare date, another cause and another length.
create or replace temp table numbered_twice as
select thing, started_at from unpaired() where has_event group by all having count(distinct is_new) = 2;

create or replace temp table unlike as
select thing, started_at
from unpaired()
where is_vague
group by all
having (count(distinct layout) > 1 or not exists (from pairs))
    and count(distinct cause) = count(*) and (count(distinct ended_at) = count(*) or count(ended_at) = 0);

insert into pairs from paired_by(
    if(has_event and (thing, started_at) in (from numbered_twice), null, hash(thing, started_at, says))
);
insert into pairs from paired_by(
    if(has_event and (thing, started_at) in (from numbered_twice) or cause is null, null,
        hash(thing, started_at, cause, if(is_vague, layout, 0)))
);
insert into pairs from paired_by(
    if(has_event and (thing, started_at) in (from numbered_twice) or (thing, started_at) in (from unlike), null,
        hash(thing, started_at, if(is_vague and not exists (from pairs), layout, 0)))
);

-- The same starting minute, where one export adds or drops the seconds, the site, the class or the asset.
-- The new record may fill in what the earlier left blank, and not contradict it; with bare dates, not even that.
create or replace temp table finer as
with placed as materialized (
    select *, date_trunc('minute', started_at) as minute, date_trunc('minute', ended_at) as last_minute, place
    from unpaired(), unnest([if(has_asset, hash('asset', asset), null), if(has_site, hash('site', site), null)]) places (place)
    where place is not null
)
select distinct
    new.id as new_id, old.id as old_id,
    new.last_minute is not distinct from old.last_minute as ends_agree,
    ends_agree and new.adds = old.adds as is_same,
    (ends_agree or old.ended_at is null) and new.names >= old.names and new.planned = old.planned
        and coalesce(new.cause = old.cause, true) and coalesce(new.customers = old.customers, true) as fills_in,
    case when is_same then 1 when fills_in and ends_agree then 2 when fills_in then 3 end as turn,
    is_same and new.detail < old.detail as is_poorer
from placed new
join placed old using (minute, has_start_time, place)
where new.is_new and not old.is_new and new.detail <> old.detail
    and (has_start_time or new.says = old.says)
    and (new.started_at = old.started_at or not (new.has_seconds and old.has_seconds))
    and (new.site = old.site or not (new.has_site and old.has_site))
    and (new.class = old.class or not (new.has_class and old.has_class))
    and (new.asset = old.asset or not (new.has_asset and old.has_asset))
    and (new.event = old.event or not (new.has_event and old.has_event));

create or replace temp macro paired_finely(this_turn) as table
    select new_id, old_id
    from (
        from finer
        where turn = this_turn
            and new_id not in (select new_id from pairs) and old_id not in (select old_id from pairs)
        qualify rank() over (partition by old_id order by new_id) = rank() over (partition by new_id order by old_id)
    )
    qualify count(*) over (partition by new_id) = 1 and count(*) over (partition by old_id) = 1;

insert into pairs from paired_finely(1);
insert into pairs from paired_finely(2);
insert into pairs from paired_finely(3);

-- What is left, and yet looks like an earlier record, is kept and flagged.
insert into doubtful_records
with new as (from unpaired() where is_new),
old as (from unpaired() where not is_new),
alike as (
    select new_id as id from finer where new_id in (select id from new) and old_id in (select id from old)
    union
    select id from new semi join old using (site, asset, started_at) where not is_vague
    union
    select id from new semi join old using (thing, started_at) where not has_event
    union
    select id from new semi join old using (thing, ended_at) where not has_event and not is_vague
    union
    select id from new semi join old using (event, asset, started_at) where has_event
    union
    select id
    from new
    join (select site, event, min(started_at) as first, max(started_at) as last from old where has_event group by all)
        using (site, event)
    where started_at between first - {reach} and last + {reach}
)
select id >> 32, id & 4294967295 from alike;

-- A record with no end does not undo one from an export that reaches further, and nor does one that
-- only leaves out detail. An outage that is
-- still open is taken from the export that reaches furthest, which shows it open for longest.
insert into replaced_records
select gone >> 32, gone & 4294967295, {file_id}, is_corrected
from (
    select
        not (old.ended_at is not null and new.ended_at is null
            and (new.last_moment < old.last_moment or new.is_open and new.last_moment = old.last_moment))
            and is_poorer is not true
            and ((new.says, new.thing, new.started_at) <> (old.says, old.thing, old.started_at)
                or new.has_event and not old.has_event) as is_corrected,
        if(is_corrected or new.is_open and old.is_open and new.last_moment > old.last_moment, old.id, new.id) as gone
    from pairs
    left join finer using (new_id, old_id)
    join candidates new on new.id = new_id
    join candidates old on old.id = old_id
);

update source_files
set rows_known = (select count(*) from replaced_records where by_file_id = {file_id} and not is_corrected)
where file_id = {file_id};
