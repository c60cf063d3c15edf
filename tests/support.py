"""Helpers for all tests."""

import csv
import html
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import forked
from awaria import Workspace
from awaria.files import Folder
from awaria.warehouse import database

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def awaria(*arguments, **options):
    """Run the command as a user would. Whatever it is given, it may show no traceback."""
    arguments = list(map(str, arguments))
    uses_prefect = {"run", "demo", "serve"} & {*arguments[:1]} and "--direct" not in arguments
    if forked.IS_POSSIBLE and options.keys() <= {"cwd"} and not uses_prefect:
        done = forked.run(arguments, **options)
    else:
        command = [sys.executable, "-m", "awaria", *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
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


@cache
def _blank_warehouse():
    with tempfile.TemporaryDirectory() as root:
        with database.writing(Folder(Path(root))):
            pass
        return Folder(Path(root)).warehouse.read_bytes()


def prepared(folder):
    """The folder, with a blank warehouse if it had none. A copy is much quicker than making the views."""
    folder.mkdir(parents=True, exist_ok=True)
    if not Folder(folder).warehouse.exists():
        Folder(folder).warehouse.write_bytes(_blank_warehouse())
    return folder


def analysed(folder, *files, **options):
    workspace = Workspace(prepared(folder))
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
