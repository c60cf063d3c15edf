"""How often the tests for counts and repairable equipment fire on true models, and how often limits hold.

    python benchmarks/count_calibration.py [--runs 2000] [TABLE ...]

All data are simulated. A test should fire 3 to 7% of the time and 95% limits should hold 93 to 97%. A figure
outside its range has a star; the run fails if one is on the unsafe side by more than two standard errors.
Figures marked † are for a method used outside its own model, and have no range.
"""

import argparse
import sys

import numpy as np
import pandas as pd

from awaria.fitting.comparison import compare_sites
from awaria.fitting.counts import analyse_counts
from awaria.fitting.counts_trend import count_trends
from awaria.fitting.repairable import mean_cumulative, trend_tests

ALPHA = 0.05
TESTS = {"ks": "Kolmogorov", "ad": "Anderson-Darling", "chi2": "χ²", "sign": "Sign"}
# Bins, mean failures a bin, and the longest exposure over the shortest.
POISSON = [
    *((10, 0.5, 1), (10, 3, 1), (12, 1, 1), (12, 20, 1), (36, 0.2, 1), (36, 2, 1), (36, 2, 10)),
    *((120, 0.05, 1), (120, 0.05, 10), (120, 0.3, 1), (120, 5, 1), (120, 500, 1.1)),
    *((1000, 0.02, 1), (1000, 3, 1)),
]
# The same, and v.
POLYA = [
    *((10, 5, 1, 2), (12, 20, 1, 1), (36, 0.5, 1, 0.5), (36, 5, 1, 2), (36, 5, 10, 2), (36, 10, 1, 0.3)),
    *((120, 0.2, 1, 0.3), (120, 200, 1.1, 5), (1000, 2, 1, 1)),
]
unsafe = []


def fires(events):
    return judged(events, 0.03, 0.07, worse=1)


def holds(events):
    return judged(events, 0.93, 0.97, worse=-1)


def held(rows, name, truth):
    """An upper limit that is unknown is infinite."""
    rows = rows[rows[f"{name}_low"].notna()]
    return (rows[f"{name}_low"] <= truth) & ~(rows[f"{name}_high"] < truth)


def percent(events):
    return f"{100 * np.mean(events):.1f}"


def judged(events, low, high, worse):
    if len(events) < 100:
        return "–"
    share = np.mean(events)
    if worse * (share - (high if worse > 0 else low)) > 2 * np.sqrt(ALPHA * (1 - ALPHA) / len(events)):
        unsafe.append(share)
    return percent(events) + "\\*" * (not low <= round(share, 3) <= high)


def beside(calibrated, textbook):
    return f"{calibrated} ({percent(textbook)})" if calibrated != "–" else calibrated


def series(rng, runs, bins, mean, unequal=1, v=None):
    exposure = np.geomspace(1, unequal, bins)
    exposure /= exposure.mean()
    bursts = rng.gamma(v, 1 / v, (runs, bins)) if v else np.ones((runs, bins))
    return pd.DataFrame(
        {
            "run": np.repeat(np.arange(runs), bins),
            "bin_start": np.tile(2000 + np.arange(bins) / 12, runs),
            "exposure": np.tile(exposure, runs),
            "count": rng.poisson(mean * exposure * bursts).ravel(),
        }
    )


def goodness(tests):
    for name in TESTS:
        rows = tests[(tests.test == name) & (tests.status == "ok")]
        yield beside(fires(rows.reject.astype(bool)), rows.p_textbook <= ALPHA)


def poisson(rng, runs):
    yield "Bins", "Mean", "Exposure ratio", "Pólya chosen", *TESTS.values(), "Mean held"
    for bins, mean, unequal in POISSON:
        fits, tests = analyse_counts(series(rng, runs, bins, mean, unequal), "run", ["poisson"])
        choice = beside(fires(~fits.chosen), ~fits.chosen_textbook)
        yield bins, mean, unequal, choice, *goodness(tests), holds(held(fits, "mean", mean))


def polya(rng, runs):
    yield "Bins", "Mean", "Exposure ratio", "v", *TESTS.values(), "Mean held", "By the chosen law†"
    for bins, mean, unequal, v in POLYA:
        frame = series(rng, runs, bins, mean, unequal, v)
        tests = analyse_counts(frame, "run", ["polya"])[1]
        fits = analyse_counts(frame, "run", tested="none")[0]
        own, plain = (held(fits[fits.family == family], "mean", mean) for family in ("polya", "poisson"))
        chosen = percent(held(fits[fits.chosen], "mean", mean))
        yield bins, mean, unequal, v, *goodness(tests), beside(holds(own), plain), chosen


def regression(rng, runs):
    yield "Months", "Mean", "v", "Trend found", "Season found", "Yearly ratio held"
    for bins, mean, v in [
        (12, 5, None),
        (12, 5, 5),
        (12, 20, 2),
        (36, 1, None),
        (36, 20, 2),
        (72, 0.3, None),
        (72, 5, 0.5),
        (240, 5, 2),
    ]:
        found = count_trends(series(rng, runs, bins, mean, v=v), "run").dropna(subset="trend")
        season = fires(found.season_p.dropna() <= ALPHA)
        yield (
            bins,
            mean,
            v or "Poisson",
            fires(found.trend_p <= ALPHA),
            season,
            holds(held(found, "yearly_ratio", 1)),
        )


def repairable(rng, runs):
    yield "Failures", "Process", "Trend found (Laplace)", "MIL-HDBK-189†", "β held"
    for n, shape in [(10, 1), (30, 1), (1000, 1), (10, 0.6), (30, 0.6), (1000, 0.6), (30, 2)]:
        times = rng.weibull(shape, (runs, n)).cumsum(axis=1).ravel()
        found = trend_tests(pd.DataFrame({"run": np.repeat(np.arange(runs), n), "time": times}), "run")
        trend = beside(fires(found.trend != "none"), found.laplace_p <= ALPHA)
        # Only exponential gaps make a power-law process.
        beta = holds(held(found, "beta", 1)) if shape == 1 else percent(held(found, "beta", 1)) + "†"
        yield n, f"Weibull gaps, shape {shape}", trend, percent(found.mil_hdbk_p <= ALPHA), beta
    for n, storms in [(60, 6), (1000, 5), (1000, 30)]:
        # Half of the failures come in storms of unequal size, each a hundredth of the record long.
        storm = (
            rng.dirichlet(np.ones(storms), runs).cumsum(axis=1)[:, None] < rng.random((runs, n // 2, 1))
        ).sum(axis=2)
        stormy = np.take_along_axis(rng.random((runs, storms)), storm, 1) + rng.random(storm.shape) / 100
        times = np.c_[stormy % 1, rng.random(storm.shape)].ravel()
        found = trend_tests(
            pd.DataFrame({"run": np.repeat(np.arange(runs), n), "time": times, "end": 1}), "run"
        )
        trend = beside(fires(found.trend != "none"), found.laplace_p <= ALPHA)
        yield (
            n,
            f"{storms} storms",
            trend,
            percent(found.mil_hdbk_p <= ALPHA),
            percent(held(found, "beta", 1)) + "†",
        )


def cumulative(rng, runs):
    yield "Units", "Failures a unit", "Variance of units' rates", "Late entry", "Function held"
    for units, rate, variance, late in [
        (10, 3, 0, 0),
        (10, 3, 0.5, 0),
        (40, 1, 0.5, 0),
        (40, 5, 0.5, 0.5),
        (300, 0.2, 1, 0.5),
    ]:
        size = runs * units
        entry = rng.uniform(0, 0.5, size) * (rng.random(size) < late)
        end = rng.uniform(0.8, 2, size)
        own = rng.gamma(1 / variance, variance, size) if variance else 1
        failing = np.repeat(np.arange(size), rng.poisson(rate * own * (end - entry)))
        unit = np.r_[failing, np.arange(size)]
        frame = pd.DataFrame({"run": unit // units, "unit": unit, "entry": entry[unit]})
        frame["time"] = np.r_[rng.uniform(entry[failing], end[failing]), end]
        frame["event"] = (frame.index < len(failing)).astype(int)
        at_one = mean_cumulative(frame, "run").query("time <= 1").groupby("run").tail(1)
        yield units, rate, variance, f"{late:.0%}", holds(held(at_one, "mcf", rate))


def comparison(rng, runs):
    yield "Sites", "Lives a site", "Censored", "Log-rank fires", "Any verdict", "Time ratio held"
    for sites, n, stop in [
        (2, 10, np.inf),
        (2, 200, 1),
        (5, 20, 2),
        (12, 100, 0.6),
        (40, 10, 1.5),
        (40, 10, np.inf),
        (40, 100, 0.12),
    ]:
        size = runs * sites * n
        life, watched = rng.weibull(1.5, size), stop * rng.uniform(0.2, 1, size)
        run, site = np.divmod(np.arange(size) // n, sites)
        frame = pd.DataFrame({"run": run, "site": site, "time": np.minimum(life, watched)})
        found = compare_sites(frame.assign(event=(life <= watched).astype(int)), "run")
        each = found.assign(odd=found.verdict.isin(["shorter", "longer"])).groupby("run")
        test = beside(fires(each.logrank_p.first() <= ALPHA), each.logrank_p_textbook.first() <= ALPHA)
        verdict = judged(each.odd.any(), 0, 0.07, worse=1)
        yield sites, n, f"{np.mean(life > watched):.0%}", test, verdict, holds(held(found, "time_ratio", 1))


TABLES = {table.__name__: table for table in (poisson, polya, regression, repairable, cumulative, comparison)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--runs", type=int, default=2000)
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(unknown)}")
    for name in options.tables or TABLES:
        print(f"\n{name}: per cent, with the textbook's in brackets\n")
        for number, cells in enumerate(TABLES[name](np.random.default_rng(1), options.runs)):
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            if not number:
                print("|---" * len(cells) + "|")
    if unsafe:
        sys.exit(f"{len(unsafe)} figures are on the unsafe side of their range.")


if __name__ == "__main__":
    main()
