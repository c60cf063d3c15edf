-- One row per row of a loaded file that was not understood.

create or replace view rejected_rows as
select
    f.source_file,  --: Name of the file.
    r.source_sheet,  --: Name of the sheet; null outside workbooks.
    r.source_row,  --: Row number, as a spreadsheet shows it.
    r.reason_code,  --: no_start, bad_start, future_start, short_row, long_row, no_name, bad_quantity, bad_unit or bad_value.
    r.reason,  --: What is wrong, in words.
    r.raw,  --: The text of the row.
    r.file_id  --: The file in ingest_log.
from rejected_records r
join source_files f using (file_id)
