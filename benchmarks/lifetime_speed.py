"""Weibull fits with limits, against the Python peers in the same run; and the cost of calibrated tests.

    python benchmarks/lifetime_speed.py

Needs the `benchmark` dependency group. The data are simulated. Each peer fits a share of the groups, since
all of them would take minutes. Times are CPU seconds, the best of three. Exits with 1 if a target is missed.
"""

import sys
import time
import tracemalloc
import warnings
from functools import partial
from importlib.metadata import version

import numpy as np
import pandas as pd

from awaria import fit_lifetimes
from awaria.fitting.lifetimes import analyse_lifetimes

GROUPS, PEER_GROUPS = 10_000, 60
FAMILIES = ("exponential", "weibull", "normal", "lognormal", "gamma")
LEAST_LOOP_RATIO = 10
LEAST_RATIO, MOST_MIB, MOST_DIFFERENCE, MOST_TEST_SECONDS = 50, 1024, 1e-3, 60


def simulate(groups, size):
    """Groups of about `size`, each with a law of its own, about a third censored, and the rows shuffled."""
    random = np.random.default_rng(1)
    group = random.permutation(np.arange(groups).repeat(random.poisson(size, groups)))
    shape, scale = random.uniform(0.7, 3, groups)[group], 10 ** random.uniform(2, 4, groups)[group]
    life, stop = scale * random.weibull(shape), scale * random.uniform(0, 2.8, len(group))
    return pd.DataFrame({"group": group, "time": np.minimum(life, stop), "event": life <= stop})


def relife(times, event):
    from relife.lifetime_models import Weibull

    shape, rate = Weibull().fit(times, event=event).get_params()
    return shape, 1 / rate


def surpyval(times, event):
    from surpyval import Weibull

    return Weibull.fit(times, c=1 - event.astype(int)).params[::-1]


def reliability(times, event):
    from reliability.Fitters import Fit_Weibull_2P

    fit = Fit_Weibull_2P(times[event], times[~event], show_probability_plot=False, print_results=False)
    return fit.beta, fit.alpha


def lifelines(times, event):
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(times, event)
    return fit.rho_, fit.lambda_


def timed(work, repeats=3):
    best = np.inf
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        best = min(best, time.process_time() - began)
    return best, result


def against_peers():
    frame = simulate(GROUPS, 200)
    seconds, fits = timed(lambda: fit_lifetimes(frame, "group", ["weibull"]))
    assert fits[["shape_low", "scale_high"]].notna().all(axis=None)
    tracemalloc.start()
    fit_lifetimes(frame, "group", ["weibull"])
    mib = (tracemalloc.get_traced_memory()[1] + frame.memory_usage().sum()) / 2**20
    tracemalloc.stop()

    ours, estimates = seconds / GROUPS, fits[["shape", "scale"]].to_numpy()[:PEER_GROUPS]
    some = frame[frame["group"] < PEER_GROUPS].groupby("group")
    some = [(rows["time"].to_numpy(), rows["event"].to_numpy()) for _, rows in some]
    print("| Library | ms a fit | Times awaria's | Median difference in estimates | Largest |")
    print("|---|--:|--:|--:|--:|")
    print(f"| awaria | {1e3 * ours:.3f} | 1 | | |")
    met = mib < MOST_MIB
    for peer in (relife, surpyval, reliability, lifelines):
        with warnings.catch_warnings(action="ignore"):
            peer(*some[0])
            spent, theirs = timed(lambda peer=peer: [peer(*rows) for rows in some])
        ratio, differences = spent / PEER_GROUPS / ours, abs(np.array(theirs) / estimates - 1)
        met &= ratio >= LEAST_RATIO and np.median(differences) < MOST_DIFFERENCE
        print(
            f"| {peer.__name__} {version(peer.__name__)} | {1e3 * spent / PEER_GROUPS:.1f} | {ratio:.0f} "
            f"| {np.median(differences):.0e} | {differences.max():.0e} |"
        )
    print(f"\n{GROUPS:,} groups, {len(frame):,} rows: {seconds:.2f} s, {mib:.0f} MiB with the input.\n")
    return met


def with_tests():
    frame, met = simulate(400, 60), True
    print("| 400 groups of 60, fits and calibrated tests | s |\n|---|--:|")
    for label, families in (("Weibull", "weibull"), ("All ten families", None)):
        seconds = timed(partial(analyse_lifetimes, frame, "group", families), 1)[0]
        met &= seconds < MOST_TEST_SECONDS
        print(f"| {label} | {seconds:.1f} |", flush=True)
    return met


def as_in_the_pipeline():
    """Five families and the tests of one or two, against lifelines' bare fits of the three that it has."""
    from lifelines import ExponentialFitter, LogNormalFitter, WeibullFitter

    def loop(frame):
        for _, rows in frame.groupby("group"):
            for fitter in (ExponentialFitter, WeibullFitter, LogNormalFitter):
                fitter().fit(rows["time"].clip(lower=rows["resolution"] / 4), rows["event"])

    print("\n| Rows a group | Rounded to | ms a group | lifelines, ms | Ratio |\n|--:|---|--:|--:|--:|")
    met = True
    for groups, size, looped in ((200, 20, 8), (200, 500, 8), (2, 100_000, 2)):
        for label, step in (("minutes", 1 / 60), ("days", 24)):
            frame = simulate(groups, size)
            frame = frame.assign(time=(frame["time"] / step).round() * step, resolution=step)
            ours = timed(partial(analyse_lifetimes, frame, "group", FAMILIES, tested="chosen"), 2)[0] / groups
            with warnings.catch_warnings(action="ignore"):
                theirs = timed(partial(loop, frame[frame["group"] < looped]), 1)[0] / looped
            met &= theirs / ours >= LEAST_LOOP_RATIO
            print(f"| {size:,} | {label} | {1e3 * ours:.1f} | {1e3 * theirs:.0f} | {theirs / ours:.0f} |")
    return met


if __name__ == "__main__":
    sys.exit(int(not all([against_peers(), with_tests(), as_in_the_pipeline()])))
