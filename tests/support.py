"""Helpers for all tests."""

import csv
import html
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from awaria import Workspace

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def awaria(*arguments, **options):
    """Run the command as a user would. Whatever it is given, it may show no traceback."""
    done = subprocess.run(
        [sys.executable, "-m", "awaria", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def write_table(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def random_log(path, sites, per_site, days=730, seed=0, first="2021-01-01"):
    """A simulated log of like sites, with failures at random times."""
    rng = np.random.default_rng(seed)
    rows = [
        (np.datetime64(first, "m") + int(minute), site, round(rng.lognormal(1, 0.8), 2))
        for site in sites
        for minute in np.sort(rng.integers(0, days * 1440, per_site))
    ]
    return write_table(path, "start,site,duration [h]", rows)


def analysed(folder, *files, **options):
    workspace = Workspace(folder)
    workspace.ingest(*files)
    workspace.analyse(**options)
    return workspace


def page_one(workspace, **options):
    """The words of the report's summary."""
    page = workspace.report(**options)[0].read_text(encoding="utf-8")
    return html.unescape(
        re.sub("<[^>]+>", "", re.search('<section id="summary".*?</section>', page, re.S)[0])
    )


def one(workspace, query):
    (row,) = workspace.sql(query).to_dict("records")
    return row
