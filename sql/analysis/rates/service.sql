-- One row per spell and observed span, and one more for a spell that is running at the end of the period.
-- Times are in years from that end. The variable `spells` names the table of spells.
with placed as (
    select spells.*, site, device_class, is_logging
    from query_table(getvariable('spells')) as spells
    join cells using (cell)
),

stretches as (
    select placed.*, greatest(placed.from_at, spans.from_at) as since, least(placed.to_at, spans.to_at) as until
    from placed
    join spans using (site, device_class)
    where since < until
    union all
    select *, getvariable('period_to'), getvariable('horizon')
    from placed
    where coalesce(from_at < getvariable('period_to'), true) and coalesce(to_at > getvariable('period_to'), true)
        -- Only a register can say that equipment is still there once the log has stopped.
        and (is_logging or getvariable('spells') = 'listed_spells')
)

select
    cell, coalesce(asset, -1) as asset, quantity, coalesce(duty, 1) as duty,
    epoch(since - getvariable('period_to')) / 3600 / 8760 as start,
    epoch(until - getvariable('period_to')) / 3600 / 8760 as stop,
    -- Nobody knows when the next overhauls will come, so nor what the age will be.
    if(is_overhauled and start >= 0, null, epoch(born - getvariable('period_to')) / 3600 / 8760) as born_years,
    coalesce(tells_age and not (is_overhauled and start >= 0), false) as tells_age,
    coalesce(is_section, false) as is_section,
    if(len(getvariable('columns')) > 0, levels, null) as levels
from stretches
order by asset, start, cell, stop, quantity, duty, born_years, levels
