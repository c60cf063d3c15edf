"""`awaria run` and `awaria status`."""

import json
import os
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing

import psutil
import pytest

from awaria import Workspace
from awaria.files import Folder
from awaria.flows.archive import archive
from awaria.flows.inbox import settled_files
from support import awaria, random_log


def status(folder):
    done = awaria("status", "--format", "json", "-w", folder)
    return done.returncode, {(row["item"], row["name"]): row["status"] for row in json.loads(done.stdout)}


def test_run_is_a_prefect_flow_of_three_tasks_that_leaves_nothing_running(tmp_path):
    (tmp_path / "menu.csv").write_text("dish,price\nsoup,3\n")
    done = awaria(
        "run",
        random_log(tmp_path / "log.csv", ["North", "South", "East", "West", "Hills"], 12, days=90),
        random_log(tmp_path / "city.csv", ["City"], 150, days=90),
        tmp_path / "menu.csv",
        "-w",
        tmp_path,
        env=os.environ | {"AWARIA_TEST": str(tmp_path)},
    )
    assert (done.returncode, "North" in done.stdout) == (1, True), done.stderr
    assert all(path.stat().st_size for path in Folder(tmp_path).report_files)
    with closing(sqlite3.connect(tmp_path / ".awaria" / "prefect" / "prefect.db")) as prefect:
        assert prefect.execute("select state_type, state_name from flow_run").fetchall() == [
            ("FAILED", "Refused")
        ]
        assert prefect.execute(
            "select resource_id from events where event = 'awaria.site.worse'"
        ).fetchall() == [("awaria.site.City",)]
        (summary,) = prefect.execute("select data from artifact").fetchone()
        tasks = prefect.execute("select name, state_type from task_run").fetchall()
    assert {(name.split("-")[0], state) for name, state in tasks} == {
        (name, "COMPLETED") for name in ("ingest", "analyse", "report")
    }
    assert "| log.csv | loaded | 60 | 0 | 0 |" in summary
    assert "## Ranking" in summary
    # No copy of Prefect's UI, and no note that would keep a later `serve` from registering its blocks.
    assert not any((tmp_path / ".awaria" / "prefect" / name).exists() for name in ("ui", "memo_store.toml"))
    assert not [
        process
        for process in psutil.process_iter(["environ"])
        if (process.info["environ"] or {}).get("AWARIA_TEST") == str(tmp_path)
    ]


PRUNING = """
import sys
from pathlib import Path
from awaria.flows import job
from awaria.flows.server import prefect_api
work = job.Job(Path(sys.argv[1]), scheduled=True)
with prefect_api(work.folder, scheduling=False) as api:
    from awaria.flows import history, main_flow
    history.KEPT_RUNS = 1
    api.wait()
    for _ in range(4):
        main_flow.run_as_flow(work, print)
"""


def test_old_runs_are_pruned(tmp_path):
    subprocess.run([sys.executable, "-c", PRUNING, tmp_path], check=True)
    with closing(sqlite3.connect(tmp_path / ".awaria" / "prefect" / "prefect.db")) as prefect:
        assert prefect.execute("select state_type from flow_run").fetchall() == [("COMPLETED",)] * 2
        assert prefect.execute("select count(*) from artifact").fetchall() == [(2,)]


def test_a_direct_run_needs_no_prefect_skips_what_is_done_and_minds_bad_files(tmp_path):
    Folder(tmp_path).create()
    (tmp_path / "awaria.toml").write_text("[schedule]\nsettle_seconds = 0\n")
    random_log(tmp_path / "inbox" / "log.csv", ["North"], 5)
    bad = tmp_path / "inbox" / "menu.csv"
    bad.write_text("dish,price\nsoup,3\n")
    command = [sys.executable, "-X", "importtime", "-m", "awaria", "run", "--direct", "-w", tmp_path]
    first = subprocess.run(command, capture_output=True, text=True)
    assert (first.returncode, "menu.csv" in first.stderr) == (1, True)
    assert " prefect" not in first.stderr
    code, lines = status(tmp_path)
    assert (code, lines["file", "menu.csv"], lines["file", "log.csv"]) == (1, "refused", "loaded")

    written = (tmp_path / "warehouse.duckdb").stat().st_mtime_ns
    again = subprocess.run(command, capture_output=True, text=True)
    assert "Up to date" in again.stdout
    assert " scipy" not in again.stderr
    assert (tmp_path / "warehouse.duckdb").stat().st_mtime_ns == written
    bad.unlink()
    assert status(tmp_path)[0] == 0


@pytest.mark.parametrize(
    ("content", "words"), [(None, "log.csv"), ("", "empty"), ("dish,price\nsoup,3\n", "--map")]
)
def test_a_missing_empty_or_wrong_file_gets_one_message(tmp_path, content, words):
    Workspace(tmp_path).ingest(random_log(tmp_path / "good.csv", ["North"], 5))
    if content is not None:
        (tmp_path / "log.csv").write_text(content)
    done = awaria("run", tmp_path / "log.csv", "--direct", "-w", tmp_path)
    assert (done.returncode, words in done.stderr, done.stderr.count("log.csv:")) == (1, True, 1)
    assert len(Workspace(tmp_path).sql("from outages")) == 5
    assert not (tmp_path / "reports" / "report.html").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "--lang", "xx"],
        ["run", "--from", "May"],
        ["serve"],
        ["serve", "--every", "5", "--cron", "* * * * *"],
    ],
)
def test_wrong_usage_starts_nothing(tmp_path, arguments):
    assert awaria(*arguments, "-w", tmp_path).returncode == 2
    assert not (tmp_path / ".awaria" / "prefect").exists()


def test_status_names_a_site_that_has_gone_silent(tmp_path):
    log = random_log(tmp_path / "log.csv", ["North"], 300)
    log.write_text(
        log.read_text() + random_log(tmp_path / "x", ["South"], 150, days=365).read_text().split("\n", 1)[1]
    )
    Workspace(tmp_path).ingest(log)
    Workspace(tmp_path).analyse()
    code, lines = status(tmp_path)
    assert (code, [name for item, name in lines if item == "site"]) == (1, ["South"])


def test_a_file_that_is_still_being_copied_waits(tmp_path):
    whole, growing, copied = (
        random_log(tmp_path / "whole.csv", ["North"], 5),
        tmp_path / "growing.csv",
        threading.Event(),
    )
    growing.write_text("start\n")

    def copy():
        while not copied.is_set():
            with growing.open("a") as file:
                file.write("2024-01-01\n")
            time.sleep(0.02)

    copier = threading.Thread(target=copy)
    copier.start()
    try:
        assert settled_files(tmp_path, 1.5) == ([whole], [growing])
    finally:
        copied.set()
        copier.join()
    assert settled_files(tmp_path, 0.1) == ([growing, whole], [])


def test_only_the_newest_dated_copies_are_kept(tmp_path):
    shelf = tmp_path / "reports" / "archive"
    for name in ("2020-01-01_000000", "2021-01-01_000000", "mine"):
        (shelf / name).mkdir(parents=True)
    report = tmp_path / "reports" / "report.pdf"
    report.write_text("new")
    archive(Folder(tmp_path), [report], keep=2)
    older, newest, own = sorted(shelf.iterdir())
    assert (older.name, (newest / "report.pdf").read_text(), own.name) == ("2021-01-01_000000", "new", "mine")
