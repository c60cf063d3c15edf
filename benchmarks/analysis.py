"""The whole analysis of a simulated log, against a loop of lifelines and statsmodels that only fits.

    python benchmarks/analysis.py [--rows 1000000] [--sample 30]

The loop is timed on a sample of the 2,000 pairs of site and class, and scaled up. It is spared the
211 larger groups, two of the five families, every test, and the reading of its data.
"""

import argparse
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from lifelines import ExponentialFitter, LogNormalFitter, WeibullFitter
from statsmodels.discrete.discrete_model import NegativeBinomial, Poisson

from awaria import Workspace
from ingest import GIB, LOG, run

# The analysis, with a `map` that adds up the time of the work that --dask would send away.
ANALYSE = """
import sys, time
from pathlib import Path
from awaria.analysis.run import analyse
from awaria.files import Folder
spent = 0
def timed(function, items):
    global spent
    for item in items:
        began = time.perf_counter()
        result = function(item)
        spent += time.perf_counter() - began
        yield result
analyse(Folder(Path(sys.argv[1])), {}, timed)
Path(sys.argv[2]).write_text(str(spent))
"""


def loop_seconds(workspace, sample):
    """What the loop would take for all groups."""
    groups = workspace.sql("select distinct site, device_class from failure_counts order by all")
    groups["drawn"] = np.random.default_rng(0).permutation(len(groups)) < sample
    drawn = {"keys": (groups["site"] + groups["device_class"])[groups["drawn"]].tolist()}
    lives = workspace.sql(
        """
        select
            site, device_class, duration_h,
            lead(started_at) over (partition by asset_id order by started_at) as next_at,
            epoch(coalesce(next_at, max(ended_at) over () + interval 1 hour) - ended_at) / 3600 as uptime_h
        from failures where list_contains($keys, site || device_class)""",
        drawn,
    )
    counts = workspace.sql("from failure_counts where list_contains($keys, site || device_class)", drawn)
    began = time.perf_counter()
    for _, own in lives.groupby(["site", "device_class"]):
        for fitter in (ExponentialFitter, WeibullFitter, LogNormalFitter):
            fitter().fit(own["duration_h"])
            fitter().fit(own["uptime_h"], own["next_at"].notna())
    for _, own in counts.groupby(["site", "device_class"]):
        for model in (Poisson, NegativeBinomial):
            model(own["failures"], np.ones(len(own)), exposure=own["exposure"]).fit(disp=False)
    return (time.perf_counter() - began) * len(groups) / sample


def main(rows, sample):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run("-c", LOG, folder / "log.csv", 0, rows, rows)
        run("-m", "awaria", "ingest", folder / "log.csv", "-w", folder)
        seconds, peak = run("-c", ANALYSE, folder, folder / "spent")
        spread = float((folder / "spent").read_text())
        reporting, _ = run("-m", "awaria", "report", "-w", folder)
        with warnings.catch_warnings(action="ignore"):
            loop = loop_seconds(Workspace(folder), sample)
    print(
        "| Rows | Analysis | Peak memory | Of which --dask can spread | Report | Loop | Loop over analysis |"
    )
    print("|---|---|---|---|---|---|---|")
    cells = (
        f"{seconds:.0f} s | {peak / GIB:.1f} GiB | {spread / seconds:.0%} | {reporting:.0f} s | {loop:.0f} s"
    )
    print(f"| {rows:,} | {cells} | {loop / seconds:.1f} |")
    return loop / seconds >= 10


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--sample", type=int, default=30)
    sys.exit(not main(**vars(parser.parse_args())))
