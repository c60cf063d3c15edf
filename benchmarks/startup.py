"""Quick commands against a bare `import duckdb`, and what Prefect adds to a run.

    python benchmarks/startup.py

Each figure is the best of several whole processes, taken in turn.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from ingest import run

AWARIA = ("-m", "awaria")


def best(commands, repeats):
    rounds = [[run(*command)[0] for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main(folder):
    run(*AWARIA, "demo", "--direct", "-w", folder)
    quick = {
        "`awaria --help`": ("--help",),
        '`awaria sql "from site_ranking"`': ("sql", "from site_ranking", "-w", folder),
        '`awaria sql "select count(*) from outages"`': ("sql", "select count(*) from outages", "-w", folder),
    }
    bare, *times = best([("-c", "import duckdb"), *((*AWARIA, *command) for command in quick.values())], 15)
    print(f"| Command | Seconds | Over `import duckdb` ({bare:.2f} s) |\n|---|---|---|")
    for name, seconds in zip(quick, times, strict=True):
        print(f"| {name} | {seconds:.2f} | {seconds / bare:.1f} |")

    idle = (*AWARIA, "run", "-w", folder)
    direct, later = best([(*idle, "--direct"), idle], 3)
    shutil.rmtree(folder / ".awaria" / "prefect")
    print(
        f"\nPrefect adds {later - direct:.1f} s to a run, "
        f"and {run(*idle)[0] - direct:.1f} s to a workspace's first."
    )
    return max(times) <= 4 * bare


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(Path(name)))
