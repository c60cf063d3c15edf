-- Rows that were not understood, by file and reason, with an example.
select source_file, reason_code, count(*) as rows, min(source_row) as first_row, arg_min(reason, source_row) as example
from rejected_rows
group by all
order by source_file, count(*) desc
