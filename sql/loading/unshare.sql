-- Stores in full again the shared records of the files from `load_order` on. Names in braces are filled in by
-- warehouse/loading/sharing.py.

insert into log_records
select kept.* replace (
    shared.file_id as file_id, shared.position as position, shared.source_sheet as source_sheet, shared.source_row as source_row,
    if(own_other is null, other_headers, own_other.headers) as other_headers,
    if(own_other is null, other_cells, own_other.cells) as other_cells
)
from shared_records as shared
join log_records as kept on kept.file_id = kept_file_id and kept.position = kept_position
where shared.file_id in (select file_id from source_files where load_order >= {load_order});

delete from shared_records where file_id in (select file_id from source_files where load_order >= {load_order});
