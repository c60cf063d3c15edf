"""Read real logs with no options, and compare with model-labelled answers that were fixed beforehand.

    python benchmarks/real_logs.py FOLDER [--set NAME] [--verbose]

real_logs.json says where each file is published. Save each in FOLDER under the name in `file`.
"""

import argparse
import json
import math
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

from awaria import AwariaError, Workspace

GROUPING = ("site", "device_class", "asset_id", "cause")
FIGURES = """
    select count(*) as rows, strftime(min(started_at), '%Y-%m-%d %H:%M') as first_start,
        strftime(max(started_at), '%Y-%m-%d %H:%M') as last_start, coalesce(sum(duration_h), 0) as hours,
        count(*) filter (planned) as planned
    from outages"""


def misses(workspace, layouts, answer):
    """What is wrong in the four figures, and in the grouping: for each, what was found instead."""
    [found] = workspace.sql(FIGURES).to_dict("records")
    is_right = {name: found[name] == answer[name] for name in found}
    is_right["hours"] = math.isclose(found["hours"], answer["hours"] or 0, rel_tol=0.01)
    [key] = workspace.sql("from ingest_log")["layout"]
    mapped = tomllib.loads((layouts / f"{key}.toml").read_text(encoding="utf-8"))["map"]
    grouping = {
        name: mapped.get(name)
        for name in GROUPING
        if mapped.get(name) not in [each and " ".join(each.split()) for each in answer["columns"][name]]
    }
    return {name: found[name] for name in found if not is_right[name]}, grouping


def judge(path, answer):
    """The outcome, and the lines that explain it."""
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(folder)
        try:
            workspace.ingest(path)
        except AwariaError as error:
            return "Refused, as the file does not tell" if answer["may_ask"] else "Refused", str(error)
        figures, grouping = misses(workspace, Path(folder) / "layouts", answer)
        [notes] = workspace.sql("from ingest_log")["notes"]
    warned = "a warning" if notes.startswith("Warning") else "no warning"
    wanted = {name: answer[name] for name in figures} | {name: answer["columns"][name] for name in grouping}
    detail = f"found {figures | grouping}, not {wanted}\n{notes}"
    if figures:
        return f"A figure wrong, with {warned}", detail
    return f"Figures right, grouping {'wrong' if grouping else 'right'}, with {warned}", detail


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--answers", type=Path, default=Path(__file__).with_suffix(".json"))
    parser.add_argument("--set", help="only the files of this set")
    parser.add_argument("--verbose", action="store_true", help="show how each file was read")
    options = parser.parse_args()
    tally = Counter()
    for answer in json.loads(options.answers.read_text(encoding="utf-8")):
        if options.set in (None, answer.get("set")):
            outcome, detail = judge(options.folder / answer["file"], answer)
            tally[outcome] += 1
            if options.verbose:
                print(f"{answer['file']}: {outcome}\n{detail}\n", flush=True)
    print("| Outcome | Logs |\n|---|--:|")
    for outcome, count in sorted(tally.items()):
        print(f"| {outcome} | {count} |")


if __name__ == "__main__":
    main()
