"""Poisson, Pólya and Furry-Yule fits, against published figures, SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from statsmodels.discrete.discrete_model import NegativeBinomial

import awaria
from awaria.errors import InputError
from awaria.fitting.counts import analyse_counts
from awaria.stats.counts import laws


def fitted(counts, **columns):
    return awaria.fit_counts(pd.DataFrame({"count": counts, **columns})).set_index("family")


def bursty(seed):
    rng = np.random.default_rng(seed)
    exposure, v = rng.uniform(0.3, 3, rng.integers(30, 150)), rng.uniform(0.4, 4)
    return rng.poisson(rng.uniform(2, 40) * exposure * rng.gamma(v, 1 / v, len(exposure))), exposure


@pytest.fixture
def coal(real_tables):
    return pd.read_csv(real_tables / "coal_disasters_yearly.csv")


def test_coal_disasters_by_maximum_likelihood(coal):
    fits, tests = analyse_counts(coal)
    poisson, polya = fits.iloc[0], fits.iloc[1]
    assert (poisson["mean"], poisson["variance"]) == approx((1.705357, 2.696187), rel=1e-6)
    assert (poisson.loglik, polya.loglik, polya.v) == approx((-203.5702, -195.9583, 2.323441), rel=1e-6)
    assert list(fits.family[fits.chosen]) == list(fits.family[fits.chosen_textbook]) == ["polya"]
    dispersion = tests[tests.test == "dispersion"].iloc[0]
    assert (dispersion.statistic, dispersion.df) == (approx(175.49, abs=0.005), 111)
    assert dispersion.p_textbook == approx(9.3e-5, abs=5e-7)
    assert dispersion.reject


def test_coal_disasters_by_moments(coal):
    polya = analyse_counts(coal, families=["polya"], method="textbook")[0].iloc[0]
    assert (polya.v, polya.a) == approx((2.935158, 1.72114), rel=2e-6)


def test_coal_disasters_are_poisson_from_1891_though_the_textbook_rule_takes_polya(coal):
    fits, tests = analyse_counts(coal[coal.year >= 1891])
    assert tests.query("test == 'dispersion'").p_textbook.item() == approx(0.21, abs=0.005)
    assert list(fits.family[fits.chosen]) == ["poisson"]
    assert list(fits.family[fits.chosen_textbook]) == ["polya"]


@pytest.mark.parametrize("seed", range(8))
def test_polya_with_exposure_agrees_with_statsmodels(seed):
    counts, exposure = bursty(seed)
    peer = NegativeBinomial(counts, np.ones(len(counts)), exposure=exposure).fit(disp=False, gtol=1e-7)
    polya = fitted(counts, exposure=exposure).loc["polya"]
    assert (polya["mean"], polya.v) == approx((np.exp(peer.params[0]), 1 / peer.params[1]), rel=1e-4)
    assert (polya.loglik, polya.aic) == approx((peer.llf, peer.aic), abs=1e-6)
    by_definition = stats.nbinom.logpmf(counts, polya.v, polya.a / (polya.a + exposure)).sum()
    assert polya.loglik == approx(by_definition)


@pytest.mark.parametrize("seed", range(8))
def test_furry_yule_takes_the_best_whole_k(seed):
    rng = np.random.default_rng(seed)
    counts = rng.negative_binomial(rng.integers(1, 8), 0.3, 80)
    loglik = [stats.nbinom.logpmf(counts, k, k / (k + counts.mean())).sum() for k in range(1, 100)]
    fits = fitted(counts)
    yule = fits.loc["furry_yule"]
    assert (yule.k, yule.loglik) == (np.argmax(loglik) + 1, approx(max(loglik)))
    assert yule.k * np.expm1(yule.intensity) == approx(counts.mean())
    assert yule.variance_fitted == approx(counts.mean() + counts.mean() ** 2 / yule.k)
    assert fits.loglik["geometric"] == approx(stats.geom.logpmf(counts + 1, 1 / (1 + counts.mean())).sum())


def test_the_variance_condition_tells_geometric_counts_from_others():
    rng = np.random.default_rng(0)
    assert fitted(rng.geometric(0.2, 300) - 1).variance_condition["geometric"]
    assert not fitted(rng.poisson(4, 300)).variance_condition["geometric"]


def test_poisson_limits_are_exact():
    poisson = fitted([3, 0, 4], exposure=[1, 0.5, 2]).loc["poisson"]
    assert (poisson.mean_low, poisson["mean"], poisson.mean_high) == approx(
        (stats.chi2.ppf(0.025, 14) / 7, 2, stats.chi2.ppf(0.975, 16) / 7)
    )


@pytest.mark.parametrize("spread", [0, 1e-4, 0.3, 1, 25])
def test_probabilities_and_quantiles_agree_with_scipy(spread):
    mean = np.geomspace(0.01, 5000, 40)
    law = stats.nbinom(1 / spread, 1 / (1 + spread * mean)) if spread else stats.poisson(mean)
    for p in (0.001, 0.05, 0.5, 0.95, 0.9999):
        assert np.array_equal(laws.quantile(p, mean, spread), law.ppf(p))
    for k in (0, 1, 7):
        assert laws.at_least(k, mean, 1 / spread if spread else np.nan) == approx(law.sf(k - 1))
        assert laws.cdf(k, mean, spread) == approx(law.cdf(k))


def test_the_unit_of_exposure_changes_only_the_scale():
    counts, exposure = bursty(1)
    (years, tests), (hours, same) = (
        analyse_counts(pd.DataFrame({"count": counts, "exposure": exposure * unit})) for unit in (1, 8760)
    )
    for name in ("mean", "mean_low", "mean_high"):
        assert hours[name].to_numpy() * 8760 == approx(years[name].to_numpy())
    kept = ["status", "v", "k", "loglik", "chosen", "chosen_textbook"]
    pd.testing.assert_frame_equal(years[kept], hours[kept])
    pd.testing.assert_frame_equal(tests, same)


def test_row_order_and_other_groups_change_nothing():
    rng = np.random.default_rng(2)
    frame = pd.DataFrame({"site": np.repeat(list("abcd"), 30), "exposure": rng.choice([0.9, 1, 1.1], 120)})
    frame["count"] = rng.negative_binomial(2, np.repeat([0.9, 0.5, 0.1, 0.01], 30))
    together = analyse_counts(frame.sample(frac=1, random_state=0), "site")
    for site, own in frame.groupby("site"):
        for table, alone in zip(together, analyse_counts(own, "site"), strict=True):
            pd.testing.assert_frame_equal(table[table.site == site].reset_index(drop=True), alone)


@pytest.mark.parametrize(
    ("counts", "exposure", "poisson", "polya"),
    [
        ([0] * 9, 1, "no_failures", "no_failures"),
        ([4] * 9, 1, "ok", "not_overdispersed"),
        ([0, 90], 1, "ok", "too_few_bins"),
        ([0, 0], 0, "no_exposure", "no_exposure"),
    ],
)
def test_a_law_without_an_estimate_says_why(counts, exposure, poisson, polya):
    fits = fitted(counts, exposure=exposure)
    assert (fits.status["poisson"], fits.status["polya"]) == (poisson, polya)
    assert fits.loc["polya", ["mean", "v", "a", "loglik"]].isna().all()
    assert not fits.chosen["polya"]


def test_no_failures_still_bound_the_rate():
    assert fitted([0] * 10).mean_high["poisson"] == approx(-np.log(0.025) / 10)


def test_one_huge_burst_is_fitted():
    counts = np.array([0] * 50 + [10**8])
    polya = fitted(counts).loc["polya"]
    near = [stats.nbinom.logpmf(counts, v, v / (v + counts.mean())).sum() for v in polya.v * np.r_[0.9, 1.1]]
    assert polya.chosen
    assert polya.loglik > max(near)


def test_an_empty_table_gives_no_groups():
    assert awaria.fit_counts(pd.DataFrame({"site": [], "count": []}), "site").empty


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"n": [1]}, 'no column "count"'),
        ({"count": [1, -1]}, "negative on row 1"),
        ({"count": [1, 0.5]}, "not a whole number on row 1"),
        ({"count": [1, None]}, "empty on row 1"),
        ({"count": [1, "many"]}, "not a number on row 1"),
        ({"count": [1, 1e18]}, "too large"),
        ({"count": [1, 2], "exposure": [1, 0]}, "no exposure on row 1"),
        ({"count": [1, 2], "exposure": [1, None]}, '"exposure" is empty on row 1'),
        ({"count": [1, 2], "exposure": [1, np.inf]}, "infinite on row 1"),
    ],
)
def test_bad_counts_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        awaria.fit_counts(pd.DataFrame(columns))
