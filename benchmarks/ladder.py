"""Supply structures: the time to evaluate large ones, and how often limits from measured rates hold.

    python benchmarks/ladder.py [--repeats 3] [--trials 1000]

Times are of whole `awaria system` processes, and are set against the same command on one element.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import tomli_w

from awaria.systems.evaluation import evaluate
from awaria.systems.parsing import parse_system
from awaria.systems.uncertainty import Measurement

ELEMENT = {"rate_per_year": 8.76, "repair_h": 10}
Q = 0.01


def grid(rows, columns):
    """From corner to corner. Two rows make a ladder."""
    ends = {(0, 0): "in", (rows - 1, columns - 1): "out"}
    points = [(r, c) for r in range(rows) for c in range(columns)]
    pairs = [((r, c), to) for r, c in points for to in ((r + 1, c), (r, c + 1)) if to in points]
    return [[ends.get(point, str(point)) for point in pair] for pair in pairs]


def ladder(rungs):
    """Two rails, joined at both ends and by the rungs between: 3 × rungs + 2 elements."""
    rails = [["in", *(f"{side}{i}" for i in range(rungs)), "out"] for side in "ab"]
    along = [rail[i : i + 2] for rail in rails for i in range(rungs + 1)]
    return along + [[f"a{i}", f"b{i}"] for i in range(rungs)]


def ladder_unavailability(rungs):
    """Rung by rung, from the chances that both rails or just one are live."""
    p, both, one, lost = 1 - Q, 1.0, 0.0, 0.0
    for _ in range(rungs + 1):
        lost += both * Q * Q + one * Q
        arriving = both * 2 * p * Q + one * p
        both, one = both * p * p + arriving * p, arriving * Q
    return lost


def run(pairs, folder, repeats):
    # Shuffled, so that the order in the file is no help.
    links = [[*pairs[i], f"e{i}"] for i in np.random.default_rng(1).permutation(len(pairs))]
    document = {
        "top": "net",
        "elements": {link[2]: ELEMENT for link in links},
        "blocks": {"net": {"network": links}},
    }
    path = folder / "system.toml"
    path.write_text(tomli_w.dumps(document), encoding="utf-8")
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        command = [sys.executable, "-m", "awaria", "system", str(path), "--format", "json"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=folder)
        seconds.append(time.perf_counter() - began)
    if done.returncode and "too interwoven" not in done.stderr:
        sys.exit(done.stderr)
    return min(seconds), json.loads(done.stdout or "null")


def timings(repeats):
    cases = {
        "One element": [["in", "out"]],
        "Ladder": ladder(66),
        "Long ladder": ladder(666),
        "Grid of 6 × 6": grid(6, 6),
        "Grid of 7 × 7": grid(7, 7),
        "Grid of 20 × 20": grid(20, 20),
    }
    with tempfile.TemporaryDirectory() as folder:
        runs = {name: run(pairs, Path(folder), repeats) for name, pairs in cases.items()}
    print("| Network | Elements | Seconds | Against one element | Cut sets | Path sets |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (seconds, result) in runs.items():
        sets = [f"{result[key]['total']:.3g}" if result else "refused" for key in ("cut_sets", "path_sets")]
        ratio = seconds / runs["One element"][0]
        print(f"| {name} | {len(cases[name])} | {seconds:.2f} | {ratio:.1f} | {' | '.join(sets)} |")
    seconds, result = runs["Ladder"]
    error = abs(result["unavailability"] / ladder_unavailability(66) - 1)
    print(f"\nThe ladder's unavailability differs from a rung-by-rung recursion by {error:.0e} of itself.\n")
    return error < 1e-12 and seconds < 2 * runs["One element"][0]


class SimulatedLogs:
    """Each class fails 0.5 times a year, with lognormal outages of mean 10 h."""

    def __init__(self, rng, expected, sigma):
        self.groups = {}
        for name in ("Feed", "Pump"):
            n = max(int(rng.poisson(expected)), 1)
            hours = rng.lognormal(np.log(10) - sigma**2 / 2, sigma, n)
            spread = hours.std(ddof=1) if n > 1 else 0.0
            self.groups[name] = Measurement(None, name, n, expected / 0.5, "unit", 1, n, hours.mean(), spread)

    def measurement(self, site, device_class):
        return self.groups[device_class]


def coverage(trials):
    elements = {"feed": {"device_class": "Feed"}} | {name: {"device_class": "Pump"} for name in "abc"}
    blocks = {"pumps": {"at_least": 2, "of": list("abc")}, "supply": {"series": ["feed", "pumps"]}}
    q = 0.5 * 10 / 8760
    pumps = 3 * q**2 - 2 * q**3
    truths = {"pumps": pumps, "supply": q + pumps - q * pumps}
    print(
        "| Failures a class | σ of log duration | Two of three pumps | With their feed |\n|--:|--:|--:|--:|"
    )
    rng, shares = np.random.default_rng(2), []
    for expected in (5, 30, 200):
        for sigma in (0.5, 1.0, 1.5):
            row = []
            for top, truth in truths.items():
                system = parse_system({"top": top, "elements": elements, "blocks": blocks}, "")
                results = (evaluate(system, SimulatedLogs(rng, expected, sigma)) for _ in range(trials))
                row.append(
                    np.mean([r["unavailability_low"] <= truth <= r["unavailability_high"] for r in results])
                )
            print(f"| {expected} | {sigma} | {row[0]:.1%} | {row[1]:.1%} |", flush=True)
            shares += row if sigma <= 1 else []
    return min(shares) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / trials)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--trials", type=int, default=1000)
    arguments = parser.parse_args()
    sys.exit(0 if all([timings(arguments.repeats), coverage(arguments.trials)]) else 1)
