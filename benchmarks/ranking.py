"""How well the fair ranking finds the truth, on simulated fleets of 40 sites.

    python benchmarks/ranking.py [RUNS]

Sizes are twentyfold apart, and each site has its own mix of five classes whose rates are
thirtyfold apart. A fleet is observed for 60 months; the median site has about 100 failures.
"""

import sys

import numpy as np
import pandas as pd
from scipy import stats

from awaria.analysis.league import ranked, tally

SITES, BINS = 40, 60
RATES = np.array([0.02, 0.05, 0.1, 0.25, 0.6]) / 12


def fleet(rng, spread, bursts):
    """The amounts that the analysis would rank, and each site's true ratio."""
    truth = rng.lognormal(0, spread, SITES)
    units = np.geomspace(22, 440, SITES)[:, None] * rng.dirichlet(np.ones(len(RATES)), SITES)
    mean = np.repeat((truth[:, None] * units * RATES)[:, :, None], BINS, axis=2)
    if bursts == "clusters":  # Each event brings one failure or more, three on average.
        events = rng.poisson(mean / 3)
        counts = events + rng.poisson(rng.gamma(np.maximum(events, 1e-12), 2))
    elif bursts == "storms":  # A bad month hits all of a site's classes, in proportion to its size.
        counts = rng.poisson(mean * rng.gamma(1, 1, (SITES, 1, BINS)))
    elif bursts == "spells":  # Bad half-years.
        counts = rng.poisson(mean * np.repeat(rng.gamma(4, 1 / 4, (SITES, 1, BINS // 6)), 6, axis=2))
    else:
        counts = rng.poisson(mean)
    site, stratum, month = np.indices(counts.shape).reshape(3, -1)
    amounts = pd.DataFrame(
        {"site": site, "stratum": stratum, "bin_start": month, "weight": units[site, stratum]}
    )
    return amounts.assign(failures=counts.ravel(), failures_squares=counts.ravel()), truth


def trial(rng, spread, bursts):
    amounts, truth = fleet(rng, spread, bursts)
    table = ranked(tally(amounts, "failures", "weight"), 0.05).sort_values("site")
    singled_out = (table["verdict"] != "typical").any()
    if not spread:
        return np.nan, np.nan, np.nan, singled_out
    true_rank = stats.rankdata(-truth)
    held = ((table["rank_low"] <= true_rank) & (true_rank <= table["rank_high"])).mean()
    return (
        stats.spearmanr(table["ratio"], truth)[0],
        stats.spearmanr(table["observed"], truth)[0],
        held,
        singled_out,
    )


def main(runs):
    rng, met = np.random.default_rng(7), True
    print(
        "| Bursts | Correlation, fair | Correlation, raw counts | Rank intervals hold | Alike: "
        "any site singled out |"
    )
    print("|---|---|---|---|---|")
    for bursts in ("none", "clusters", "storms", "spells"):
        fair, raw, held, _ = np.mean([trial(rng, 0.4, bursts) for _ in range(runs)], axis=0)
        false = np.mean([trial(rng, 0, bursts)[3] for _ in range(runs)])
        print(f"| {bursts} | {fair:.2f} | {raw:.2f} | {held:.1%} | {false:.1%} |", flush=True)
        met &= fair >= 0.8 and held >= 0.9 and false <= 0.1
    return met


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 400))
