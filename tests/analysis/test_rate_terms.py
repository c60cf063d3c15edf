"""The model's fitters against statsmodels, lifelines and known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from lifelines import WeibullFitter
from scipy import sparse

from awaria.analysis.rates.columns import levels_of
from awaria.stats.rates.own_factor import bad_actors, variances
from awaria.stats.rates.regression import regress
from awaria.stats.rates.repairs import fit_runs
from awaria.stats.rates.sums import shrunk_levels


@pytest.mark.parametrize("variance", [0.0, 0.8])
def test_the_regression_is_statsmodels(variance):
    rng = np.random.default_rng(0)
    design, exposure = sm.add_constant(rng.normal(size=(2000, 2))), rng.lognormal(0, 1, 2000)
    own = rng.gamma(1 / variance, variance, 2000) if variance else 1
    counts = rng.poisson(own * exposure * np.exp(design @ [-0.5, 0.7, 0]))
    family = sm.families.NegativeBinomial(alpha=variance) if variance else sm.families.Poisson()
    oracle = sm.GLM(counts, design, family, exposure=exposure).fit(method="newton")
    found = regress(
        sparse.csr_array(design),
        1.0 * counts,
        exposure,
        np.arange(2000),
        np.full(2000, variance),
        np.full(3, 1e4),
        np.zeros(3),
        3,
    )
    assert found.coefficients == pytest.approx(oracle.params, abs=1e-4)
    assert np.sqrt(np.diag(found.covariance)) == pytest.approx(oracle.bse, rel=0.02)


@pytest.mark.parametrize(("truth", "neighbours"), [(0, 4), (1, 4), (0.5, 100)])
def test_the_variance_between_assets_is_not_that_between_sites(truth, neighbours):
    rng, cell = np.random.default_rng(1), np.arange(4000) // neighbours
    expected = rng.lognormal(1, 0.7, 4000)
    own = rng.gamma(1 / truth, truth, 4000) if truth else 1
    failures = rng.poisson(expected * own * rng.lognormal(0, 0.6, 4000)[cell]).astype(float)
    assert variances(failures, expected, cell, 0 * cell, 1) == pytest.approx(truth, rel=0.2, abs=0.03)


@pytest.mark.parametrize(("variance", "planted"), [(0, 0), (1, 0), (0, 4)])
def test_bad_actors_are_beyond_the_usual_differences_and_do_not_hide_each_other(variance, planted):
    rng, site, right = np.random.default_rng(2), np.arange(320) // 40, 0
    for _ in range(30):
        own = rng.gamma(1 / variance, variance, 320) if variance else np.ones(320)
        own[np.arange(planted) * 50] = 10
        marked, _ = bad_actors(1.0 * rng.poisson(3 * own), np.full(320, 3.0), site, site, 0 * site, 1, 0.05)
        right += np.flatnonzero(marked).tolist() == (np.arange(planted) * 50).tolist()
    assert right >= 26


def test_runs_of_like_assets_have_lifelines_weibull():
    rng = np.random.default_rng(3)
    lives, ends = 2 * rng.weibull(1.7, 3000), rng.uniform(0, 5, 3000)
    oracle = WeibullFitter().fit(np.minimum(lives, ends), lives < ends)
    found = fit_runs(np.minimum(lives, ends), lives < ends, np.arange(3000) // 30)
    assert (found.shape, found.scale) == pytest.approx((oracle.rho_, oracle.lambda_), rel=0.01)
    assert found.error == pytest.approx(oracle.summary["se(coef)"]["rho_"] / oracle.rho_, rel=0.1)


def test_unlike_assets_do_not_pass_for_repeat_faults():
    rng, asset = np.random.default_rng(4), np.arange(6000) // 20
    lengths = rng.exponential(1 / rng.gamma(2, 0.5, 300)[asset])
    assert WeibullFitter().fit(lengths).rho_ < 0.8
    assert fit_runs(lengths, np.ones(6000, bool), asset).shape == pytest.approx(1, abs=0.04)


def test_a_columns_values_become_levels():
    codes, names = levels_of(pd.Series(["150", "300", "", "150", "25,5"]))
    assert [names[code] for code in codes] == ["150", "300", "(blank)", "150", "25.5"]
    codes, names = levels_of(pd.Series(np.arange(100).astype(str)))
    assert (names[codes[0]], names[codes[-1]], np.bincount(codes).tolist()) == ("0–9", "90–99", [10] * 10)
    codes, names = levels_of(pd.Series(["Clay", "clay", "Sand", "Sand", *(f"soil {n}" for n in range(40))]))
    assert (codes[0] == codes[1], names[codes[2]], len(names)) == (True, "Sand", 27)


def test_levels_are_one_within_chance_and_their_own_beyond_it():
    due, noise = np.full(2, 1000.0), np.ones(2)
    assert shrunk_levels(np.array([990.0, 1010]), due, noise).tolist() == [1, 1]
    assert shrunk_levels(np.array([500.0, 1500]), due, noise) == pytest.approx([0.5, 1.5], abs=0.01)
