-- One row per failure and report that it counts in: once with a null `scope` for the fleet, and once for its site.
-- `amount` is in the measure that matters most to that report.
select null::varchar as scope, lost.*, in_measure((select measure from scopes where site is null), lost) as amount from lost
union all
select site, lost.*, in_measure(measure, lost) from lost join (select site, measure from scopes) using (site)
