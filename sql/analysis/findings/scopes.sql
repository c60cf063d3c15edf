-- One row per report: the fleet's (a null site) and each site's. It says what that report can speak of.
with tallies as (
    select
        site as scope,
        sum(failures) as failures, sum(downtime) as downtime, sum(cost) as cost, sum(customer_minutes) as customer_minutes,
        -- A column that is mostly empty says nothing of the whole.
        count(downtime) >= count(*) / 2 and sum(downtime) > 0 as has_hours,
        count(cost) >= count(*) / 3 and sum(cost) > 0 as has_costs,
        count(customer_minutes) >= count(*) * 2 / 3 and sum(customer_minutes) > 0 as has_customers,
        count(asset_key) >= count(*) / 2 as names_assets,
        min(asset_key) < max(asset_key) as has_several,
        count(*) filter (not is_vague) >= count(*) / 2 and min(cause) < max(cause) as has_causes,
        count(*) filter (device_class <> getvariable('no_class')) >= count(*) / 2 and min(device_class) < max(device_class) as has_classes,
        count(*) filter (is_described) >= count(*) / 2 as has_descriptions,
        count(*) filter (is_vague) / count(*) as vague_share,
        min(cause) filter (is_vague) as vague_cause
    from lost
    group by rollup (site)
),

filled as (
    -- Where no site has two assets, they are only the sites again.
    select
        * exclude (names_assets, has_several),
        names_assets and if(scope is null, bool_or(has_several and scope is not null) over (), has_several) as has_assets
    from tallies
),

periods as (
    select site, min(from_at) as period_from, max(to_at) as period_to from windows group by rollup (site)
),

ahead as (
    select
        site,
        arg_min(high > 3 * expected + 10, horizon_bins) as bin_is_wild,
        arg_max(high > 2.5 * expected + 10, horizon_bins) as year_is_wild
    from results.forecasts
    where device_class is null
    group by site
),

ranked as (
    select
        count(ratio_low) > 1 as is_ranked,
        case
            when bool_or(verdict <> 'typical') then 'verdicts'
            when not exists (select 1 from cells where expected > 0 group by stratum having count(*) > 1) then 'incomparable'
            when arg_min(rank_high, rank) >= arg_max(rank_low, rank) then 'alike'
            when count(caution) > 0 then 'doubtful'
            when arg_min(ratio_high, rank) > 1.25 then 'unproven'
            else 'slight'
        end as ranking
    from results.site_ranking
)

select
    periods.*,
    coalesce(filled.failures, 0) as failures, downtime, filled.cost, customer_minutes, vague_share, vague_cause,
    coalesce(columns('^has_'), false),
    case
        when has_customers then 'customer_minutes'
        when has_hours then 'downtime'
        when has_costs then 'cost'
        else 'failures'
    end as measure,
    case
        when is_ranked and periods.site is null then 'site'
        when has_assets then 'asset'
        when has_classes then 'device_class'
        when has_causes then 'cause'
    end as compared,
    coalesce(has_descriptions and not has_causes and not has_classes, false) as shows_words,
    is_ranked, ranking,
    exists (from sizes) as is_sized,
    coalesce(filled.failures, 0) >= 10 as has_enough,
    -- A year ahead needs a year of history, which takes in every season. An interval from nothing to plenty is no forecast.
    case
        when not has_enough then null
        when observed_years >= 0.95 and not year_is_wild then 'year'
        when observed_years >= 0.45 and not bin_is_wild then 'bin'
    end as horizon
from periods
left join filled on filled.scope is not distinct from periods.site
join results.reliability_indicators as totals on totals.site is not distinct from periods.site and totals.device_class is null
left join ahead on ahead.site is not distinct from periods.site
cross join ranked
