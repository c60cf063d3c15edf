-- What the analysis stores. Each analysis replaces all of it. The views in sql/views describe the columns.
create schema results;

create table results.failure_counts (
    site varchar, device_class varchar, bin_start timestamp, bin_end timestamp, failures bigint,
    failures_rated bigint, exposure double, exposure_unit varchar, downtime_h double
);

create table results.reliability_indicators (
    site varchar, device_class varchar, failures bigint, failures_rated bigint, observed_years double,
    failures_per_year double, exposure double, exposure_unit varchar, rate_per_100_year double,
    rate_per_100_year_low double, rate_per_100_year_high double, dispersion double, mtbf_h double,
    repairs bigint, mttr_h double, mttr_sd_h double, median_duration_h double, downtime_h double,
    availability double, unavailability double, technical_availability double, downtime_h_per_year double,
    cost double
);

create table results.site_ranking (
    site varchar, rank integer, rank_low integer, rank_high integer, failures bigint, expected double,
    ratio double, ratio_low double, ratio_high double, ratio_raw double, dispersion double, p_value double,
    verdict varchar, caution varchar, k integer, p_k double, rank_p_k integer
);

create table results.site_comparison (
    site varchar, measure varchar, rank integer, rank_low integer, rank_high integer, observed double,
    expected double, ratio double, ratio_low double, ratio_high double, ratio_raw double, dispersion double,
    p_value double, verdict varchar, caution varchar
);

create table results.site_excess (
    site varchar, dimension varchar, name varchar, failures bigint, expected double, excess double
);

create table results.site_movement (
    site varchar, before_from timestamp, now_from timestamp, failures_before bigint, failures_now bigint,
    rank_before integer, rank_now integer, change double, change_low double, change_high double,
    p_value double, verdict varchar
);

create table results.lifetime_fits (
    site varchar, device_class varchar, quantity varchar, family varchar, status varchar, n bigint,
    failures bigint, shape double, shape_low double, shape_high double, scale double, scale_low double,
    scale_high double, location double, location_low double, location_high double, rate double,
    rate_low double, rate_high double, mean double, median double, b10 double, b10_low double,
    b10_high double, phase varchar, loglik double, aic double, aicc double, chosen boolean
);

create table results.count_fits (
    site varchar, device_class varchar, quantity varchar, family varchar, status varchar, n bigint,
    failures bigint, mean double, mean_low double, mean_high double, variance double, v double, a double,
    k bigint, variance_condition boolean, loglik double, aic double, chosen boolean, chosen_textbook boolean
);

create table results.fit_tests (
    site varchar, device_class varchar, quantity varchar, family varchar, test varchar, status varchar,
    statistic double, df bigint, p_value double, p_textbook double, reject boolean, largest_gap double
);

create table results.count_trends (
    site varchar, device_class varchar, status varchar, yearly_ratio double, yearly_ratio_low double,
    yearly_ratio_high double, trend_p double, trend varchar, season_p double, peak_month integer,
    peak_ratio double, overdispersion varchar
);

create table results.trend_tests (
    site varchar, device_class varchar, status varchar, failures bigint, laplace double, laplace_p double,
    mil_hdbk double, mil_hdbk_p double, lewis_robinson double, p_value double, trend varchar, beta double,
    beta_low double, beta_high double, scale_h double
);

create table results.survival_curves (
    device_class varchar, quantity varchar, time_h double, at_risk double, reliability double,
    reliability_low double, reliability_high double, cumulative_hazard double
);

create table results.life_comparison (
    device_class varchar, quantity varchar, site varchar, status varchar, failures bigint, expected double,
    logrank_p double, time_ratio double, time_ratio_low double, time_ratio_high double, verdict varchar,
    method varchar
);

create table results.mean_cumulative (
    device_class varchar, per varchar, time_h double, at_risk bigint, mcf double, mcf_low double,
    mcf_high double
);

create table results.renewal_function (
    device_class varchar, quantity varchar, family varchar, time_h double, renewals double,
    renewal_density_per_h double
);

create table results.replacement_ages (
    device_class varchar, quantity varchar, family varchar, status varchar, cost_ratio double,
    replacement_age_h double, failing_first double, saving double
);

create table results.availability_curves (
    device_class varchar, time_h double, availability double
);

create table results.forecasts (
    site varchar, device_class varchar, horizon_bins integer, status varchar, expected double, low bigint,
    high bigint, p_any double, spares bigint, weight double, v double
);

create table results.forecast_backtest (
    site varchar, device_class varchar, method varchar, origins integer, held double, interval_score double
);

create table results.supply_indices (
    site varchar, year integer, scope varchar, saifi double, saidi_min double, caidi_min double, asai double,
    maifi double, customers_served double, days_observed integer, is_part_year boolean, interruptions bigint,
    interruptions_incomplete bigint
);

create table results.major_event_days (
    site varchar, day date, saidi_min double, threshold_min double
);

create table results.lost_supply (
    site varchar, year integer, energy_not_supplied_kwh double, cost double, outages bigint,
    outages_incomplete bigint
);

create table results.data_quality (
    finding varchar, site varchar, records bigint, first_at timestamp, last_at timestamp
);

-- One row: what the stored results were made from.
create table results.run (
    analysed_at timestamp, awaria_version varchar, inputs varchar, settings varchar, options varchar,
    data_version varchar, period_from timestamp, period_to timestamp, bin varchar
);

-- Failures by bin, with the exposure relative to the latest size, for each group.
create table results.series (
    site varchar, device_class varchar, bin_start timestamp, count bigint, exposure double, coverage double
);

-- The fleet's forecasts one bin ahead, beside what came.
create table results.backtest_points (
    bin_start timestamp, actual bigint, expected double, low bigint, high bigint
);

-- The commonest causes in each group.
create table results.causes (
    site varchar, device_class varchar, cause varchar, failures bigint, share double, downtime_h double
);

-- The assets of each site and class that failed most often.
create table results.worst_assets (
    site varchar, device_class varchar, asset_id varchar, failures bigint, downtime_h double, cost double,
    last_failure_at timestamp
);

-- The reference rate of each device class that the settings map to one.
create table results.reference_rates (
    device_class varchar, key varchar, unit varchar, failures_per_100_year double, outage_h double,
    is_bundled boolean
);

-- Each file in systems/, with its result as JSON.
create table results.systems (
    source_file varchar, status varchar, message varchar, result varchar
);
