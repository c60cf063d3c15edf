"""The dispersion test and the tests of fit, as applied to counts."""

from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from awaria.fitting.counts import analyse_counts


def verdicts(counts, family="poisson", method="mle", **columns):
    frame = pd.DataFrame({"count": counts, **columns})
    return analyse_counts(frame, families=[family], method=method)[1].set_index("test")


def many(counts):
    return pd.DataFrame({"run": np.indices(counts.shape)[0].ravel(), "count": counts.ravel()})


def test_statistics_agree_with_a_hand_calculation():
    frequencies = np.array([20, 22, 27, 14, 9, 5, 2, 1])
    counts = np.repeat(np.arange(8), frequencies)
    law, found = stats.poisson(counts.mean()), verdicts(counts)
    gaps = frequencies.cumsum() / 100 - law.cdf(np.arange(8))
    assert found.statistic["ks"] == found.largest_gap["chi2"] == approx(np.abs(gaps).max())
    assert found.p_textbook["ks"] == approx(stats.kstwobign.sf(10 * np.abs(gaps).max()))

    # Five and more failures are expected in 5.1 bins, and so make the last class.
    chi2 = stats.chisquare([20, 22, 27, 14, 9, 8], 100 * np.r_[law.pmf(np.arange(5)), law.sf(4)], ddof=1)
    assert (found.statistic["chi2"], found.p_textbook["chi2"], found.df["chi2"]) == approx((*chi2, 4))

    plus, minus = (gaps[:-1] > 0).sum(), (gaps[:-1] < 0).sum()
    assert (found.plus["sign"], found.minus["sign"], found.statistic["sign"]) == (
        plus,
        minus,
        min(plus, minus),
    )
    assert found.p_textbook["sign"] == approx(stats.binomtest(plus, plus + minus).pvalue)

    x = np.arange(18)
    gaps = (counts[:, None] <= x).mean(axis=0) - law.cdf(x)
    weights = (law.pmf(x) + law.pmf(x + 1)) / 2 / (law.cdf(x) * law.sf(x))
    assert found.statistic["ad"] == approx(100 * (gaps**2 * weights).sum(), rel=1e-3)


def test_the_largest_gap_is_exact_for_large_counts_with_unequal_exposure():
    rng = np.random.default_rng(0)
    exposure = rng.uniform(0.9, 1.1, 30)
    counts = rng.poisson(8000 * exposure)
    x = np.arange(6000, 10000)[:, None]
    fitted = stats.poisson.cdf(x, counts.sum() / exposure.sum() * exposure).mean(axis=1)
    expected = np.abs((counts <= x).mean(axis=1) - fitted).max()
    assert verdicts(counts, exposure=exposure).statistic["ks"] == approx(expected)


def test_sparse_dispersion_agrees_with_enumeration():
    counts, exposure = np.array([3, 0, 1, 0, 2, 0]), np.array([1, 2, 2, 1, 1, 3])
    share = exposure / exposure.sum()
    ways = np.array([np.bincount(bins, minlength=6) for bins in combinations_with_replacement(range(6), 6)])
    excess = ((ways**2 - counts**2) / share).sum(axis=1).round(9)
    exact = stats.multinomial.pmf(ways, 6, share) @ np.heaviside(excess, 0.5)
    assert verdicts(counts, exposure=exposure).p_value["dispersion"] == approx(exact, abs=0.015)


@pytest.mark.parametrize(("bins", "mean"), [(12, 20), (36, 0.4), (120, 2)])
def test_polya_is_chosen_for_one_poisson_series_in_twenty_and_by_the_textbook_for_nearly_half(bins, mean):
    counts = np.random.default_rng(bins).poisson(mean, (1500, bins))
    polya = analyse_counts(many(counts), "run", ["polya"], tested="none")[0]
    assert 0.03 <= polya.chosen.mean() <= 0.07
    assert 0.39 <= polya.chosen_textbook.mean() <= 0.52


def test_calibrated_p_values_are_uniform_where_the_textbook_ones_are_not():
    counts = np.random.default_rng(3).negative_binomial(2, 0.2, (200, 50))
    tests = analyse_counts(many(counts), "run", ["polya"])[1]
    for name in ("ks", "ad", "chi2"):
        assert np.mean(tests.p_value[tests.test == name] <= 0.25) == approx(0.25, abs=0.09)
    assert np.mean(tests.p_textbook[tests.test == "ks"] <= 0.25) < 0.02


@pytest.mark.parametrize("family", ["poisson", "polya", "furry_yule", "geometric"])
def test_every_law_is_rejected_for_two_humps(family):
    counts = np.random.default_rng(1).poisson(np.tile([3, 30], 60))
    assert verdicts(counts, family).reject[["ks", "chi2", "ad"]].all()


def test_the_textbook_method_decides_by_its_own_p_values():
    counts = np.repeat(np.arange(7), [22, 21, 22, 16, 10, 6, 3])
    assert verdicts(counts).reject["ks"]
    assert not verdicts(counts, method="textbook").reject["ks"]


@pytest.mark.parametrize(
    ("counts", "status"),
    [([0] * 20, "no_failures"), ([9, 7, 8], "too_few_bins"), ([0] * 20 + [1, 1], "too_few_failures")],
)
def test_too_little_data_gives_no_verdict(counts, status):
    found = verdicts(counts).drop("dispersion")
    assert set(found.status) == {status}
    assert found[["statistic", "p_value", "reject"]].isna().all(axis=None)
