"""Seeded samples, fitted here and by lifelines or SciPy."""

import lifelines
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, optimize, stats

from awaria import fit_lifetimes
from awaria.fitting.descriptions import life_tables, survival_curves
from awaria.stats.lifetimes.families import FAMILIES
from awaria.stats.lifetimes.fitted import distribution

seeds = st.integers(0, 10**6)


class ShockWear:
    """The earlier of a shock and wear."""

    def __init__(self, scale, location, rate):
        self.shock, self.wear = stats.expon(scale=1 / rate), stats.norm(location, scale)

    def sf(self, t):
        return self.shock.sf(t) * self.wear.sf(t)

    def pdf(self, t):
        return self.shock.pdf(t) * self.wear.sf(t) + self.shock.sf(t) * self.wear.pdf(t)

    def mean(self):
        return integrate.quad(self.sf, 0, self.wear.isf(1e-12))[0]


# Each family as SciPy has it, and typical parameters.
LAWS = {
    "exponential": (lambda scale: stats.expon(scale=scale), {"scale": 8}),
    "weibull": (lambda shape, scale: stats.weibull_min(shape, scale=scale), {"shape": 0.8, "scale": 9}),
    "normal": (lambda scale, location: stats.norm(location, scale), {"scale": 4, "location": 30}),
    "truncated_normal": (
        lambda scale, location: stats.truncnorm(-location / scale, np.inf, location, scale),
        {"scale": 5, "location": 7},
    ),
    "lognormal": (lambda shape, scale: stats.lognorm(shape, scale=scale), {"shape": 0.7, "scale": 9}),
    "gamma": (lambda shape, scale: stats.gamma(shape, scale=scale), {"shape": 2.5, "scale": 4}),
    "pareto": (lambda shape, scale: stats.pareto(shape, scale=scale), {"shape": 3, "scale": 9}),
    "frechet": (lambda shape, scale: stats.invweibull(shape, scale=scale), {"shape": 3, "scale": 9}),
    "power": (lambda shape, scale: stats.powerlaw(shape, scale=scale), {"shape": 2, "scale": 20}),
    "shock_wear": (ShockWear, {"scale": 3, "location": 20, "rate": 0.04}),
}


def observed(life, random):
    """Exact, right-, left- and interval-censored lives, some of them entered late, with counts."""
    size = len(life)
    kind = random.choice(["exact", "right", "left", "interval"], size, p=[0.55, 0.2, 0.05, 0.2])
    below, above = life * random.uniform(0.7, 1, size), life * random.uniform(1.05, 1.4, size)
    lower = np.select([kind == "exact", kind == "left"], [life, 0], below)
    upper = np.select([kind == "exact", kind == "right"], [life, np.inf], above)
    entry = lower * random.uniform(0, 0.6, size) * (random.random(size) < 0.3)
    return pd.DataFrame(
        {"lower": lower, "upper": upper, "entry": entry, "count": random.integers(1, 4, size)}
    )


@np.errstate(all="ignore")
def scipy_loglik(law, frame):
    lower, upper, entry, count = frame[["lower", "upper", "entry", "count"]].to_numpy().T
    terms = np.where(lower == upper, law.pdf(lower), law.sf(lower) - law.sf(upper))
    return count @ np.log(terms / np.where(entry > 0, law.sf(entry), 1))


@pytest.mark.parametrize("family", FAMILIES)
def test_laws_are_scipys(family):
    make, p = LAWS[family]
    ours, theirs, shares = distribution(family, **p), make(**p), np.array([1e-4, 0.1, 0.5, 0.9, 0.9999])
    t = ours.ppf(shares)
    assert 1 - theirs.sf(t) == approx(shares, rel=1e-7)
    assert ours.sf(t) == approx(theirs.sf(t), rel=1e-7)
    assert ours.pdf(t) == approx(theirs.pdf(t), rel=1e-7)
    assert ours.mean() == approx(theirs.mean(), rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=4)
@given(seed=seeds)
def test_estimates_top_scipys_likelihood_under_every_censoring(family, seed):
    (make, truth), random = LAWS[family], np.random.default_rng(seed)
    frame = observed(distribution(family, **truth).ppf(random.random(150)), random)
    fit = fit_lifetimes(frame, families=family).iloc[0]
    best = fit[list(truth)].to_numpy(float)
    assert fit["loglik"] == approx(scipy_loglik(make(*best), frame), abs=1e-5)
    assert fit["aic"] == approx(2 * len(best) - 2 * fit["loglik"])
    others = [list(truth.values()), *(best * (1 + random.normal(0, s, len(best))) for s in [1e-3, 0.03] * 5)]
    assert not any(scipy_loglik(make(*p), frame) > fit["loglik"] + 1e-6 for p in others)


@pytest.mark.parametrize(
    ("family", "law"), [("gamma", stats.gamma), ("frechet", stats.invweibull), ("weibull", stats.weibull_min)]
)
@settings(max_examples=4)
@given(seed=seeds, shape=st.floats(0.5, 6))
def test_censored_estimates_are_scipys(family, law, seed, shape):
    life, stop = law.rvs(shape, size=(2, 60), random_state=seed) * [[1], [2]]
    time = np.minimum(life, stop)
    fit = fit_lifetimes(pd.DataFrame({"time": time, "event": life < stop}), families=family).iloc[0]
    theirs = law.fit(stats.CensoredData.right_censored(time, life > stop), shape, floc=0, scale=1)
    assert (fit["shape"], fit["scale"]) == approx(theirs[::2], rel=1e-3)


@pytest.mark.parametrize(
    ("family", "fitter", "parameters"),
    [
        ("exponential", lifelines.ExponentialFitter, lambda f: {"scale": f.lambda_}),
        ("weibull", lifelines.WeibullFitter, lambda f: {"shape": f.rho_, "scale": f.lambda_}),
        ("lognormal", lifelines.LogNormalFitter, lambda f: {"shape": f.sigma_, "scale": np.exp(f.mu_)}),
    ],
)
@settings(max_examples=4)
@given(seed=seeds, shape=st.floats(0.6, 4))
def test_estimates_with_late_entry_are_lifelines(family, fitter, parameters, seed, shape):
    random = np.random.default_rng(seed)
    entry = random.uniform(0, 8, 80) * (random.random(80) < 0.5)
    life = 10 * ((entry / 10) ** shape + random.exponential(1, 80)) ** (1 / shape)
    frame = pd.DataFrame({"time": np.minimum(life, entry + 12), "event": life < entry + 12, "entry": entry})
    fit, theirs = fit_lifetimes(frame, families=family).iloc[0], fitter()
    expected = parameters(theirs.fit(frame["time"], frame["event"], entry=entry))
    assert fit[list(expected)].to_dict() == approx(expected, rel=1e-3)
    assert fit["loglik"] == approx(theirs.log_likelihood_, abs=1e-4)
    assert (fit["median"], fit["b10"]) == approx((theirs.percentile(0.5), theirs.percentile(0.9)), rel=2e-3)


def test_limits_of_a_large_sample_are_lifelines():
    life, stop = np.random.default_rng(1).weibull(1.7, (2, 3000)) * [[10], [14]]
    frame = pd.DataFrame({"time": np.minimum(life, stop), "event": life < stop})
    fit = fit_lifetimes(frame, families="weibull").iloc[0]
    theirs = lifelines.WeibullFitter().fit(frame["time"], frame["event"]).summary
    expected = theirs[["coef lower 95%", "coef upper 95%"]].to_numpy().ravel()
    assert fit[["scale_low", "scale_high", "shape_low", "shape_high"]].tolist() == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("family", "size"), [("weibull", 9), ("gamma", 9), ("shock_wear", 30)])
def test_limits_of_a_small_sample_lie_on_the_profile_likelihood(family, size):
    (make, truth), random = LAWS[family], np.random.default_rng(4)
    life = distribution(family, **truth).ppf((np.arange(size) + random.random(size)) / size)
    frame = pd.DataFrame({"lower": life, "upper": life, "entry": 0, "count": 1})
    fit, (first, *others) = fit_lifetimes(frame, families=family).iloc[0], truth
    for limit in fit[[f"{first}_low", f"{first}_high"]]:
        profile = optimize.minimize(
            lambda logs, limit=limit: -scipy_loglik(make(limit, *np.exp(logs)), frame),
            np.log(fit[others].to_numpy(float)),
        )
        assert 2 * (fit["loglik"] + profile.fun) == approx(3.8415 * (1 + 1.9 / size), rel=0.04)


@settings(max_examples=5)
@given(seed=seeds)
def test_survival_curves_are_lifelines_and_scipys(seed):
    random = np.random.default_rng(seed)
    time, event = random.exponential(10, 120).round() + 1, random.random(120) < 0.7
    frame = pd.DataFrame({"time": time, "event": event})
    theirs, classes = stats.ecdf(stats.CensoredData.right_censored(time, ~event)).sf, life_tables(frame, None)
    assert classes["reliability"].to_numpy() == approx(theirs.evaluate(classes["upper"]))
    assert classes["failed"].sum() == event.sum()

    entry = (time - 0.5) * random.random(120) * (random.random(120) < 0.3)
    curve = survival_curves(frame.assign(entry=entry), None)
    kaplan = lifelines.KaplanMeierFitter().fit(time, event, entry=entry)
    aalen = lifelines.NelsonAalenFitter(nelson_aalen_smoothing=False).fit(time, event, entry=entry)
    assert curve["reliability"].to_numpy() == approx(kaplan.predict(curve["time"]).to_numpy())
    assert curve["cumulative_hazard"].to_numpy() == approx(aalen.predict(curve["time"]).to_numpy())
    limits = curve.set_index("time")[["cumulative_hazard_low", "cumulative_hazard_high"]].dropna()
    assert len(limits) > 20
    assert limits.to_numpy() == approx(aalen.confidence_interval_.loc[limits.index].to_numpy())
