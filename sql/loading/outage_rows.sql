-- What a log's row means, once its cells are typed. Names in braces are filled in by reading/rows/outages.py.

with typed as ({typed}),

-- An end with no year takes the one that puts it nearest after the start. A bare 25:10 is 1:10.
completed as (
    select * replace (case
        when year(end_at) = {no_year}
            then end_at + to_years((year(start_at) - {no_year} + (month(end_at) + 6 < month(start_at))::integer)::integer)
        when not end_dated and end_at > start_at::date + interval 1 day then end_at - interval 1 day
        else end_at
    end as end_at)
    from typed
),

-- An end that is only a time of day is the first such time after the start, or as many days
-- later as the stated duration says.
rolled as (
    select *,
        if(end_dated, end_at, end_at + to_days(greatest(
            (end_at < start_at)::integer,
            try_cast(round((stated_s - epoch(end_at - start_at)) / 86400) as integer) % 3650
        ))) as ends_at
    from completed
),

-- Nine in ten of the log's outages are no longer than `usual_s`. Leaks may stay open for decades.
measured as (
    select *,
        {usual_s}::double as usual_s,
        greatest(3650 * 86400, 100 * usual_s) as longest_s,
        if(start_offset_s is null or end_offset_s is null,
            {elapsed_s},
            epoch(ends_at - start_at) + start_offset_s - end_offset_s
        ) as elapsed_s,
        coalesce(stated_s between 0 and longest_s, false) as has_stated,
        ends_at is null and (
            'open' in (end_word, stated_word)
            or (blank_is_open and stated_s is null and coalesce(end_word = 'unfilled', true) and stated_word is null)
        ) is true as is_open
    from rolled
),

judged as (
    select *,
        case
            when ends_at is null then if(end_word = 'bad' or end_word = 'unfilled' and not is_open and stated_s is null, 'bad_end', null)
            when ends_at > timestamp {latest} or elapsed_s > longest_s then 'implausible_end'
            -- Among short outages, one of a year and two hours has the wrong year.
            when elapsed_s > 100 * usual_s
                and epoch(ends_at - interval 1 year - start_at) between 1 and usual_s then 'implausible_end'
            when elapsed_s < if(start_timed and not end_timed, -86400, 0) then 'end_before_start'
        end as end_fault
    from measured
),

-- Timestamps win over a stated duration. Bare dates do not, and a date and a time give no duration.
timed as (
    select *,
        ends_at is not null and end_fault is null and start_timed = end_timed and (start_timed or not has_stated)
            as by_timestamps,
        case
            when by_timestamps then elapsed_s
            when end_fault is not null or is_open then null
            when has_stated then stated_s
            when stated_s is null and customers > 0 and 60 * customer_minutes / customers < longest_s
                then 60 * customer_minutes / customers
        end as duration_s
    from judged
)

select
    position, source_sheet, source_row, event_id, site, device_class, asset_id,
    start_at as started_at,
    start_timed as has_start_time,
    if(by_timestamps, ends_at, {end_of_stated}) as ended_at,
    duration_s, is_open, planned, cause, mode, repair_h, customers, customer_minutes, customers_served,
    power_kw, cost, description, x, y, other_headers, other_cells,
    concat_ws(
        ',',
        if(has_times and not start_timed or start_timed and ends_at is not null and not end_timed, 'no_time', null),
        end_fault,
        if(stated_word = 'bad' or stated_s is not null and not has_stated, 'bad_duration', null),
        if(by_timestamps and has_stated and abs(stated_s - elapsed_s) > greatest(60, rounding_s, elapsed_s / 100),
            'duration_mismatch', null),
        if(has_bad_value, 'bad_value', null),
        if(is_duplicate, 'duplicate', null)
    ) as flags,
    case
        when is_odd then 'odd'
        when not is_wanted then 'unwanted'
        when is_aside and start_at is not null then 'aside'
        when start_at is null then if(start_word is null and not start_timed, 'no_start', 'bad_start')
        when start_at > timestamp {latest} then 'future_start'
        when start_at < '1900-03-01' or start_at = '1970-01-01' and start_timed then 'bad_start'
        when is_alone and start_at = date_trunc('month', start_at) then 'divider'
    end as verdict
from timed
