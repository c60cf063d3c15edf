"""`awaria serve`, for real: a Prefect server, a deployment, files dropped in, and a kill in mid-run."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from unittest.mock import patch

import httpx
import psutil

from awaria import Workspace
from awaria.files import Folder
from awaria.flows import record
from awaria.flows.server import prefect_api
from support import awaria, one, random_log


def wait_for(condition, seconds=150):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


@contextmanager
def serving(folder, cwd=None):
    """Yields the process and its API. At the end, all that it started must be gone."""
    output = folder / "serve.txt"
    with output.open("w") as file:
        command = [sys.executable, "-P", "-m", "awaria", "serve", "--every", "5", "-w", folder]
        process = psutil.Popen(command, stdout=file, stderr=subprocess.STDOUT, cwd=cwd)
    try:
        address = wait_for(lambda: re.search(r"Prefect UI: (http://127\.0\.0\.1:\d+)", output.read_text()))[1]
        auth = tuple((folder / ".awaria" / "prefect_password").read_text().strip().split(":"))
        with httpx.Client(base_url=f"{address}/api", auth=auth, trust_env=False, timeout=60) as api:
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


def running(process, module):
    """The processes of that module which `serve` has started."""
    with suppress(psutil.Error):
        return [child for child in process.children(recursive=True) if module in child.cmdline()]


def test_a_dropped_file_changes_the_report_and_no_kill_loses_anything(tmp_path):
    old, folder = Folder(tmp_path / "old"), Folder(tmp_path / "moved")
    old.create()
    old.settings.write_text("[schedule]\nsettle_seconds = 0\n")
    page = folder.report_files[0]

    def drop(into, name, sites, rows):
        random_log(tmp_path / name, sites, rows, days=90).rename(into.inbox / name)

    drop(old, "first.csv", ["North", "South", "East"], 20)
    with serving(old.root) as (process, _):
        wait_for(lambda: (old.private / "draft" / "warehouse.duckdb").exists())
        stop(process, process.kill)
    monitor = awaria("status", "-w", old.root)
    assert (monitor.returncode, "interrupted" in monitor.stdout, "dead" in monitor.stdout) == (1, True, True)

    shutil.move(old.root, folder.root)
    (tmp_path / "calendar.py").write_text("raise SystemExit(3)")
    with serving(folder.root, cwd=tmp_path) as (process, api):
        assert api.post("/deployments/filter", auth=None).status_code == 401
        asked = {"Origin": "http://example.com", "Access-Control-Request-Method": "POST"}
        assert "access-control-allow-origin" not in api.options("/deployments/filter", headers=asked).headers
        wait_for(page.exists)
        assert "Westport" not in page.read_text(encoding="utf-8")
        drop(folder, "second.csv", ["Westport"], 120)
        wait_for(lambda: record.read(folder).get("worse") == ["Westport"])
        assert "Westport" in page.read_text(encoding="utf-8")
        wanted = {"filter": {"event": {"name": ["awaria.site.worse"]}}}
        (event,) = api.post("/events/filter", json=wanted).json()["events"]
        assert (event["resource"]["prefect.resource.name"], event["payload"]["failures"]) == ("Westport", 120)
        assert "sizes are not allowed for" in event["payload"]["cautions"]
        assert len(api.post("/deployments/filter").json()) == 1

        def crash():
            for run in running(process, "prefect.engine") or []:
                with suppress(psutil.NoSuchProcess):
                    run.kill()
            return record.read(folder)["outcome"] == "crashed"

        wait_for(crash)
        (server,) = running(process, "awaria.flows.server_process")
        assert stop(process, server.kill) == 1
    assert "server has stopped" in awaria("status", "-w", folder.root).stdout
    counts = one(
        Workspace(folder.root), "select count(*) as n, count(distinct file_id) as files from outages"
    )
    assert counts == {"n": 180, "files": 2}
    assert len(list((folder.reports / "archive").glob("*/report.pdf"))) == 2


def test_a_signal_stops_everything_in_order(tmp_path):
    with serving(tmp_path) as (process, _):
        wait_for(lambda: running(process, "awaria.flows.runner"))
        code = stop(process, process.terminate)
    assert code == 0 or sys.platform == "win32"
    assert "dead" not in awaria("status", "-w", tmp_path).stdout


def test_servers_that_start_together_have_a_port_each(tmp_path):
    with patch.dict(os.environ), prefect_api(Folder(tmp_path / "one"), scheduling=True) as first:
        del os.environ["PREFECT_API_URL"], os.environ["PREFECT_HOME"]
        with prefect_api(Folder(tmp_path / "two"), scheduling=True) as second:
            assert 0 != first.port != second.port != 0
