"""How well the ranking finds the truth, on simulated fleets, through `ingest` and `analyse`.

    python benchmarks/ranking.py [RUNS]

The first table is for 40 sites twentyfold apart in size, each with its own mix of five classes whose rates
are thirtyfold apart, over five years; the median site has about 100 failures. The second is for eight sites
of 150 sections that differ in age, in length and by chance, with a season and storms; it takes three times
the runs.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from fleets import Fleet, analysed, simulate

SITES, MONTHS = 40, 60
RATES = np.array([0.02, 0.05, 0.1, 0.25, 0.6]) / 12
BURSTS = ("none", "clusters", "storms", "spells")
AGES = {None: (8, 35), "Beech": (25, 45), "Cedar": (3, 18)}
MIXED = Fleet(assets=150, rate=0.3, km=0.2, ages=AGES, shape=2, own_variance=0.5, season=0.6, storms=5)
WORSE = 1.6


def many_sites(seed, spread, bursts):
    """The log and the register, and each site's true ratio."""
    rng = np.random.default_rng(seed)
    truth = rng.lognormal(0, spread, SITES)
    units = np.ceil(np.geomspace(22, 440, SITES)[:, None] * rng.dirichlet(np.ones(len(RATES)), SITES))
    mean = np.repeat((truth[:, None] * units * RATES)[:, :, None], MONTHS, axis=2)
    if bursts == "storms":  # A bad month hits all of a site's classes, in proportion to its size.
        mean *= rng.gamma(1, 1, (SITES, 1, MONTHS))
    elif bursts == "spells":  # Bad half-years.
        mean *= np.repeat(rng.gamma(4, 1 / 4, (SITES, 1, MONTHS // 6)), 6, axis=2)
    size = 3 if bursts == "clusters" else 1  # Each event brings one failure or more at once.
    events = np.indices(mean.shape).reshape(3, -1).repeat(rng.poisson(mean / size).ravel(), axis=1)
    days = (events[2] + rng.random(events.shape[1])) * 365.25 / 12
    site, kind, days = np.array([*events[:2], days]).repeat(rng.geometric(1 / size, len(days)), axis=1)
    start = pd.Timestamp("2020-01-01") + pd.to_timedelta(days + rng.random(len(days)) / 48, unit="D")

    def named(site, kind):
        return {"site": [f"Site {n:02.0f}" for n in site], "device_class": [f"Class {n:.0f}" for n in kind]}

    log = pd.DataFrame({"start": start.floor("s"), **named(site, kind)})
    register = pd.DataFrame({**named(*np.indices(units.shape).reshape(2, -1)), "quantity": units.ravel()})
    return (log, register), truth


def ranking(tables):
    with tempfile.TemporaryDirectory() as folder:
        return analysed(Path(folder), tables).sql("from site_ranking order by site")


def order_found(seed, bursts):
    tables, truth = many_sites(seed, 0.4, bursts)
    table, true_rank = ranking(tables), stats.rankdata(-truth)
    held = (table["rank_low"] <= true_rank) & (true_rank <= table["rank_high"])
    alike = ranking(many_sites(seed, 0, bursts)[0])
    correlations = (stats.spearmanr(table[name], truth)[0] for name in ("ratio", "failures"))
    return *correlations, held.mean(), (alike["verdict"] != "typical").any()


def mixed_fleet(seed):
    alike = ranking(simulate(MIXED, seed))
    table = ranking(simulate(replace(MIXED, ratio={"Ash": WORSE, None: 1}), seed))
    truth = np.where(table["site"] == "Ash", WORSE, 1)
    held = (table["ratio_low"] <= truth) & (truth <= table["ratio_high"])
    bad = table.iloc[0]
    return (
        (alike["verdict"] != "typical").any(),
        held.mean(),
        held[0],
        bad["verdict"] == "worse",
        bad["failures"],
    )


def main(runs):
    met = True
    print(
        "| Bursts | Correlation, fair | Correlation, raw counts | Rank intervals hold | Alike: any verdict |"
    )
    print("|---|---|---|---|---|")
    for bursts in BURSTS:
        fair, raw, held, false = np.mean([order_found(seed, bursts) for seed in range(runs)], axis=0)
        print(f"| {bursts} | {fair:.2f} | {raw:.2f} | {held:.1%} | {false:.0%} |", flush=True)
        met &= fair >= 0.8 and held >= 0.9 and false <= 0.1
    false, held, own, found, failures = np.mean([mixed_fleet(seed) for seed in range(3 * runs)], axis=0)
    print(
        "\n| Alike: any verdict | Ratio limits hold | Those of the worse site | It is found | Its failures |"
    )
    print("|---|---|---|---|---|")
    print(f"| {false:.0%} | {held:.1%} | {own:.0%} | {found:.0%} | {failures:.0f} |")
    return met and false <= 0.1 and held >= 0.9 and found >= 0.7


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 30))
