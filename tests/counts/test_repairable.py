"""Trend tests, the power-law process and the mean cumulative function."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from awaria.errors import InputError
from awaria.fitting.repairable import mean_cumulative, trend_tests


def histories(seed, units=9):
    """Whole times, so that failures, entries and ends coincide."""
    rng, rows = np.random.default_rng(seed), []
    for unit in range(units):
        entry = rng.choice([0, rng.integers(10)])
        end = entry + rng.integers(1, 15)
        rows += [(unit, entry, time, 1) for time in rng.integers(entry + 1, end + 1, rng.poisson(3))]
        rows.append((unit, entry, end, 0))
    return pd.DataFrame(rows, columns=["unit", "entry", "time", "event"])


def test_mine_loaders(real_tables):
    found = trend_tests(
        pd.read_csv(real_tables / "mine_loaders.csv").rename(columns={"t": "time"}), "machine"
    )
    assert list(found.beta) == approx([0.9568, 1.1829, 1.1830], abs=5e-5)
    assert list(found.laplace) == approx([0.609, 0.433, 1.112], abs=5e-4)
    assert set(found.ended_by) == {"failure"}
    assert set(found.trend) == {"none"}


def test_valve_seats(real_tables):
    seats = pd.read_csv(real_tables / "valve_seats.csv").rename(columns={"id": "unit", "status": "event"})
    curve = mean_cumulative(seats).set_index("time").mcf
    assert (curve.asof(400), curve.asof(650)) == approx((0.65854, 1.32047), abs=5e-6)


def test_a_record_ended_by_time_agrees_with_a_hand_calculation():
    times = np.array([35.0, 60, 71, 84, 90, 97])
    found = trend_tests(pd.DataFrame({"time": times, "end": 100})).iloc[0]
    logs = np.log(100 / times).sum()
    assert found.laplace == approx((times.mean() - 50) / (100 / np.sqrt(12 * 6)))
    assert found.laplace_p == approx(2 * stats.norm.sf(found.laplace))
    assert (found.mil_hdbk, found.mil_hdbk_p) == approx((2 * logs, 2 * stats.chi2.cdf(2 * logs, 12)))
    assert (found.beta, (100 / found.scale) ** found.beta) == approx((6 / logs, 6))
    assert [found.beta_low, found.beta_high] == approx(stats.chi2.ppf([0.025, 0.975], 12) / (2 * logs))
    by_row = trend_tests(pd.DataFrame({"time": [100, *times[::-1]], "event": [0] + [1] * 6})).iloc[0]
    pd.testing.assert_series_equal(by_row, found)


@pytest.mark.parametrize(("beta", "trend"), [(0.5, "falling"), (2, "rising")])
def test_a_planted_trend_is_found_in_any_unit_of_time(beta, trend):
    times = np.random.default_rng(0).exponential(size=200).cumsum() ** (1 / beta)
    found, scaled = (trend_tests(pd.DataFrame({"time": times * unit})).iloc[0] for unit in (1, 3600))
    assert found.trend == trend
    assert found.beta_low < beta < found.beta_high
    assert (scaled.beta, scaled.p_value, scaled.scale) == approx(
        (found.beta, found.p_value, 3600 * found.scale)
    )


def test_bursts_mislead_laplace_but_not_the_verdict():
    times = np.random.default_rng(1).weibull(0.6, (500, 40)).cumsum(axis=1)
    found = trend_tests(pd.DataFrame({"run": np.repeat(np.arange(500), 40), "time": times.ravel()}), "run")
    assert np.mean(found.laplace_p <= 0.05) > 0.15
    assert 0.02 <= np.mean(found.trend != "none") <= 0.08


@pytest.mark.parametrize(("times", "status"), [([1, 2], "too_few_failures"), ([5] * 6, "all_tied")])
def test_a_record_that_cannot_show_a_trend_says_why(times, status):
    found = trend_tests(pd.DataFrame({"time": times})).iloc[0]
    assert found.status == status
    assert found[["beta", "p_value", "trend"]].isna().all()


@pytest.mark.parametrize("seed", range(10))
def test_the_mean_cumulative_function_agrees_with_brute_force(seed):
    frame = histories(seed)
    failed, ends = frame[frame.event == 1], frame[frame.event == 0]
    times = np.unique(failed.time)
    watched = (ends.entry.to_numpy()[:, None] < times) & (times <= ends.time.to_numpy()[:, None])
    seen = pd.crosstab(failed.unit, failed.time).reindex(ends.unit, fill_value=0).to_numpy()
    at_risk = watched.sum(axis=0)
    steps = seen.sum(axis=0) / at_risk
    variance = (((seen - watched * steps) / at_risk).cumsum(axis=1) ** 2).sum(axis=0)
    entered = (ends.entry.to_numpy()[:, None] < times).sum(axis=0)
    width = stats.t.ppf(0.975, entered - 1) * np.sqrt(np.where(variance > 1e-12, variance, np.nan))

    found = mean_cumulative(frame.sample(frac=1, random_state=seed))
    assert list(found.at_risk) == list(at_risk)
    assert found.mcf.to_numpy() == approx(steps.cumsum())
    assert (found.mcf * np.log(found.mcf_high / found.mcf)).to_numpy() == approx(width, nan_ok=True)


def test_thinning_and_other_groups_leave_the_points_as_they_are():
    whole = mean_cumulative(histories(0))
    both = pd.concat([histories(0).assign(site="a"), histories(1).assign(site="b")])
    thinned = mean_cumulative(both, "site", points=4).query("site == 'a'").drop(columns="site")
    assert len(thinned) == len(thinned.merge(whole)) == 4
    assert thinned.time.iloc[-1] == whole.time.iloc[-1]


def test_one_unit_has_no_limits_and_no_failures_no_curve():
    assert mean_cumulative(pd.DataFrame({"unit": 1, "time": [1, 2, 3]})).mcf_low.isna().all()
    assert mean_cumulative(pd.DataFrame({"unit": [1, 2], "time": 5, "event": 0})).empty


@pytest.mark.parametrize(
    ("method", "columns", "message"),
    [
        (trend_tests, {"time": [1, -2]}, "negative on row 1"),
        (trend_tests, {"time": [1, 9], "end": 5}, "after the end of observation on row 1"),
        (trend_tests, {"time": [1, 2], "end": [5, 6]}, "Pass --by"),
        (mean_cumulative, {"time": [1, 2]}, "--map unit=COLUMN"),
        (mean_cumulative, {"time": [1, 2], "unit": ["a", None]}, "empty on row 1"),
        (mean_cumulative, {"time": [9, 2], "unit": "a", "entry": 3}, "before the unit's entry on row 1"),
        (
            mean_cumulative,
            {"time": [9, 2], "unit": "a", "entry": [3, None]},
            "before the unit's entry on row 1",
        ),
        (
            mean_cumulative,
            {"time": [5, 9], "unit": "a", "event": [0, 1]},
            "after the end of the unit's .* row 1",
        ),
    ],
)
def test_bad_histories_are_refused(method, columns, message):
    with pytest.raises(InputError, match=message):
        method(pd.DataFrame(columns))


def test_a_storm_late_in_the_record_is_no_trend():
    rng = np.random.default_rng(2)
    found = trend_tests(
        pd.DataFrame({"time": np.r_[rng.uniform(0, 100, 700), rng.uniform(85, 86, 300)], "end": 100})
    ).iloc[0]
    assert found.lewis_robinson > 5
    assert found.trend == "none"
    assert found.beta_low < 1 < found.beta_high
