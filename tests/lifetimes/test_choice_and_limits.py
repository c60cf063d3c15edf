import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from awaria import fit_lifetimes
from awaria.fitting.descriptions import life_tables, summaries
from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.stats.lifetimes.fitted import distribution


def evenly(law, size):
    """The sample that follows a law most closely."""
    return pd.DataFrame({"time": law.ppf((np.arange(size) + 0.5) / size)})


@pytest.mark.parametrize(
    ("family", "law"),
    [
        ("exponential", stats.expon(scale=5)),
        ("weibull", stats.weibull_min(0.6)),
        ("lognormal", stats.lognorm(1)),
        ("gamma", stats.gamma(3)),
        ("normal", stats.norm(40, 5)),
        ("truncated_normal", stats.truncnorm(-1, np.inf, 1)),
        ("pareto", stats.pareto(2)),
        ("frechet", stats.invweibull(2)),
        ("power", stats.powerlaw(2)),
        ("shock_wear", distribution("shock_wear", scale=4, location=20, rate=0.039)),
    ],
)
def test_the_true_family_is_chosen(family, law):
    assert fit_lifetimes(evenly(law, 1500)).query("chosen")["family"].tolist() == [family]


def test_the_simpler_family_wins_within_two():
    fits = fit_lifetimes(evenly(stats.weibull_min(1.15), 100), families=["weibull", "exponential"])
    assert 0 < fits["aicc"].diff().iloc[1] < 2
    assert fits["aicc"].iloc[0] == approx(fits["aic"].iloc[0] + 12 / 97)
    assert fits["chosen"].tolist() == [False, True]


@pytest.mark.parametrize(("shape", "phase"), [(0.6, "early"), (1.05, None), (2, "wear_out")])
def test_a_phase_is_named_only_when_the_limits_exclude_one(shape, phase):
    assert fit_lifetimes(evenly(stats.weibull_min(shape), 60), families="weibull")["phase"].item() == phase


@pytest.mark.parametrize("size", [10, 60])
def test_limits_hold_the_truth(size):
    life, stop = np.random.default_rng(8).weibull(1.5, (2, 2000 * size)) * [[10], [18]]
    frame = pd.DataFrame({"time": np.minimum(life, stop), "event": life < stop})
    fits = fit_lifetimes(frame.assign(sample=np.arange(2000).repeat(size)), "sample", "weibull")
    law = stats.weibull_min(1.5, scale=10)
    for name, truth in {"shape": 1.5, "scale": 10, "mean": law.mean(), "b10": law.ppf(0.1)}.items():
        assert 0.93 <= ((fits[f"{name}_low"] < truth) & (truth < fits[f"{name}_high"])).mean() <= 0.97


@pytest.mark.parametrize("seed", range(6))
def test_limits_enclose_the_estimate_when_many_failures_say_little(seed):
    random = np.random.default_rng(seed)
    life = random.weibull(3, 150)
    coarse = pd.DataFrame({"lower": life // 0.5 * 0.5, "upper": life // 0.5 * 0.5 + 0.5})
    late = pd.DataFrame({"time": life, "entry": life * random.uniform(0.9, 1, 150)})
    fits = pd.concat([fit_lifetimes(coarse), fit_lifetimes(late)])
    for name in ("shape", "scale", "location", "rate", "mean", "median", "b10"):
        assert not ((fits[f"{name}_low"] > fits[name]) | (fits[f"{name}_high"] < fits[name])).any()


def test_rounding_noise_does_not_pass_for_a_maximum():
    """Lives that spread wider than an exponential's leave the truncated normal without a best fit."""
    life = evenly(stats.weibull_min(0.3, scale=10), 150)["time"]
    fit = fit_lifetimes(pd.DataFrame({"lower": life / 2, "upper": life * 1.5}), families="truncated_normal")
    assert fit["status"].item() == "no_maximum"


@pytest.mark.parametrize("stated", [{}, {"resolution": 1}])
def test_rounded_times_and_zeros_are_intervals(stated):
    frame = evenly(stats.weibull_min(0.7, scale=2), 2000).round().assign(**stated)
    fit = fit_lifetimes(frame, families="weibull").iloc[0]
    assert (fit["shape"], fit["scale"], fit["resolution"]) == approx((0.7, 2, 1), rel=0.005)


def test_a_resolution_of_zero_keeps_times_exact():
    frame = evenly(stats.norm(20, 1), 2000).round()
    exact, rounded = (
        fit_lifetimes(f, families="normal")["scale"].item() for f in (frame.assign(resolution=0), frame)
    )
    assert exact == approx(frame["time"].std(ddof=0))
    assert rounded == approx(1, rel=0.005)


def test_the_textbook_method_matches_moments():
    frame = evenly(stats.gamma(3, scale=2), 40)
    fits = analyse_lifetimes(frame, None, method="textbook", tested="none")[0].set_index("family")
    for family, law in {"weibull": stats.weibull_min, "gamma": stats.gamma}.items():
        fitted = law(fits["shape"][family], scale=fits["scale"][family])
        assert (fitted.mean(), fitted.std()) == approx((frame["time"].mean(), frame["time"].std(ddof=0)))


def test_moments_are_refused_for_censored_data():
    frame = pd.DataFrame({"time": [2, 3, 7, 9], "event": [1, 1, 1, 0]})
    fits = analyse_lifetimes(frame, None, ["exponential", "normal", "pareto"], method="textbook")[0]
    assert fits["status"].tolist() == ["ok", "needs_complete_data", "no_textbook_method"]
    assert fits["scale"].iloc[0] == approx(21 / 3)
    assert summaries(frame, None)["status"].item() == "needs_complete_data"


def test_a_life_table_is_no_finer_than_the_rounding():
    classes = life_tables(pd.DataFrame({"time": [1, 2, 3], "count": [500, 300, 200]}), None)
    assert classes["failed"].tolist() == [500, 300, 200]


def test_a_life_table_resolves_failures_bunched_far_from_zero():
    classes = life_tables(pd.DataFrame({"time": [9990, 9996, 10001, 10003, 10008, 10012]}), None)
    assert classes[["lower", "upper"]].to_numpy()[[0, -1], [0, 1]].tolist() == [9985, 10015]
    assert classes["failed"].tolist() == [1, 0, 1, 2, 1, 1]
