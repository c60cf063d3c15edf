-- One row per file read. A file that is unchanged, or a copy of one already loaded, adds no row.

create or replace view ingest_log as
select
    file_id,  --: Number of the file in this warehouse.
    source_file,  --: Name of the file.
    status,  --: loaded or refused.
    kind,  --: outages, assets or sites; outages for a workbook that holds registers too.
    rows_read,  --: Rows below the header; the sum of the next four.
    rows_read - rows_known - rows_rejected - rows_skipped as rows_loaded,  --: Rows that were new, or corrected an earlier one.
    rows_known,  --: Rows that had been loaded before.
    rows_rejected,  --: Rows not understood; see rejected_rows.
    rows_skipped,  --: Blank rows, totals, dividers, repeated headers and rows left out by --only.
    ingested_at,  --: When the file was read, by the clock of the machine that read it.
    message,  --: Why the file was refused, and the fix.
    layout,  --: Key of the header, equal for all exports of one system; names the file under layouts/.
    notes,  --: How the file was read, as ingest printed it.
    coalesce((select string_agg(code, ',' order by position) from load_warnings w where w.file_id = f.file_id), '')
        as warnings  --: Why its figures may be wrong, as comma-separated codes; empty if nothing.
from source_files f
