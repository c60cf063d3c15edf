"""Faults met in operation: killed clients, full disks, moved workspaces, exports that come and go."""

import datetime as dt
import os
import shutil
import subprocess
import sys
import time
import zoneinfo
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from awaria import AwariaError, Workspace
from awaria.files import Folder, replacing_all
from awaria.flows import record
from awaria.flows.health import health
from awaria.flows.local_zone import local_zone
from awaria.flows.workers import local_map
from awaria.warehouse import database, loading
from support import analysed, awaria, one, random_log

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")
HEAD = "Event ID,Site,Start,Duration [h]\n"
KILLED_CLIENT = """
import duckdb, os, sys
con = duckdb.connect(sys.argv[1])
con.execute("create table notes as select 42 as answer")
os._exit(0)
"""


def rows(workspace):
    return workspace.sql("select event_id, duration_h from outages order by all").to_numpy().tolist()


def test_a_killed_writing_client_loses_nothing_and_breaks_nothing(tmp_path):
    workspace, journal = Workspace(tmp_path), tmp_path / "warehouse.duckdb.wal"
    workspace.ingest(random_log(tmp_path / "a.csv", ["North"], 5))
    subprocess.run([sys.executable, "-c", KILLED_CLIENT, tmp_path / "warehouse.duckdb"], check=True)
    stale = journal.read_bytes()
    workspace.ingest(random_log(tmp_path / "b.csv", ["South"], 5, seed=1))
    assert (len(rows(workspace)), one(workspace, "from notes"), journal.exists()) == (
        10,
        {"answer": 42},
        False,
    )
    journal.write_bytes(stale)  # as an earlier awaria left it
    assert len(rows(workspace)) == 10


@posix
def test_files_keep_their_mode(tmp_path):
    workspace = analysed(tmp_path, random_log(tmp_path / "a.csv", ["North"], 5))
    paths = [tmp_path / "warehouse.duckdb", *workspace.report()]
    for path in paths:
        path.chmod(0o600)
    workspace.ingest(random_log(tmp_path / "b.csv", ["South"], 5, seed=1))
    (left := tmp_path / "reports" / f".report.{2**22 + 1}.part.pdf").touch()
    workspace.report()
    assert ([path.stat().st_mode & 0o777 for path in paths], left.exists()) == ([0o600] * 4, False)


@pytest.mark.parametrize("stuck", range(3))
def test_outputs_are_replaced_all_or_none(tmp_path, stuck):
    targets = [tmp_path / name for name in ("r.html", "r.pdf", "r.xlsx")]
    for place, path in enumerate(targets):
        path.mkdir() if place == stuck else path.write_text("old")
    with pytest.raises(AwariaError, match=targets[stuck].name), replacing_all(targets) as drafts:
        for draft in drafts:
            draft.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir() if path.is_file()] == ["old", "old"]


def test_a_restored_export_undoes_the_wrong_one(tmp_path):
    workspace, export = Workspace(tmp_path), tmp_path / "export.csv"
    right = HEAD + "E1,North,2024-01-05 10:00,1\nE2,North,2024-01-25 10:00,2\n"
    wrong = HEAD + "E1,North,2024-01-05 10:00,60\nE2,North,2024-01-25 10:00,120\nX,North,2024-01-09 10:00,9\n"
    february = HEAD + "E3,North,2024-02-05 10:00,3\n"
    for text in (right, wrong, right, right):
        export.write_text(text)
        workspace.ingest(export)
    assert rows(workspace) == [["E1", 1], ["E2", 2]]
    for text in (february, right):
        export.write_text(text)
        workspace.ingest(export)
    assert rows(workspace) == [["E1", 1], ["E2", 2], ["E3", 3]]


def test_a_cumulative_export_is_stored_once_and_each_version_can_come_back(tmp_path):
    workspace, export, sizes = Workspace(tmp_path), tmp_path / "export.csv", []
    log = pd.read_csv(random_log(export, ["North", "South"], 20_400)).sort_values("start")
    log["description"] = [os.urandom(24).hex() for _ in range(len(log))]
    for version in range(1, 9):
        log.head(40_000 + 100 * version).to_csv(export, index=False)
        workspace.ingest(export)
        sizes.append((tmp_path / "warehouse.duckdb").stat().st_size)
    assert one(workspace, "select count(*) as n from log_records")["n"] == len(log)
    assert sizes[-1] < 1.5 * sizes[0]
    loading.forget(Folder(tmp_path), export)
    assert sorted(workspace.sql("from outages")["description"]) == sorted(log["description"][:40_700])


def test_shared_rows_outlive_the_file_that_held_them(tmp_path):
    workspace = Workspace(tmp_path)
    for name, foreman in (("a", "Al"), ("b", "Bo"), ("c", "Al")):
        (tmp_path / f"{name}.csv").write_text(
            f"Event ID,Site,Start,Duration [h],Foreman\n{name},North,2024-01-0{ord(name) - 96} 10:00,1,Al\n"
            f"E1,North,2024-01-25 10:00,2,{foreman}\n"
        )
        workspace.ingest(tmp_path / f"{name}.csv")
    for gone, kept in (("a", ["b.csv", "Bo"]), ("b", ["c.csv", "Al"])):
        loading.forget(Folder(tmp_path), tmp_path / f"{gone}.csv")
        found = one(workspace, "select source_file, other['Foreman'] from outages where duration_h = 2")
        assert list(found.values()) == kept


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
def test_a_workspace_knows_its_files_in_a_new_place(tmp_path, move):
    old, new = Folder(tmp_path / "old"), Folder(tmp_path / "new")
    old.create()
    whole = HEAD + "E1,North,2024-01-05 10:00,1\nE2,North,2024-01-25 10:00,25\n"
    (old.inbox / "log.csv").write_text(whole.replace("E2", "")[:-2])
    (old.inbox / "menu.csv").write_text("dish,price\nsoup,3\n")
    with pytest.raises(AwariaError):
        Workspace(old.root).ingest()
    move(old.root, new.root)
    assert [line.name for line in health(new) if not line.ok] == ["menu.csv"]
    (new.inbox / "menu.csv").unlink()
    assert all(line.ok for line in health(new))
    (new.inbox / "log.csv").write_text(whole.replace("E2", ""))
    Workspace(new.root).ingest()
    assert sorted(Workspace(new.root).sql("from outages")["duration_h"]) == [1, 25]
    loading.forget(new, Path("log.csv"))
    assert rows(Workspace(new.root)) == []


def test_status_makes_no_workspace_of_a_mistyped_folder(tmp_path):
    done = awaria("status", "-w", tmp_path / "tpyo")
    assert (done.returncode, "is not a workspace" in done.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if (
        not shutil.which("mount")
        or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=24m", "none", disk]).returncode
    ):
        pytest.skip("needs the right to mount a small disk")
    yield disk
    subprocess.run(["umount", "-l", disk], check=True)


def test_a_full_or_read_only_disk_is_told_plainly(tmp_path, small_disk):
    folder = Folder(small_disk / "fleet")
    Workspace(folder.root).ingest(random_log(tmp_path / "a.csv", ["North"], 500))
    with record.run_lock(folder), record.running(folder):
        pass
    with pytest.raises(OSError, match="No space"):
        (small_disk / "filler").write_bytes(bytes(25 * 2**20))
    done = awaria("run", random_log(tmp_path / "b.csv", ["South"], 5), "--direct", "-w", folder.root)
    assert (done.returncode, "disk has room" in done.stderr) == (1, True)
    assert [line.status for line in health(folder) if not line.ok] == ["failed", "full"]
    for name in ("out.csv", "out.xlsx", "out.parquet"):
        done = awaria("sql", "from outages", "-o", small_disk / name, "-w", folder.root)
        assert (done.returncode, "space" in done.stderr) == (1, True)
    (small_disk / "filler").unlink()
    record.update(folder, outcome="running")
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    done = awaria("status", "-w", folder.root)
    assert (done.returncode, "interrupted" in done.stdout, "a.csv" in done.stdout) == (1, True, True)


def test_a_text_too_long_for_a_cell_is_cut_with_a_warning(tmp_path):
    query = "select repeat('x', 40000) as long, '<r>&</r>' || chr(1) as odd, date '2024-03-01' as day"
    done = awaria("sql", query, "-o", tmp_path / "out.xlsx", "-w", tmp_path)
    assert "Texts that were cut: 1" in done.stderr
    _, (long, odd, day) = openpyxl.load_workbook(tmp_path / "out.xlsx")["result"].values
    assert (len(long), long[-1], odd[:8], day) == (32_767, "…", "<r>&</r>", dt.datetime(2024, 3, 1))


@posix
@pytest.mark.parametrize(
    ("rules", "like"),
    [
        ("CET-1CEST,M3.5.0,M10.5.0/3", "Europe/Warsaw"),
        ("JST-9", "Asia/Tokyo"),
        ("America/Denver", "America/Denver"),
    ],
)
def test_cron_lines_keep_local_time_however_tz_gives_it(monkeypatch, rules, like):
    with monkeypatch.context() as changed:
        changed.setenv("TZ", rules)
        time.tzset()
        name = local_zone()
    time.tzset()
    days = pd.date_range(dt.date.today(), periods=360, tz="UTC")
    assert (days.tz_convert(zoneinfo.ZoneInfo(name)).hour == days.tz_convert(like).hour).all()


def test_local_workers_keep_the_order_and_errors_come_out_here(monkeypatch):
    monkeypatch.setenv("PYTHON_CPU_COUNT", "2")
    with local_map() as spread:
        assert list(spread(abs, range(0, -100, -1))) == list(range(100))
        with pytest.raises(ValueError, match="invalid literal"):
            list(spread(int, ["1", "x"]))
        assert list(spread(lambda n: n + 1, [1, 2])) == [2, 3]


def test_a_worker_serves_the_latest_work_first(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHON_CPU_COUNT", "2")
    for name in ("early", "late"):
        (tmp_path / name).write_text(name)
    move = partial(shutil.move, dst=tmp_path / "last served")
    with local_map() as spread:
        for name in ("early", "late"):  # while the worker is still starting
            spread(move, [tmp_path / name])
        deadline = time.monotonic() + 60
        while len(list(tmp_path.iterdir())) > 1:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert (tmp_path / "last served").read_text() == "early"


def test_an_analysis_that_waited_while_the_outages_were_removed_says_so(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.ingest(random_log(tmp_path / "log.csv", ["North"], 5))
    with ThreadPoolExecutor() as threads, database.writing(Folder(tmp_path)) as con:
        analysis = threads.submit(workspace.analyse)
        time.sleep(0.5)
        con.execute("delete from log_records")
    with pytest.raises(AwariaError, match="no outages to analyse"):
        analysis.result()
