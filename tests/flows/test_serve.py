"""`awaria serve`, for real: a Prefect server, a deployment, files dropped in, and a kill in mid-run."""

import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil

from awaria import Workspace
from awaria.files import Folder
from awaria.flows import record
from support import awaria, one, random_log


def wait_for(condition, seconds=400):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


@contextmanager
def serving(folder):
    """Yields the process and its API. At the end, all that it started must be gone."""
    output = folder / "serve.txt"
    with output.open("w") as file:
        command = [sys.executable, "-m", "awaria", "serve", "--every", "5", "-w", folder]
        process = psutil.Popen(command, stdout=file, stderr=subprocess.STDOUT)
    try:
        address = wait_for(lambda: re.search(r"Prefect UI: (http://127\.0\.0\.1:\d+)", output.read_text()))[1]
        with httpx.Client(base_url=f"{address}/api", trust_env=False, timeout=60) as api:
            yield process, api
    finally:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    assert "Traceback" not in output.read_text()


def stop(process, how):
    started = process.children(recursive=True)
    how()
    code = process.wait(60)

    def alive(child):
        with suppress(psutil.NoSuchProcess):
            return child.status() != psutil.STATUS_ZOMBIE

    wait_for(lambda: not any(map(alive, started)), 60)
    return code


def test_a_dropped_file_changes_the_report_and_a_kill_loses_nothing(tmp_path):
    folder, workspace = Folder(tmp_path), Workspace(tmp_path)
    folder.create()
    folder.settings.write_text("[schedule]\nsettle_seconds = 0\n")
    page = folder.report_files[0]

    def drop(name, sites, rows):
        random_log(tmp_path / name, sites, rows, days=90).rename(folder.inbox / name)

    drop("first.csv", ["North", "South", "East"], 20)
    with serving(tmp_path) as (process, _):
        wait_for(lambda: (folder.private / "draft" / "warehouse.duckdb").exists())
        stop(process, process.kill)
    monitor = awaria("status", "-w", tmp_path)
    assert (monitor.returncode, "interrupted" in monitor.stdout, "dead" in monitor.stdout) == (1, True, True)

    with serving(tmp_path) as (process, api):
        wait_for(page.exists)
        assert "Westport" not in page.read_text(encoding="utf-8")
        drop("second.csv", ["Westport"], 120)
        wait_for(lambda: "Westport" in page.read_text(encoding="utf-8"))
        wanted = {"filter": {"event": {"name": ["awaria.site.worse"]}}}
        (event,) = wait_for(lambda: api.post("/events/filter", json=wanted).json()["events"])
        assert (event["resource"]["prefect.resource.name"], event["payload"]["failures"]) == ("Westport", 120)
        assert "sizes are not allowed for" in event["payload"]["cautions"]
        assert len(api.post("/deployments/filter").json()) == 1
        assert record.read(folder)["worse"] == ["Westport"]
        code = stop(process, process.terminate)
    assert code == 0 or sys.platform == "win32"
    assert one(workspace, "select count(*) as n, count(distinct file_id) as files from outages") == {
        "n": 180,
        "files": 2,
    }
    assert len(list((folder.reports / "archive").glob("*/report.pdf"))) == 2
