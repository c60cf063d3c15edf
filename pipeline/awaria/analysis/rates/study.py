"""Fit the model once, and store all that follows from it."""

from awaria.analysis import counts
from awaria.analysis.batches import Spread, store_results
from awaria.analysis.observation.choices import Choices
from awaria.analysis.observation.period import Period
from awaria.analysis.rates.asset_risk import store_asset_risk
from awaria.analysis.rates.factors import store_factors
from awaria.analysis.rates.fleet import load_fleets
from awaria.analysis.rates.forecasts import begin_forecasts
from awaria.analysis.rates.last_bin import check_last_bin
from awaria.analysis.rates.model import Setting, find_season, fit_model
from awaria.analysis.rates.movement import find_movement
from awaria.analysis.rates.ranking import logging_shares, rank_sites, ranked_cells
from awaria.analysis.rates.series import Series
from awaria.analysis.rates.timeline import timeline
from awaria.analysis.rates.trends import begin_trends
from awaria.analysis.rates.wear import store_wear
from awaria.progress import step
from awaria.settings.analysis import AnalysisSettings
from awaria.warehouse.session import Session


def study_rates(
    session: Session, period: Period, choices: Choices, settings: AnalysisSettings, spread: Spread
) -> None:
    alpha = settings.alpha
    with step("Fitting the model of failure rates"):
        time = timeline(session, period, settings.lead_time_days / 365)
        fleet, named_fleet = load_fleets(session, time)
        season = find_season(fleet, time.past)
        model = fit_model(Setting(fleet, choices.columns, season), alpha)
        named = fit_model(Setting(named_fleet, [], season), alpha)
        series = Series(session, model)
        series.make_group_bins(session)
    # What is begun here can go on elsewhere, so all that does not need it comes before it is stored.
    with step("Wear, the watch list and the last period"):
        laws = counts.begin_count_laws(session, alpha, spread)
        forecasts = begin_forecasts(series, settings, spread)
        trends = begin_trends(series, alpha, spread)
        counts.store_indicators(session)
        store_wear(session, model, named, settings.failure_cost_ratio)
        store_asset_risk(session, model, named, alpha)
        check_last_bin(session, series, alpha)
    with step("Count models and forecasts"):
        store_results(session, laws, forecasts)
    with step("Ranking the sites"):
        logging = logging_shares(session, model)
        rank_sites(session, model, choices, logging, alpha)
        find_movement(session, series, logging, ranked_cells(model), alpha)
        store_results(session, trends)
        store_factors(session, model, named)
