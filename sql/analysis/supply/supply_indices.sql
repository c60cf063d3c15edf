-- One row per site, year and scope.
with years as (
    select site, year(day) as year, count(*) as days_observed, avg(customers_served) as customers_served
    from served
    group by all
),

scopes as (
    select years.*, scope
    from years, unnest(['unplanned', 'planned', 'unplanned_normal_days']) as named (scope)
    -- With no earlier years there is no threshold, and so no telling which days were normal.
    where scope <> 'unplanned_normal_days' or getvariable('rules') = 'poland' or exists (
        from major_days where major_days.site is not distinct from years.site and major_days.year = years.year
    )
),

scoped as (
    select *, if(planned, 'planned', 'unplanned') as scope from supply_events
    union all
    select *, 'unplanned_normal_days'
    from supply_events as events
    where not planned and if(
        getvariable('rules') = 'poland',
        not catastrophic,
        not exists (from major_days where major_days.site is not distinct from events.site and major_days.day = events.day)
    )
),

summed as (
    select
        site, year, scope,
        count(*) filter (sustained) as interruptions,
        count(*) filter (sustained and (customers is null or customer_minutes is null)) as incomplete,
        -- Null only where there were interruptions and none of them gives the figure.
        if(interruptions = 0, 0, sum(customers) filter (sustained)) as customers,
        if(interruptions = 0, 0, sum(customer_minutes) filter (sustained)) as minutes,
        coalesce(sum(scoped.customers) filter (momentary), 0) as blinks
    from scoped
    group by site, year, scope
)

select
    scopes.site, scopes.year, scopes.scope,
    if(interruptions is null, 0, customers) / customers_served as saifi,
    if(interruptions is null, 0, minutes) / customers_served as saidi_min,
    saidi_min / nullif(saifi, 0) as caidi_min,
    if(saidi_min <= days_observed * 1440, 1 - saidi_min / (days_observed * 1440), null) as asai,
    coalesce(blinks, 0) / customers_served as maifi,
    customers_served, days_observed,
    days_observed < dayofyear(make_date(scopes.year, 12, 31)) as is_part_year,
    coalesce(interruptions, 0) as interruptions,
    coalesce(incomplete, 0) as interruptions_incomplete
from scopes
left join summed
    on summed.site is not distinct from scopes.site and summed.year = scopes.year and summed.scope = scopes.scope
