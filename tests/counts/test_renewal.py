"""The renewal function, the best replacement age and A(t)."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, linalg, optimize, stats

import awaria
from awaria.errors import UsageError
from awaria.fitting.repairable_policy import availability_table, renewal_table, replacement_ages


def fit(family, **parameters):
    return pd.DataFrame([{"family": family, "status": "ok", **parameters}])


def test_a_constant_rate_renews_at_that_rate():
    found = renewal_table(fit("exponential", scale=250))
    assert found.renewals.to_numpy() == approx(found.time.to_numpy() / 250, rel=1e-5)
    assert found.renewal_density.to_numpy() == approx(1 / 250, rel=1e-4)


@pytest.mark.parametrize(("shape", "tolerance"), [(0.4, 5e-3), (2, 1e-4), (30, 1e-3)])
def test_gamma_renewals_agree_with_the_sum_of_convolutions(shape, tolerance):
    found = renewal_table(fit("gamma", shape=shape, scale=7))
    sums, times = stats.gamma(shape * np.arange(1, 200)[:, None], scale=7), found.time.to_numpy()
    assert found.renewals.to_numpy() == approx(sums.cdf(times).sum(axis=0), rel=tolerance, abs=1e-6)
    assert found.renewal_density.to_numpy() == approx(sums.pdf(times).sum(axis=0), rel=tolerance, abs=1e-6)


@pytest.mark.parametrize(
    ("row", "law"),
    [
        (fit("weibull", shape=3, scale=1e5, phase="wear_out"), stats.weibull_min(3, scale=1e5)),
        (fit("weibull", shape=1.6, scale=1e-3, phase="wear_out"), stats.weibull_min(1.6, scale=1e-3)),
        (fit("lognormal", shape=0.3, scale=40), stats.lognorm(0.3, scale=40)),
        (fit("normal", location=20, scale=8), stats.truncnorm(-2.5, np.inf, 20, 8)),
    ],
)
@pytest.mark.parametrize("ratio", [4, 50])
def test_the_replacement_age_agrees_with_direct_minimisation(row, law, ratio):
    def cost(lives):
        age = lives * mean
        return (law.sf(age) + ratio * law.cdf(age)) / integrate.fixed_quad(law.sf, 0, age, n=60)[0]

    mean = law.mean()
    best = optimize.minimize_scalar(cost, bounds=(0.01, 2))
    found = replacement_ages(row, cost_ratio=ratio).iloc[0]
    assert found.replacement_age == approx(best.x * mean, rel=1e-3)
    assert found.failing_first == approx(law.cdf(best.x * mean), rel=5e-3)
    assert found.saving == approx(1 - best.fun * mean / ratio, abs=1e-5)


@pytest.mark.parametrize(
    ("row", "status"),
    [
        (fit("exponential", scale=9), "none_pays"),
        (fit("weibull", shape=0.7, scale=9), "none_pays"),
        (fit("weibull", shape=2, phase=None, scale=9), "wear_out_unproven"),
    ],
)
def test_no_age_is_given_without_proof_of_wear(row, status):
    found = replacement_ages(row, cost_ratio=10).iloc[0]
    assert found.status == status
    assert np.isnan(found.replacement_age)


def test_every_family_has_renewals_between_their_bounds():
    times = 100 * np.random.default_rng(0).weibull(2.5, 150)
    fits = awaria.fit_lifetimes(pd.DataFrame({"time": times})).query("status == 'ok'")
    for family, curve in renewal_table(fits).groupby("family"):
        mean = fits["mean"].fillna(np.inf)[fits.family == family].item()
        assert np.all(np.diff(curve.renewals) >= -1e-9), family
        assert np.all(curve.renewals >= curve.time / mean - 1.01), family
    assert len(replacement_ages(fits, cost_ratio=5)) == len(fits) >= 8


@pytest.mark.parametrize("ratio", [1, -3, np.nan, np.inf])
def test_a_senseless_cost_ratio_is_refused(ratio):
    with pytest.raises(UsageError, match="above 1"):
        replacement_ages(fit("exponential", scale=9), cost_ratio=ratio)


def test_availability_agrees_with_the_markov_chain():
    found = availability_table(pd.DataFrame({"mtbf_h": [400, None], "mttr_h": [25, 3]}))
    rates = np.array([[-1 / 400, 1 / 400], [1 / 25, -1 / 25]])
    assert list(found.availability) == approx([linalg.expm(rates * time)[0, 0] for time in found.time_h])
    assert found.availability.iloc[-1] == approx(400 / 425, abs=1e-3)
