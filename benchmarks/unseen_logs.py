"""Read a folder of logs with no options, and compare with answers fixed beforehand.

The folder's truth.json has an object for each file's name: `rows`, `first_start`, `total_hours`,
`planned_rows`, the columns that would do for `site`, and `ambiguous` (null, or why it must be refused).
"""

import argparse
import datetime as dt
import json
import math
import re
import tempfile
from collections import Counter
from pathlib import Path

from awaria import AwariaError, Workspace

# What the notes must say for a miss not to be silent.
OWNED_UP = {
    "rows": r"--only|rejected",
    "start": r"--map start",
    "hours": r"--map (end|duration)|No end or duration|was not used|Kept and flagged|whole days",
    "planned": r"Every row counts as a failure",
    "site": r"No site",
}


def misses(workspace, truth):
    found = workspace.sql("from outages order by source_sheet, source_row")
    [layout] = workspace.sql("from ingest_log").to_dict("records")
    notes = str(layout["notes"])
    site = re.search(r'\bsite = "(.*?)"', notes)
    first = dt.datetime.fromisoformat(truth["first_start"]).replace(tzinfo=None)
    hours = found["duration_h"].sum()
    checks = {
        "rows": (len(found), len(found) == truth["rows"]),
        "start": (str(found["started_at"][0]), abs(found["started_at"][0] - first).total_seconds() < 1),
        "hours": (hours, math.isclose(hours, truth["total_hours"] or 0, rel_tol=0.02)),
        "planned": (found["planned"].sum(), found["planned"].sum() == truth["planned_rows"]),
        "site": (
            site and site[1],
            not truth["site"] or bool(site and site[1] in map(str.strip, truth["site"])),
        ),
    }
    return {name: value for name, (value, is_right) in checks.items() if not is_right}, notes


def judge(path, truth):
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(folder)
        try:
            workspace.ingest(path)
        except AwariaError as error:
            return "refused, and ambiguous" if truth["ambiguous"] else "refused", str(error)
        wrong, notes = misses(workspace, truth)
    if not wrong:
        return "right", notes
    is_noted = all(re.search(OWNED_UP[name], notes) for name in wrong)
    return "missed, with a note" if is_noted else "missed silently", f"{wrong}\n{notes}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--verbose", action="store_true", help="show how each file was read")
    options = parser.parse_args()
    tally = Counter()
    for name, truth in json.loads((options.folder / "truth.json").read_text(encoding="utf-8")).items():
        outcome, detail = judge(options.folder / name, truth)
        tally[outcome] += 1
        if options.verbose:
            print(f"{name}: {outcome}\n{detail}\n")
    for outcome, count in tally.most_common():
        print(f"| {outcome} | {count} |")


if __name__ == "__main__":
    main()
