-- One row per bin of the period.
select (row_number() over (order by bin_start) - 1)::int as bin, bin_start, bin_start + getvariable('bin_length') as bin_end
from range(
    date_trunc(getvariable('bin'), getvariable('period_from'))::timestamp,
    getvariable('period_to'),
    getvariable('bin_length')
) as bins (bin_start)
