-- Stores as pointers the known records of the files from `load_order` on. Names in braces are filled in by
-- warehouse/loading/sharing.py.

create or replace temp table repeats as
with known as (
    select file_id, position from replaced_records where file_id = by_file_id and not is_corrected
),

marked as not materialized (
    select
        file_id, position, source_sheet, source_row, started_at, {{'headers': other_headers, 'cells': other_cells}} as other,
        hash(*columns(* exclude (file_id, position, source_sheet, source_row, other_headers, other_cells))) as fields
    from log_records
),

copies as materialized (
    from marked semi join known using (file_id, position) where file_id in (select file_id from source_files where load_order >= {load_order})
),

originals as (
    select started_at, fields, arg_min({{'file_id': file_id, 'position': position, 'other': other}}, (load_order, position)) as kept, min(load_order) as kept_order
    from marked
    anti join known using (file_id, position)
    join (select file_id, load_order from source_files) using (file_id)
    where started_at in (select started_at from copies)
    group by started_at, fields
)

select
    file_id, position, source_sheet, source_row, kept.file_id as kept_file_id, kept.position as kept_position,
    if(other is not distinct from kept.other, null, other) as own_other
from copies
join originals using (started_at, fields)
join (select file_id, load_order from source_files) using (file_id)
where kept_order < load_order;

insert into shared_records from repeats order by file_id, position;
delete from log_records using repeats where log_records.file_id = repeats.file_id and log_records.position = repeats.position;
delete from replaced_records using repeats where replaced_records.file_id = repeats.file_id and replaced_records.position = repeats.position;
drop table repeats;
