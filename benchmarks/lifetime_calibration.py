"""How often the lifetime tests reject a true model, and how often 95% limits hold the true value.

    python benchmarks/lifetime_calibration.py [--samples 2000] [--only PATTERN]

Samples are drawn by SciPy from known laws and fitted with the right family. Exits with 1 if Kolmogorov or
Anderson-Darling fires outside 3 to 7% of the time, or limits hold outside 93 to 97%.
"""

import argparse
import re
import sys
import zlib

import numpy as np
import pandas as pd
from scipy import stats

from awaria.fitting.lifetimes import analyse_lifetimes, fit_lifetimes

# Times are hours, and short enough for rounding to whole hours to bite.
LAWS = {
    "exponential": (stats.expon(scale=8), {"scale": 8}),
    "weibull": (stats.weibull_min(1.5, scale=10), {"shape": 1.5, "scale": 10}),
    "weibull (shape 0.7)": (stats.weibull_min(0.7, scale=2), {"shape": 0.7, "scale": 2}),
    "lognormal": (stats.lognorm(0.8, scale=6), {"shape": 0.8, "scale": 6}),
    "gamma": (stats.gamma(2, scale=4), {"shape": 2, "scale": 4}),
    "normal": (stats.norm(30, 5), {"location": 30, "scale": 5}),
    "truncated_normal": (stats.truncnorm(-2, np.inf, 10, 5), {"location": 10, "scale": 5}),
    "frechet": (stats.invweibull(3, scale=10), {"shape": 3, "scale": 10}),
    "pareto": (stats.pareto(3, scale=10), {"shape": 3, "scale": 10}),
    "power": (stats.powerlaw(2, scale=20), {"shape": 2, "scale": 20}),
}
SHOCK_WEAR = {"rate": 0.039, "location": 20, "scale": 4}


def complete(law, size, random):
    return {"time": law.rvs(size, random_state=random)}


def censored(law, size, random):
    """About three in ten are still working, at ages of their own."""
    life, stop = law.rvs(size, random_state=random), law.ppf(random.random(size) ** (3 / 7))
    return {"time": np.minimum(life, stop), "event": life <= stop}


def rounded(law, size, random):
    """Nothing but the values says that they were rounded."""
    return {"time": law.rvs(size, random_state=random).round()}


def censored_and_rounded(law, size, random):
    columns = censored(law, size, random)
    return columns | {"time": columns["time"].round()}


def stopped_early(law, size, random):
    """Observation ends when one in ten has failed."""
    life, stop = law.rvs(size, random_state=random), law.ppf(0.1)
    return {"time": np.minimum(life, stop), "event": life <= stop}


def ended_by_failures(law, size, random):
    """A life test that stops when half have failed."""
    life = law.rvs(size, random_state=random)
    stop = np.median(life, axis=1, keepdims=True)
    stop = np.where(life <= stop, life, 0).max(axis=1, keepdims=True)
    return {"time": np.minimum(life, stop), "event": life <= stop}


def from_register(law, size, random):
    """A short log of a fleet of all ages, of which about one in eight fails."""
    entry = law.ppf(random.uniform(0, 0.6, size))
    life, stop = law.isf(law.sf(entry) * random.random(size)), entry + law.std() / 4
    return {"time": np.minimum(life, stop), "event": life <= stop, "entry": entry}


def late_entry(law, size, random):
    entry = law.ppf(random.uniform(0.01, 0.7, size))
    life, stop = law.isf(law.sf(entry) * random.random(size)), entry + law.std()
    return {"time": np.minimum(life, stop), "event": life <= stop, "entry": entry}


def grouped(law, size, random):
    ends = np.r_[0, np.linspace(law.ppf(0.1), law.ppf(0.95), 8), np.nan]
    at = ends[1:-1].searchsorted(law.rvs(size, random_state=random))
    return {"lower": ends[at], "upper": ends[at + 1]}


def inspected(law, size, random):
    """Each unit is looked at on a schedule of its own, so the intervals overlap."""
    life, spacing = law.rvs(size, random_state=random), law.std() * random.uniform(0.3, 1, size)
    upper = life + spacing * random.random(size)
    return {"lower": (upper - spacing).clip(0), "upper": upper}


class ShockWear:
    def rvs(self, size, random_state):
        shock = random_state.exponential(1 / SHOCK_WEAR["rate"], size)
        return np.minimum(shock, abs(random_state.normal(SHOCK_WEAR["location"], SHOCK_WEAR["scale"], size)))


def cases():
    for family in ("exponential", "weibull", "lognormal", "gamma", "normal"):
        for observe in (complete, censored, rounded):
            for n in (10, 30, 100, 1000):
                yield family, observe, n
    for observe in (censored_and_rounded, late_entry, grouped, inspected):
        for n in (20, 100, 1000):
            yield "weibull", observe, n
    yield from (("weibull", stopped_early, n) for n in (100, 350, 1000))
    yield from (("weibull", from_register, n) for n in (100, 300, 1000))
    yield from (("weibull", ended_by_failures, n) for n in (20, 100))
    yield from (("weibull (shape 0.7)", rounded, n) for n in (10, 30, 100, 1000))
    yield from (("exponential", censored_and_rounded, n) for n in (20, 1000))
    for family in ("truncated_normal", "frechet", "pareto", "power"):
        yield from ((family, complete, n) for n in (30, 300))
        yield family, censored, 100
    yield from (("shock_wear", complete, n) for n in (100, 1000))


def simulate(family, observe, n, samples):
    law, truth = LAWS.get(family, (ShockWear(), SHOCK_WEAR))
    random = np.random.default_rng(zlib.crc32(f"{family} {observe.__name__} {n}".encode()))
    # Limits are cheaper than tests, and their target is narrower, so they get more samples.
    more = samples * (4 if n <= 100 else 2)
    columns = {name: column.ravel() for name, column in observe(law, (more, n), random).items()}
    frame = pd.DataFrame(columns | {"sample": np.arange(more).repeat(n)})
    family = family.split()[0]
    fits = fit_lifetimes(frame, "sample", family).query("status == 'ok'")
    if family in LAWS:
        truth = truth | {"mean": law.mean(), "b10": law.ppf(0.1)}
    held = {}
    for name, value in truth.items():
        given = fits[fits[name].notna()]  # a missing limit is an open one
        held[name] = 1 - ((given[f"{name}_low"] > value) | (given[f"{name}_high"] < value)).mean()
    tests = analyse_lifetimes(frame.iloc[: n * samples], "sample", family)[1].query("status == 'ok'")
    fired = tests.assign(textbook=tests["p_textbook"] <= 0.05).groupby("test")[["reject", "textbook"]].mean()
    return fired, held


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--only", default="", help="run the rows whose label matches this regular expression")
    options = parser.parse_args()
    tests, limits = ("ks", "ad", "chi2", "sign"), ("shape", "scale", "location", "mean", "b10", "rate")
    print("Percentages. Tests: calibrated (textbook). Figures outside their target are bold.\n")
    print("| Law, observation, n |", " | ".join(tests + limits), "|\n|---|" + "--:|" * len(tests + limits))
    misses = 0

    def cell(share, low=0.0, high=1.0):
        nonlocal misses
        if low <= round(share, 3) <= high:
            return f"{100 * share:.1f}"
        misses += 1
        return f"**{100 * share:.1f}**"

    for family, observe, n in cases():
        label = f"{family}, {observe.__name__.replace('_', ' ')}, {n}"
        if not re.search(options.only, label):
            continue
        fired, held = simulate(family, observe, n, options.samples)
        cells = [
            f"{cell(fired.reject[test], least, 0.07)} ({cell(fired.textbook[test])})"
            if test in fired.index
            else ""
            for test, least in zip(tests, (0.03, 0.03, 0, 0), strict=True)
        ]
        cells += [cell(held[name], 0.93, 0.97) if name in held else "" for name in limits]
        print(f"| {label} |", " | ".join(cells), "|", flush=True)
    print(f"\n{misses} figures missed their target.")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
