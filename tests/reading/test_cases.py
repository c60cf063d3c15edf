"""Invented files, each for a kind of fault met in a real log. cases/expected.json has the answers."""

import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from awaria.cli.app import app

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
QUERIES = {
    "outages": "select nullif(count(*), 0) from outages",
    "hours": "select round(sum(duration_h), 2) from outages",
    "planned": "select count(*) filter (planned) from outages",
    "failures": "select count(*) from failures",
    "km": "select round(sum(quantity), 4) from assets where unit = 'km'",
}


def ingest(bench, name, *options):
    return CliRunner().invoke(app, ["ingest", str(CASES / name), *options, "-w", str(bench.folder.root)])


def suggested(text):
    return shlex.split(re.search(r"[Pp]ass (--.*?\")\.", text)[1])


def figures(bench, expected):
    return {name: bench.column(query)[0] for name, query in QUERIES.items() if name in expected}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(bench, name):
    case = EXPECTED[name]
    done = ingest(bench, name, *case.get("options", []))
    assert case.get("must_not_suggest", "\0") not in done.output
    if done.exit_code and case.get("may_refuse"):
        if "Delete any stray cell" in done.stderr:  # the fix is in the file
            assert 'sheet "' in done.stderr
            return
        done = ingest(bench, name, *suggested(done.stderr))
    assert done.exit_code == 0, done.output
    assert figures(bench, case) == {name: case[name] for name in QUERIES if name in case}, done.output
    assert str(bench.column("select min(started_at) from outages")[0]).startswith(case.get("first_start", ""))
    assert case.get("note_must_mention", "") in done.stdout
    [layout] = bench.folder.layouts.glob("*.toml")
    mapped = tomllib.loads(layout.read_text(encoding="utf-8"))["map"]
    for field, allowed in case.get("columns", {}).items():
        assert mapped.get(field) in allowed, done.output


def test_the_hint_leaves_out_cancelled_rows_and_ends_the_warning(bench):
    name = "cancelled-by-status-no-note.csv"
    first = ingest(bench, name)
    assert bench.column("select warnings from ingest_log") == ["not_all_failures"]
    ingest(bench, name, *suggested(first.stdout))
    expected = EXPECTED[name]["with_only_approved"]
    assert figures(bench, expected) == expected
    assert bench.column("select warnings from ingest_log") == [""]


def test_a_hidden_sheet_is_named_and_is_read_when_asked_for(bench):
    name = "hidden-copy-of-the-sheet.xlsx"
    assert 'hidden sheets were left out: "Log (2)"' in ingest(bench, name).stdout
    ingest(bench, name, "--sheet", "Log (2)")
    assert bench.outages("event_id")[0] == "E500"
