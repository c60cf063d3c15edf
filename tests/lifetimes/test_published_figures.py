"""Figures from textbooks, R and lifelines."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from awaria import fit_lifetimes
from awaria.fitting.descriptions import life_tables, summaries
from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.stats.lifetimes.fitted import distribution
from awaria.stats.textbook_tests import anderson_darling_p, sign_p


def test_life_table_of_insulators(table):
    first, second = life_tables(table("insulators"), None).itertuples()
    assert (first.upper, first.reliability, first.unreliability) == approx((3000, 0.92, 0.08))
    assert (second.lower, second.upper, second.failed) == (3000, 4000, 50)
    assert (second.density, second.hazard) == approx((5.00e-5, 5.587e-5), rel=1e-4)


def test_grouped_summary_of_line_outages(table):
    row = summaries(table("line_outages_15kv"), None).iloc[0]
    figures = row[["n", "mean", "sd", "mean_low", "mean_high"]].tolist()
    assert figures == approx([47, 18.032, 17.632, 12.991, 23.073], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "family", "expected", "loglik"),
    [
        ("generator_fans", "exponential", {"scale": 28703.33}, -135.1772),
        ("generator_fans", "weibull", {"shape": 1.058446, "scale": 26296.85}, -135.1527),
        ("generator_fans", "normal", {"location": 11935.91, "scale": 6253.783}, -139.9774),
        ("generator_fans", "lognormal", {"shape": 1.679593, "scale": 25418.67}, -134.5496),
        ("air_conditioners", "weibull", {"shape": 1.024919, "scale": 64.79237}, -123.8483),
        ("air_conditioners", "gamma", {"shape": 1.0575, "scale": 60.637}, -123.8364),
        ("outage_durations_301", "exponential", {"scale": 5.578245}, -611.3509),
        ("outage_durations_301", "weibull", {"shape": 1.153802, "scale": 5.884008}, -608.0222),
        ("power_transformers", "weibull", {"shape": 3.46597, "scale": 81.4433}, -1698.2428),
    ],
)
def test_estimates(table, name, family, expected, loglik):
    fit = fit_lifetimes(table(name), families=family).iloc[0]
    # R's fitdistrplus gives the gamma to five digits only.
    assert fit[list(expected)].to_dict() == approx(expected, rel=5e-5 if family == "gamma" else 2e-6)
    assert fit["loglik"] == approx(loglik, abs=1e-4)


def test_ignoring_late_entry_exaggerates_wear(table):
    fit = fit_lifetimes(table("power_transformers").drop(columns="entry"), families="weibull")
    assert fit["shape"].item() == approx(4.119, abs=5e-4)


@pytest.mark.parametrize(
    ("case", "shape", "scale"),
    [
        ("heavy_censoring", 1.125062, 14377.05),
        ("ties", 1.340010, 52.10007),
        ("narrow", 1576.33, 10005.22),
        ("huge_scale", 1.392982, 7.594828e9),
        ("tiny_scale", 1.392982, 7.594828e-7),
    ],
)
def test_hard_samples(table, case, shape, scale):
    fit = fit_lifetimes(table("hard_lifetimes"), "case", "weibull").set_index("case").loc[case]
    assert (fit["shape"], fit["scale"]) == approx((shape, scale), rel=4e-6, abs=0)
    assert 0 < fit["shape_low"] < shape < fit["shape_high"]


@pytest.mark.parametrize(
    ("case", "status"),
    [("one_failure_last", "too_few_failures"), ("all_tied", "no_spread"), ("no_failures", "no_failures")],
)
def test_samples_without_an_estimate(table, case, status):
    fit = fit_lifetimes(table("hard_lifetimes"), "case", "weibull").set_index("case").loc[case]
    assert (fit["status"], fit["chosen"]) == (status, False)
    assert fit["shape":"aicc"].isna().all()


def test_no_failures_still_bound_the_rate():
    fit = fit_lifetimes(pd.DataFrame({"time": [500], "event": 0, "count": 12}), families="exponential").iloc[
        0
    ]
    assert np.isnan(fit["rate"])
    assert fit["rate_high"] == approx(7.378 / (2 * 6000), rel=1e-4)  # χ² at 0.975 on 2 degrees of freedom


@pytest.mark.parametrize(
    ("plan", "end", "working", "hours", "upper_chi2"),
    [
        ("time", 1000, 16, 1600 + 16 * 1000, 20.483),
        ("failures", 700, 16, 1600 + 16 * 700, 17.535),
        ("time-replaced", 1000, 20, 20 * 1000, 20.483),
        ("failures-replaced", 700, 20, 20 * 700, 17.535),
    ],
)
def test_plans(plan, end, working, hours, upper_chi2):
    """20 units, 4 failures. χ² from tables: 2.180 and 17.535 on 8, 20.483 on 10 degrees of freedom."""
    frame = pd.DataFrame(
        {"time": [100, 300, 500, 700, end], "event": [1, 1, 1, 1, 0], "count": [1, 1, 1, 1, working]}
    )
    fit = analyse_lifetimes(frame, None, plan=plan, tested="none")[0].iloc[0]
    expected = [4 / hours, 2.180 / (2 * hours), upper_chi2 / (2 * hours)]
    assert fit[["rate", "rate_low", "rate_high"]].tolist() == approx(expected, rel=2e-4)


def test_first_failure_under_shock_and_wear():
    law, years = distribution("shock_wear", scale=4, location=20, rate=0.039), np.array([1, 10, 19, 25])
    assert law.sf(years - 1) - law.sf(years) == approx([0.03825, 0.02903, 0.05732, 0.02237], abs=5e-6)


def test_textbook_tests_disagree_on_outage_durations(table):
    fits, tests = analyse_lifetimes(table("outage_durations_301"), None, "exponential", method="textbook")
    ks, chi2, sign, _ = tests.itertuples()
    assert fits["mean"].item() == approx(5.6379, abs=5e-5)
    assert ks.statistic == approx(0.03774, abs=5e-6)
    assert ks.statistic * 301**0.5 == approx(0.655, abs=5e-4)
    assert (sign.plus, sign.minus, sign.statistic) == (4, 6, 4)
    assert (chi2.statistic, chi2.df) == approx((20.42, 8), abs=5e-3)
    assert chi2.p_textbook == approx(0.0089, abs=5e-5)
    assert (ks.reject, sign.reject, chi2.reject) == (False, False, True)


@pytest.mark.parametrize(("signs", "critical"), [(8, 0), (10, 1), (20, 5), (50, 17), (90, 35)])
def test_critical_counts_of_signs(signs, critical):
    assert sign_p(critical, signs) <= 0.05 < sign_p(critical + 1, signs)


@pytest.mark.parametrize(("statistic", "p"), [(1.933, 0.10), (2.492, 0.05), (3.878, 0.01)])
def test_critical_values_of_anderson_darling(statistic, p):
    assert anderson_darling_p(statistic) == approx(p, abs=1e-4)
