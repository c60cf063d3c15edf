-- SAIDI and SAIFI by site and year: unplanned, on normal days, and planned. A null site is all of them.
-- $site =
select
    site, year,
    any_value(saidi_min) filter (scope = 'unplanned') as saidi_min,
    any_value(saifi) filter (scope = 'unplanned') as saifi,
    any_value(saidi_min) filter (scope = 'unplanned_normal_days') as saidi_min_normal_days,
    any_value(saifi) filter (scope = 'unplanned_normal_days') as saifi_normal_days,
    any_value(saidi_min) filter (scope = 'planned') as saidi_min_planned,
    any_value(saifi) filter (scope = 'planned') as saifi_planned,
    any_value(is_part_year) as is_part_year
from supply_indices
where $site is null or site = $site
group by site, year
order by site nulls first, year
