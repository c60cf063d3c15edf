"""How often the last period has an alert, on simulated fleets, through `ingest` and `analyse`.

    python benchmarks/alerts.py [RUNS]

Eight sites each have about 10 failures a month for three years, with a season and unlike assets. In the
second row one of them triples two months before the end, and the log is analysed after each of those months.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fleets import Fleet, analysed, simulate

STEADY = Fleet(assets=100, rate=1.2, first="2022-01-01", season=0.3, own_variance=0.3)
RISE, FIRST_MONTH = "2024-11-01", "2024-11-30"


def alerts(workspace):
    return workspace.sql("from findings where kind = 'alert'")


def tripled(seed):
    log, register = simulate(STEADY, seed)
    more, _ = simulate(replace(STEADY, rate=2 * STEADY.rate, first=RISE, season=0), seed + 10_000)
    return pd.concat([log, more[more["site"] == "Ash"]]), register


def trial(folder, seed):
    """Whether the steady fleet has any alert, and whether the site that tripled has one within two months."""
    false = not alerts(analysed(folder / "steady", simulate(STEADY, seed))).empty
    workspace = analysed(folder / "tripled", tripled(seed), to=FIRST_MONTH)
    if not (found := "Ash" in set(alerts(workspace)["site"])):
        workspace.analyse()
        found = "Ash" in set(alerts(workspace)["site"])
    return false, found


def main(runs):
    results = []
    for seed in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            results.append(trial(Path(folder), seed))
    false, found = pd.DataFrame(results).mean()
    print(f"| Nothing changes: any alert | {false:.0%} |\n| A site triples: its alert | {found:.0%} |")
    return false <= 0.1 and found >= 0.8


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 100))
