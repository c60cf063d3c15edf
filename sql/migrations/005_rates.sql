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
