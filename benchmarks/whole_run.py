"""`awaria run --direct` in a new workspace, as ratios of whole processes measured in one run.

    python benchmarks/whole_run.py FOLDER [PART...]

FOLDER holds Ausgrid's public log. The parts are small, prefect, million and memory; all of them, unless
named. The last needs about 10 GB of temporary disk, and a system that reports memory (not Windows).
"""

import sys
import tempfile
from itertools import count
from pathlib import Path

from ingest import BARE, GIB, LOG, run

IMPORTS = "import pandas, duckdb, scipy.stats, matplotlib.pyplot, lifelines, statsmodels.api, typst"
NUMBERS = count()


def best(repeats, *commands):
    """The shortest time of each command. They take turns, so that a busy spell slows all of them."""
    rounds = [[run(*command())[0] for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def fresh(folder, *arguments):
    return lambda: ("-m", "awaria", *arguments, "-w", folder / str(next(NUMBERS)))


def small(folder, ausgrid):
    imports, log, demo = best(
        7,
        lambda: ("-c", IMPORTS),
        fresh(folder, "run", ausgrid, "--direct"),
        fresh(folder, "demo", "--direct"),
    )
    yield f"Ausgrid ({log:.1f} s), over the imports ({imports:.1f} s)", log / imports, 2
    yield f"The demo ({demo:.1f} s), over the imports", demo / imports, 3


def prefect(folder, ausgrid):
    def again():
        (folder / "used" / "warehouse.duckdb").unlink(missing_ok=True)
        return "-m", "awaria", "run", ausgrid, "-w", folder / "used"

    run(*again())
    first, later, direct = best(
        3, fresh(folder, "run", ausgrid), again, fresh(folder, "run", ausgrid, "--direct")
    )
    yield (
        f"Ausgrid's first run with Prefect ({first:.1f} s), over a later one ({later:.1f} s)",
        first / later,
        1.1,
    )
    yield f"The same, over `--direct` ({direct:.1f} s)", first / direct, None


def million(folder, _):
    run("-c", LOG, log := folder / "log.csv", 0, 10**6, 10**6)
    [bare] = best(3, lambda: ("-c", BARE, log, folder / f"{next(NUMBERS)}.duckdb"))
    [whole] = best(2, fresh(folder, "run", log, "--direct"))
    yield (
        f"A million rows ({whole:.0f} s), over DuckDB's bare load into a file ({bare:.2f} s)",
        whole / bare,
        25,
    )


def memory(folder, _):
    run("-c", LOG, log := folder / "log.csv", 0, 10**7, 10**7)
    run("-m", "awaria", "ingest", log, "-w", folder / "large")
    seconds, peak = run("-m", "awaria", "analyse", "-w", folder / "large")
    yield f"Peak memory of the analysis of 10 million rows ({seconds:.0f} s), in GiB", peak / GIB, 4


def main(logs, names):
    missed, parts = False, (small, prefect, million, memory)
    print("| Measure | Result | Target |\n|---|---|---|")
    for part in (part for part in parts if not names or part.__name__ in names):
        with tempfile.TemporaryDirectory() as folder:
            for what, figure, target in part(Path(folder), logs / "ausgrid_2020_2021.csv"):
                missed |= (over := target is not None and figure > target)
                goal = f"at most {target}{', missed' * over}" if target else ""
                print(f"| {what} | {figure:.2f} | {goal} |", flush=True)
    return missed


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
