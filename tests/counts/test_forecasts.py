"""The forecaster, on simulated series. benchmarks/forecast_backtest.py tries the whole path on real logs."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from awaria.stats.counts.laws import at_least, quantile
from awaria.stats.rates.forecast import outlooks, path
from awaria.stats.rates.forecast_backtest import interval_score, plain_outlooks
from awaria.stats.rates.season import seasons


def ahead(counts, exposure=1.0, storms=0.0, a_year=12):
    counts = np.atleast_2d(counts).astype(float)
    storms, exposure = (
        np.broadcast_to(np.asarray(table, float), counts.shape) for table in (storms, exposure)
    )
    return path(counts, storms, exposure, np.ones((len(counts), a_year)), np.arange(a_year), a_year)


def total(found, bins):
    return found.total(np.clip(bins - np.arange(found.mean.shape[1]), 0, 1))


def test_the_plain_methods_on_a_real_log(real_logs):
    """The figures are from an independent backtest, whose first origins differ a little."""
    log = pd.read_csv(real_logs / "lanl_failures_1996_2005.csv", usecols=["Prob Started", "System"])
    months = pd.to_datetime(log["Prob Started"].str.split().str[0], format="mixed").dt.to_period("M")
    scores = {}
    for _, own in months.groupby(log["System"]):
        counts = (
            own.value_counts()
            .reindex(pd.period_range(own.min(), own.max()), fill_value=0)
            .to_numpy(float)[None]
        )
        if counts.sum() >= 50 and counts.size >= 24:
            tried, ones = min(36, counts.size - 12), np.ones(counts.shape)
            methods = plain_outlooks(counts, ones) | {"adaptive": outlooks(counts, 0 * ones, ones)}
            for name, outlook in methods.items():
                low, high = outlook.at(slice(-tried - 1, -1)).interval()
                scores.setdefault(name, []).extend(interval_score(counts[0, -tried:], low[0], high[0]))
    assert (np.mean(scores["poisson_all"]), np.mean(scores["polya_all"])) == approx((148.9, 74.9), rel=0.03)
    assert np.mean(scores["adaptive"]) <= min(np.mean(scores["polya_weighted"]), 44.6)


def test_an_outlook_rests_on_the_bins_before_it_alone():
    counts = np.random.default_rng(1).poisson(np.linspace(3, 30, 40))[None].astype(float)
    storms = np.eye(40)[None, 20] * 50
    every = outlooks(counts, storms, np.ones(counts.shape))
    for origin in (12, 25, 39):
        then = outlooks(counts[:, :origin], storms[:, :origin], np.ones((1, origin))).at(-1)
        assert (then.mean, then.spread) == (
            approx(every.mean[:, origin - 1]),
            approx(every.spread[:, origin - 1]),
        )


@pytest.mark.parametrize(("drift", "v"), [(0, 1e6), (0, 1), (0.08, 10)])
def test_intervals_hold_for_the_next_month_and_the_next_year(drift, v):
    rng, shape = np.random.default_rng(2), (600, 72)
    rate = np.geomspace(0.3, 40, 600)[:, None] * np.exp(rng.normal(0, drift, shape).cumsum(axis=1))
    counts = rng.poisson(rate * rng.gamma(v, 1 / v, shape))
    found = ahead(counts[:, :60])
    for horizon in (1, 12):
        came, outlook = counts[:, 60 : 60 + horizon].sum(axis=1), total(found, horizon)
        low, high = outlook.interval()
        assert 0.88 <= np.mean((low <= came) & (came <= high)) <= 0.99
        assert outlook.mean.sum() == approx(came.sum(), rel=0.1)
    low, high = (quantile(tail, found.mean[:, -1], found.spread[:, -1]) for tail in (0.05, 0.95))
    assert 0.88 <= np.mean((low <= counts[:, -1]) & (counts[:, -1] <= high)) <= 0.99


def test_recent_bins_count_for_more_only_when_the_rate_has_moved():
    rates = [np.full(60, 50), np.r_[np.full(52, 50), np.full(8, 10)]]
    found = total(ahead(np.random.default_rng(3).poisson(rates)), 1)
    assert found.mean == approx((50, 10), abs=3)
    assert found.weight[1] < 0.65 < 0.8 < found.weight[0]


def test_a_fleet_that_has_grown_is_forecast_at_its_latest_size():
    size = np.linspace(0.2, 1, 48)
    assert ahead(np.random.default_rng(4).poisson(400 * size), size).mean[0, 0] == approx(400, rel=0.04)


def test_a_year_of_days_is_not_forecast_from_the_last_few():
    counts = np.random.default_rng(5).poisson(np.r_[np.full(797, 10), 60, 60, 60])
    assert ahead(counts, a_year=365).mean.sum() == approx(3650, rel=0.35)


def test_a_quiet_spell_never_rules_a_failure_out():
    year = total(ahead([[0] * 60, [9] * 5 + [0] * 55]), 12)
    assert (at_least(1, year.mean, 1 / year.spread) > 0.02).all()


def test_spares_grow_with_the_lead_time():
    found = ahead(np.random.default_rng(6).poisson(30, 48))
    waits = [total(found, lead) for lead in (0.1, 0.6, 1, 1.4, 1.6, 3, 12)]
    assert np.all(np.diff([quantile(0.95, wait.mean, wait.spread).item() for wait in waits]) > 0)


def test_other_series_change_nothing():
    counts = np.random.default_rng(7).poisson([[2], [9], [80]], (3, 30))
    together, alone = ahead(counts), ahead(counts[1])
    assert (together.mean[1], together.spread[1]) == (approx(alone.mean[0]), approx(alone.spread[0]))


def test_a_first_burst_in_a_short_last_bin_makes_another_plausible():
    found = ahead([0] * 111 + [1, 0, 0, 6], [1] * 114 + [0.3])
    for outlook in (total(found, 1), total(found, 12)):
        low, high = outlook.interval()
        assert low <= outlook.mean <= high
        assert outlook.mean / at_least(1, outlook.mean, 1 / outlook.spread) < 12  # failures, if there are any


@pytest.mark.parametrize("mean", [0.01, 0.05, 0.2])
def test_the_chance_of_a_rare_failure_is_about_right(mean):
    found = ahead(np.random.default_rng(8).poisson(mean, (500, 60)))
    chances = [at_least(1, one.mean, 1 / one.spread).mean() for one in (total(found, 1), total(found, 12))]
    truth, with_half_a_failure = (-np.expm1([-rate, -12 * rate]) for rate in (mean, mean + 0.5 / 60))
    assert np.all((0.8 * truth < chances) & (chances < with_half_a_failure))


def test_a_storm_in_the_last_month_is_expected_at_its_long_run_rate():
    found = ahead(np.random.default_rng(9).poisson(5, 60), storms=np.r_[np.zeros(59), 200])
    year = total(found, 12)
    assert year.mean == approx(60 + 200 / 5, rel=0.15)
    assert year.interval()[0] <= 60
    assert total(found, 1).interval()[1] < 25


MONTHS = np.arange(60) % 12


def test_a_season_is_found_beside_a_trend():
    truth = np.exp(0.8 * np.cos(2 * np.pi * np.arange(12) / 12)) / np.i0(0.8)
    counts = np.random.default_rng(10).poisson(40 * truth[MONTHS] * 1.2 ** (np.arange(60) / 12), (200, 60))
    found = [seasons(row[None].astype(float), np.ones((1, 60)), MONTHS, 12) for row in counts[:40]]
    errors = np.array([np.log(one.factor[-1] / truth) for one in found])
    assert np.abs(errors.mean(axis=0)).max() < 0.08
    assert np.mean(np.abs(errors) < 1.96 * np.array([one.error[-1] for one in found])) > 0.88


@pytest.mark.parametrize("storm", [0, 150])
def test_chance_or_one_storm_makes_no_season(storm):
    counts = np.random.default_rng(11).poisson(20.0, (20, 60)) + storm * np.eye(60)[30]
    factors = np.array([seasons(row[None], np.ones((1, 60)), MONTHS, 12).factor[-1] for row in counts])
    assert np.median(np.abs(np.log(factors)).max(axis=1)) < (0.25 if storm else 0.05)
