"""The tests of fit. Their full calibration is in benchmarks/lifetime_calibration.py."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.stats.textbook_tests import pooled_starts


def examined(family, method="mle", **columns):
    return analyse_lifetimes(pd.DataFrame(columns), None, family, method=method)[1].set_index("test")


@pytest.mark.parametrize("size", [15, 200])
def test_statistics_and_p_values_are_scipys(size):
    time = stats.skewnorm.rvs(1.5, 50, 5, size, random_state=3)
    tests, fitted = examined("normal", time=time), stats.norm(time.mean(), time.std())
    classical = stats.kstest(time, fitted.cdf, method="asymp")
    assert tests.loc["ks", ["statistic", "p_textbook"]].tolist() == approx(list(classical))
    u, weights = np.sort(fitted.cdf(time)), 2 * np.arange(size) + 1
    assert tests.loc["ad", "statistic"] == approx(-size - weights @ np.log(u * (1 - u[::-1])) / size)
    for test in ("ks", "ad"):
        simulated = stats.goodness_of_fit(stats.norm, time, statistic=test, n_mc_samples=3999, rng=1)
        assert tests.loc[test, "p_value"] == approx(simulated.pvalue, abs=0.08)


def test_the_textbooks_kolmogorov_test_hardly_ever_fires():
    """With a fitted exponential and n = 100 it rejects 0.5% of true models."""
    time = np.random.default_rng(5).exponential(1, 100_000)
    frame = pd.DataFrame({"time": time, "sample": np.arange(1000).repeat(100)})
    tests = analyse_lifetimes(frame, "sample", "exponential")[1].set_index("test")
    assert 0.001 <= (tests.loc["ks", "p_textbook"] <= 0.05).mean() <= 0.012
    assert 0.03 <= tests.loc["ks", "reject"].mean() <= 0.07
    assert 0.03 <= tests.loc["ad", "reject"].mean() <= 0.07


@pytest.mark.parametrize("size", [20, 300])
def test_censoring_and_rounding_do_not_pass_for_misfit(size):
    life, stop = np.random.default_rng(6).weibull(1.5, (2, 200 * size)) * [[8], [16]]
    columns = {"time": np.minimum(life, stop).round(), "event": life < stop}
    frame = pd.DataFrame(columns | {"sample": np.arange(200).repeat(size)})
    tests = analyse_lifetimes(frame, "sample", "weibull")[1].set_index("test")
    for test in ("ks", "ad"):  # the bounds hold 99% of a binomial on 200 samples
        assert 3 <= tests.loc[test, "reject"].sum() <= 19


@pytest.mark.parametrize("size", [25, 400])
def test_a_wrong_law_is_rejected(size):
    life, stop = np.random.default_rng(2).weibull(3, (2, size)) * [[10], [16]]
    tests = examined("exponential", time=np.minimum(life, stop), event=life < stop)
    assert tests.loc[["ks", "ad"], "reject"].all()
    assert tests.loc["ks", "largest_gap"] > 0.2


@pytest.mark.parametrize("family", ["exponential", "weibull", "lognormal"])
def test_fine_rounding_shares_its_null_and_keeps_its_level(family):
    """Within three standard errors, as nine levels are checked."""
    laws = {"exponential": stats.expon(0, 200), "weibull": stats.weibull_min(1.6, 0, 200)}
    time = laws.get(family, stats.lognorm(0.9, 0, 200)).rvs(1000 * 60, random_state=5).round()
    frame = pd.DataFrame({"group": np.arange(1000).repeat(60), "time": time, "resolution": 1.0})
    levels = analyse_lifetimes(frame, "group", family)[1].groupby("test")["reject"].mean()
    assert levels[["ks", "chi2", "ad"]].tolist() == approx([0.05] * 3, abs=0.021)


def test_a_large_sample_shows_how_small_its_misfit_is():
    tests = examined("exponential", time=np.random.default_rng(2).weibull(1.04, 100_000))
    t = np.linspace(0, 10, 2000)
    law = stats.weibull_min(1.04)
    assert tests.loc["ks", "reject"]
    gap = abs(law.cdf(t) - stats.expon.cdf(t, scale=law.mean())).max()
    assert tests.loc["ks", "largest_gap"] == approx(gap, abs=0.003)


def test_tests_that_cannot_be_made_say_why():
    assert set(examined("exponential", time=[3, 5])["status"]) == {"too_few_failures"}
    saturated = examined("weibull", lower=[0, 3, 4], upper=[3, 4, None], count=[80, 50, 870])
    assert set(saturated["status"]) == {"too_few_classes"}
    assert saturated[["statistic", "p_value", "reject"]].isna().all(axis=None)


def test_classes_are_pooled_to_five_expected():
    assert pooled_starts(np.array([9, 2, 3, 4, 4, 2.0])).tolist() == [0, 1, 3]
    assert pooled_starts(np.array([1, 2.0])).tolist() == [0]


def test_times_that_were_rounded_up_reject_no_more_than_others():
    times = np.ceil(np.random.default_rng(0).exponential(5, 200 * 60))
    fits, tests = analyse_lifetimes(
        pd.DataFrame({"group": np.arange(200).repeat(60), "time": times}), "group", "exponential"
    )
    assert tests["reject"][tests["test"] == "ks"].mean() < 0.08
    assert fits["scale"].mean() == pytest.approx(5, rel=0.03)


def test_a_law_that_begins_slowly_is_not_taken_for_times_rounded_up():
    times = stats.lognorm(0.8, 0, 6).rvs(500 * 100, random_state=0).round()
    frame = pd.DataFrame({"group": np.arange(500).repeat(100), "time": times})
    fits = analyse_lifetimes(frame, "group", "lognormal", tested="none")[0]
    assert ((fits["shape_low"] < 0.8) & (fits["shape_high"] > 0.8)).mean() == approx(0.95, abs=0.025)
