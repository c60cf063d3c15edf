"""Ingest against DuckDB's bare load, as ratios of whole processes measured in one run.

    python benchmarks/ingest.py [--rows 1000000] [--repeats 3] [--small-only] [--cpu]

Needs about 3 GB of temporary disk. Memory is measured where the system reports it (not on Windows).
--cpu compares processor time instead of elapsed time, for a machine that is busy with other work.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GIB = 2**30

# Simulated: six years in order of time, 200 sites, 10 classes, 200,000 assets.
LOG = """
import duckdb, sys
path, first, rows, total = sys.argv[1], *map(int, sys.argv[2:])
duckdb.sql("set enable_progress_bar = false")
duckdb.sql(f'''
copy (
    select 1000000 + i * 3 as "Event ID", 'Site ' || asset % 200 as "Site",
        'Class ' || asset // 200 % 10 as "Device class", 'A' || asset as "Asset ID",
        strftime(began, '%d.%m.%Y %H:%M') as "Start",
        strftime(began + to_minutes(5 + (hash(i, 2) % 600)::int), '%d.%m.%Y %H:%M') as "End",
        ['Wear', 'Storm', 'Overload', 'Third party'][1 + (hash(i, 3) % 4)::int] as "Cause",
        hash(i, 4) % 500 as "Customers"
    from (
        select i, hash(i, 1) % 200000 as asset,
            timestamp '2019-01-01' + to_minutes(i * 3150000 // {total}) as began
        from range({first}, {first + rows}) t(i)
    )
) to '{path}'
''')
"""
BARE = """
import duckdb, sys
duckdb.connect(sys.argv[2]).execute("create table log as from read_csv(?)", [sys.argv[1]])
"""


def run(*arguments, cpu=False):
    """Seconds and peak bytes of one Python process."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    else:
        status, peak = process.wait(), 0
    if status:
        sys.exit(f"failed: {arguments}")
    return usage.ru_utime + usage.ru_stime if cpu else time.perf_counter() - began, peak


def measure(folder, rows, repeats, small_only, cpu):
    """Yield (what, figure, target or None)."""

    def ingest(log, workspace):
        return run("-m", "awaria", "ingest", log, "-w", workspace, cpu=cpu)

    log, odd = folder / "log.csv", folder / "odd.csv"
    run("-c", LOG, log, 0, rows, rows)
    with log.open("rb") as clean, odd.open("wb") as file:
        for number, line in enumerate(clean):
            file.write(line)
            if number == rows // 2:
                file.write(b"7,Site 1,Class 1,A1,5 March 2020 1:00 p.m.,ongoing,Wear,n/a\n\n8,Site 1\n")
    rounds = [
        (
            run("-c", BARE, log, folder / f"bare{n}.duckdb", cpu=cpu)[0],
            run("-c", BARE, log, ":memory:", cpu=cpu)[0],
            ingest(log, folder / f"small{n}")[0],
            ingest(odd, folder / f"odd{n}")[0],
        )
        for n in range(repeats)
    ]
    bare, in_memory, small, with_odd = (min(times) for times in zip(*rounds, strict=True))
    yield f"{rows:,} rows ({small:.2f} s) over the bare load into a file ({bare:.2f} s)", small / bare, 3
    yield f"The same over the bare load into memory ({in_memory:.2f} s)", small / in_memory, None
    yield (
        f"With odd values, a blank and a short row ({with_odd:.2f} s), over the bare load",
        with_odd / bare,
        3,
    )
    if small_only:
        return
    run("-c", LOG, log, 0, 10 * rows, 10 * rows)
    large, peak = ingest(log, folder / "large")
    yield f"{10 * rows:,} rows ({large:.1f} s) over {rows:,}", large / small, 12
    yield "Their peak memory, GiB", peak / GIB, 2
    added = []
    for n in range(repeats):
        run("-c", LOG, odd, 10 * rows + 1000 * n, 1000, 10 * rows)
        added.append(ingest(odd, folder / "large")[0])
    yield f"1,000 more rows ({min(added):.2f} s) over that load", min(added) / large, 0.1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--small-only", action="store_true")
    if hasattr(os, "wait4"):
        parser.add_argument("--cpu", action="store_true")
    parser.set_defaults(cpu=False)
    arguments = parser.parse_args()
    missed = False
    print("| Measure | Result | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for what, figure, target in measure(Path(folder), **vars(arguments)):
            over = target is not None and figure > target
            missed |= over
            goal = "" if target is None else f"at most {target}{', MISSED' if over else ''}"
            print(f"| {what} | {figure:.2f} | {goal} |", flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()
