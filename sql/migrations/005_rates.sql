-- What the model of failure rates adds to the results. They are filled by the next analysis.
alter table results.site_ranking add column expected_by_class double;

alter table results.lifetime_fits add column grade varchar;
alter table results.count_fits add column grade varchar;

alter table results.site_movement add column before_to timestamp;
alter table results.site_movement add column is_same_season boolean;

alter table results.replacement_ages add column failures bigint;
alter table results.replacement_ages add column shape double;
alter table results.replacement_ages add column shape_low double;
alter table results.replacement_ages add column shape_high double;
alter table results.replacement_ages add column phase varchar;

create table results.rate_factors (
    device_class varchar, factor varchar, level varchar, value double, ratio double, ratio_low double,
    ratio_high double, rate_per_100_year double, exposure double, exposure_unit varchar
);

create table results.forecast_bins (
    site varchar, device_class varchar, bin_start timestamp, expected double, low bigint, high bigint
);

create table results.asset_risk (
    site varchar, device_class varchar, asset_id varchar, quantity double, unit varchar, is_listed boolean,
    age_years double, failures bigint, past_expected double, expected double, p_any double, rank integer,
    reason varchar, is_bad_actor boolean
);

create table results.asset_risk_backtest (
    unit varchar, method varchar, origins integer, failures bigint, share double, caught double
);

-- Each class's failures within some days of the same asset's repair, beside those that chance would bring.
create table results.repeats (
    device_class varchar, days integer, failures bigint, repeats bigint, expected double
);

-- The last whole bin against its forecast: the fleet, each site, each class, and the assets with an alert.
create table results.last_bin (
    site varchar, device_class varchar, asset_id varchar, bin_start timestamp, failures bigint, expected double,
    low bigint, high bigint, p_value double, is_alert boolean
);

-- What the report of the fleet (a null site) and of each site can speak of. See sql/analysis/findings.
create table results.scopes (
    site varchar, period_from timestamp, period_to timestamp, failures bigint, downtime double, cost double,
    customer_minutes double, vague_share double, vague_cause varchar, has_hours boolean, has_costs boolean,
    has_customers boolean, has_assets boolean, has_causes boolean, has_classes boolean, has_enough boolean,
    shows_words boolean, measure varchar, compared varchar, is_ranked boolean, is_sized boolean, ranking varchar,
    horizon varchar
);

create table results.losses (
    site varchar, dimension varchar, name varchar, at_site varchar, label varchar, place integer, groups integer, failures bigint,
    downtime double, cost double, customer_minutes double, amount double, share double, running_share double,
    first_day date, last_day date, mean_h double, usual_failures double, usual_h double, zone varchar
);

create table results.places (
    site varchar, x double, y double, width double, height double, is_degrees boolean, failures bigint
);

create table results.findings (
    kind varchar, site varchar, device_class varchar, asset_id varchar, position integer, site_position integer,
    name varchar, measure varchar, value double, value_low double, value_high double, stake double, figures varchar
);

-- Each thing that could make sites differ, and whether the ranking allowed for it.
create table results.allowances (name varchar, is_column boolean, is_allowed boolean);
