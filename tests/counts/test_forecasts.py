import runpy

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from awaria.fitting.forecasts import backtest_points, forecast_counts
from support import ROOT


def monthly(counts, **columns):
    counts = np.atleast_2d(counts)
    site, month = np.indices(counts.shape).reshape(2, -1)
    return pd.DataFrame({"site": site, "bin_start": 2000 + month / 12, "count": counts.ravel(), **columns})


def forecast(frame, horizons=(1,), lead=3, service=0.95):
    return forecast_counts(frame, "site", horizons=horizons, lead_time_bins=lead, service_level=service)


@pytest.fixture(scope="module")
def benchmark():
    return runpy.run_path(ROOT / "benchmarks" / "forecast_backtest.py")


@pytest.mark.parametrize(
    ("log", "poisson", "polya", "weighted_score"),
    [
        ("LANL by system", (0.59, 148.9), (0.96, 74.9), 44.6),
        ("CNDC by area", (0.73, 12.4), (1.0, 11.0), 5.0),
        ("Kitchener by material", (0.87, 9.9), (0.99, 7.6), 6.5),
    ],
)
def test_the_backtest_on_real_logs(real_logs, benchmark, log, poisson, polya, weighted_score):
    """The figures are from an independent backtest, whose first origins differ a little."""
    found = benchmark["next_month"](benchmark["monthly"](real_logs, *benchmark["LOGS"][log]))
    assert found["poisson_all"] == approx(poisson, rel=0.03)
    assert found["polya_all"] == approx(polya, rel=0.03)
    held, score = found["adaptive"]
    assert held >= 0.88
    assert score <= min(found["polya_weighted"][1], weighted_score)


def test_interval_chance_and_spares_are_those_of_the_stated_law():
    counts = np.random.default_rng(0).negative_binomial(2, [[0.95], [0.5], [0.05]], (3, 48))
    found = forecast(monthly(counts), horizons=[3], lead=3, service=0.98)[0]
    law = stats.nbinom(found.v, found.v / (found.v + found.expected))
    assert (
        found[["low", "high", "spares"]].to_numpy().T.tolist() == law.ppf([[0.05], [0.95], [0.98]]).tolist()
    )
    assert found.p_any.to_numpy() == approx(law.sf(0))


def test_the_backtest_is_what_would_have_been_forecast_then():
    frame = monthly(np.random.default_rng(1).poisson(np.linspace(3, 30, 40)))
    points = backtest_points(frame, "site")
    assert len(points) == 28
    for point in points.iloc[[0, 13, -1]].itertuples():
        then = forecast(frame[frame.bin_start < point.bin_start])[0].iloc[0]
        assert (point.expected, point.low, point.high) == approx((then.expected, then.low, then.high))
    below, above = (points.low - points.actual).clip(lower=0), (points.actual - points.high).clip(lower=0)
    summary = forecast(frame)[1].set_index("method").loc["adaptive"]
    assert summary.held == approx(np.mean(below + above == 0))
    assert summary.interval_score == approx(np.mean(points.high - points.low + 20 * (below + above)))


@pytest.mark.parametrize(("drift", "v"), [(0, 1e6), (0, 1), (0.08, 10)])
def test_intervals_hold_for_the_next_month_and_the_next_year(drift, v):
    rng, shape = np.random.default_rng(2), (600, 72)
    rate = np.geomspace(0.3, 40, 600)[:, None] * np.exp(rng.normal(0, drift, shape).cumsum(axis=1))
    counts = rng.poisson(rate * rng.gamma(v, 1 / v, shape))
    found = forecast(monthly(counts[:, :60]), horizons=[1, 12])[0]
    for horizon, rows in found.groupby("horizon_bins"):
        came = counts[:, 60 : 60 + horizon].sum(axis=1)
        assert 0.88 <= np.mean((rows.low <= came) & (came <= rows.high)) <= 0.99
        assert rows.expected.sum() == approx(came.sum(), rel=0.1)


def test_recent_bins_count_for_more_only_when_the_rate_has_moved():
    rates = [np.full(60, 50), np.r_[np.full(52, 50), np.full(8, 10)]]
    steady, moved = forecast(monthly(np.random.default_rng(3).poisson(rates)))[0].itertuples()
    assert (steady.expected, moved.expected) == approx((50, 10), abs=3)
    assert moved.weight < 0.65 < 0.8 < steady.weight


def test_a_fleet_that_has_grown_is_forecast_at_its_latest_size():
    size = np.linspace(0.2, 1, 48)
    found = forecast(monthly(np.random.default_rng(4).poisson(400 * size), exposure=size))[0]
    assert found.expected.item() == approx(400, rel=0.04)


def test_a_year_of_days_is_not_forecast_from_the_last_few():
    counts = np.random.default_rng(5).poisson(np.r_[np.full(797, 10), 60, 60, 60])
    assert forecast(monthly(counts), horizons=[365])[0].expected.item() == approx(3650, rel=0.35)


def test_a_quiet_spell_never_rules_a_failure_out():
    found = forecast(monthly([[0] * 60, [9] * 5 + [0] * 55]), horizons=[12])[0]
    assert list(found.status) == ["no_failures", "ok"]
    assert (found.p_any > 0.02).all()


def test_a_history_shorter_than_the_horizon_is_marked():
    assert list(forecast(monthly([5] * 8), horizons=[1, 12])[0].status) == ["ok", "short_history"]
    found, backtest = forecast(monthly([5]), horizons=[1, 12])
    assert set(found.status) == {"short_history"}
    assert backtest.empty


def test_spares_grow_with_the_lead_time():
    frame = monthly(np.random.default_rng(6).poisson(30, 48))
    spares = [forecast(frame, lead=lead)[0].spares.item() for lead in (0.1, 0.6, 1, 1.4, 1.6, 3, 12)]
    assert np.all(np.diff(spares) > 0)


def test_row_order_and_other_groups_change_nothing():
    frame = monthly(np.random.default_rng(7).poisson([[2], [9], [80]], (3, 30)))
    together = forecast(frame.sample(frac=1, random_state=0), [1, 12])
    for table, alone in zip(together, forecast(frame[frame.site == 1], [1, 12]), strict=True):
        pd.testing.assert_frame_equal(table[table.site == 1].reset_index(drop=True), alone)


def test_a_first_burst_in_a_short_last_bin_makes_another_plausible():
    frame = monthly([0] * 111 + [1, 0, 0, 6], exposure=[1] * 114 + [0.3])
    for row in forecast(frame, horizons=[1, 12])[0].itertuples():
        assert row.low <= row.expected <= row.high
        assert row.expected / row.p_any < 12  # failures, if there are any


@pytest.mark.parametrize("mean", [0.01, 0.05, 0.2])
def test_the_chance_of_a_rare_failure_is_about_right(mean):
    found = forecast(monthly(np.random.default_rng(8).poisson(mean, (500, 60))), horizons=[1, 12])[0]
    chances = found.groupby("horizon_bins").p_any.mean()
    truth, with_half_a_failure = (-np.expm1([-rate, -12 * rate]) for rate in (mean, mean + 0.5 / 60))
    assert np.all((0.8 * truth < chances) & (chances < with_half_a_failure))


def test_a_storm_in_the_last_month_is_not_expected_every_month():
    counts = np.r_[np.random.default_rng(9).poisson(5, 60), 200]
    year = forecast(monthly(counts), horizons=[12])[0].iloc[0]
    assert year.low <= 60 < year.expected < 60 + 2 * 200
