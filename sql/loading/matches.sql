-- Pairs each new record with at most one earlier record, surest rule first; the n-th copy goes with
-- the n-th copy. Takes `candidates`. Names in braces are filled in by warehouse/loading/matching.py.

create or replace temp table pairs (new_id bigint, old_id bigint);

create or replace temp macro unpaired() as table
    from candidates where id not in (select unnest([new_id, old_id]) from pairs);

-- `key` is null for a record that the rule does not cover.
create or replace temp macro paired_by(key) as table
    with numbered as materialized (
        select *, row_number() over (partition by is_new, shared order by id) as copy
        from (select id, is_new, key as shared from unpaired())
        where shared is not null
    )
    select new.id, old.id from numbered new join numbered old using (shared, copy) where new.is_new and not old.is_new;

-- The same in every field.
insert into pairs from paired_by(hash(thing, event, started_at, says));

-- The same event at the same site and time.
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

-- The same site, class, asset and start, unless both sides have event ids and these differ.
create or replace temp table numbered_twice as
select thing, started_at from unpaired() where has_event group by all having count(distinct is_new) = 2;

insert into pairs from paired_by(
    if(has_event and (thing, started_at) in (from numbered_twice), null, hash(thing, started_at, says))
);
insert into pairs from paired_by(
    if(has_event and (thing, started_at) in (from numbered_twice), null, hash(thing, started_at, if(is_vague, layout, 0)))
);

-- What is left, and yet looks like an earlier record, is kept and flagged.
insert into doubtful_records
with new as (from unpaired() where is_new),
old as (from unpaired() where not is_new),
alike as (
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

-- A record with no end does not undo one from an export that reaches further. An outage that is
-- still open is taken from the export that reaches furthest, which shows it open for longest.
insert into replaced_records
select gone >> 32, gone & 4294967295, {file_id}, is_corrected
from (
    select
        not (old.ended_at is not null and new.ended_at is null
            and (new.last_moment < old.last_moment or new.is_open and new.last_moment = old.last_moment))
            and ((new.says, new.thing, new.started_at) <> (old.says, old.thing, old.started_at)
                or new.has_event and not old.has_event) as is_corrected,
        if(is_corrected or new.is_open and old.is_open and new.last_moment > old.last_moment, old.id, new.id) as gone
    from pairs
    join candidates new on new.id = new_id
    join candidates old on old.id = old_id
);

update source_files
set rows_known = (select count(*) from replaced_records where by_file_id = {file_id} and not is_corrected)
where file_id = {file_id};
