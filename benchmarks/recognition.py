"""Load real logs with no options, and compare with model-labelled answers that were fixed beforehand.

    python benchmarks/recognition.py FOLDER [--set NAME] [--verbose]

recognition_logs.json says where each log is published. Save each in FOLDER, under the name in `file`;
of a zip, save the one file in it, or the one that `path` names after a `!`.

A log's figures are right if all four of these agree with the answer, or with one of its other readings:

    rows      within 1%
    starts    the first and the last to the minute, and the answer's median within the middle 2% of the rows
    hours     the sum within 1%; nothing but zeros where the answer has none
    planned   the number of rows within 1%

Its grouping is right if the site, the class, the asset and the cause each come from an accepted column.
A refusal is right only for a log marked `may_ask`, if it names the option that the answer gives,
and if the figures are right with that option.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

from awaria import AwariaError, Workspace

TOLERANCE = 0.01
GROUPING = ("site", "device_class", "asset_id", "cause")


class Outcome(NamedTuple):
    figures: dict  # those that are wrong, with what was found
    grouping: dict
    is_loaded: bool = True
    is_warned: bool = False
    is_asked: bool = False
    said: str = ""


def wrong_figures(outages, answer):
    starts = sorted(outages["started_at"].dt.strftime("%Y-%m-%d %H:%M"))
    if not starts:
        return {"rows": 0}
    middle, reach = len(starts) // 2, math.ceil(len(starts) * TOLERANCE)
    around = starts[max(middle - reach, 0) : middle + reach + 1]
    sums = {
        "rows": len(starts),
        "hours": float(outages["duration_h"].sum()),
        "planned": int(outages["planned"].sum()),
    }
    wrong = {
        name: found
        for name, found in sums.items()
        if abs(found - (answer[name] or 0)) > TOLERANCE * (answer[name] or 0)
    }
    ends = {"first_start": starts[0], "last_start": starts[-1]}
    wrong |= {name: found for name, found in ends.items() if found != answer[name]}
    if not around[0] <= answer["median_start"] <= around[-1]:
        wrong["median_start"] = starts[middle]
    return wrong


def wrong_grouping(mapped, answer):
    def spaced(header):
        return " ".join(header.split()).casefold() if header else None

    return {
        name: mapped.get(name)
        for name in GROUPING
        if spaced(mapped.get(name)) not in map(spaced, answer[name])
    }


def compared(workspace, folder, answer):
    """With the reading that it comes closest to."""
    log = workspace.sql("from ingest_log where status = 'loaded'").iloc[-1]
    outages = workspace.sql("select started_at, duration_h, planned from outages")
    layout = tomllib.loads((folder / "layouts" / f"{log['layout']}.toml").read_text(encoding="utf-8"))
    readings = [answer | other for other in [{}, *(answer.get("also") or [])]]
    misses = [(wrong_figures(outages, each), wrong_grouping(layout["map"], each)) for each in readings]
    figures, grouping = min(misses, key=lambda each: tuple(map(len, each)))
    return Outcome(figures, grouping, is_warned=bool(log["warnings"]), said=log["notes"])


def judge(path, answer):
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(folder)
        try:
            workspace.ingest(path)
        except AwariaError as error:
            options = answer.get("options") if answer["may_ask"] else None
            if options and options[0] in str(error):
                command = [sys.executable, "-m", "awaria", "ingest", path.resolve(), *options]
                if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode == 0:
                    return compared(workspace, Path(folder), answer)._replace(is_asked=True)
            return Outcome({"rows": 0}, {}, is_loaded=False, said=str(error))
        return compared(workspace, Path(folder), answer)


def tally(outcomes):
    right = [each for each in outcomes if not each.figures]
    wrong = [each for each in outcomes if each.figures and each.is_loaded]
    return {
        "Rows, starts, hours and planned work right": len(right),
        "... and the grouping too": sum(not each.grouping for each in right),
        "... after a question that the file leaves open": sum(each.is_asked for each in right),
        "... with a warning all the same": sum(each.is_warned for each in right),
        "Refused": sum(not each.is_loaded for each in outcomes),
        "A figure wrong, with a warning": sum(each.is_warned for each in wrong),
        "A figure wrong, with no warning": sum(not each.is_warned for each in wrong),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--answers", type=Path, default=Path(__file__).with_name("recognition_logs.json"))
    parser.add_argument("--set", help="only the logs of this set")
    parser.add_argument("--verbose", action="store_true", help="show how each log that is wrong was read")
    options = parser.parse_args()
    answers = json.loads(options.answers.read_text(encoding="utf-8"))
    outcomes = []
    for answer in (each for each in answers if options.set in (None, each.get("set"))):
        outcomes.append(outcome := judge(options.folder / answer["file"], answer))
        if options.verbose and (found := outcome.figures | outcome.grouping):
            wanted = {name: answer[name] for name in found}
            print(f"{answer['file']}: found {found}, not {wanted}\n{outcome.said}\n", flush=True)
    print(f"| Outcome | Of {len(outcomes)} logs | Share |\n|---|--:|--:|")
    for name, count in tally(outcomes).items():
        print(f"| {name} | {count} | {count / max(len(outcomes), 1):.0%} |")


if __name__ == "__main__":
    main()
