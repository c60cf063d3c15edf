"""--dask, on a real scheduler with two worker processes."""

import os
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from awaria import Workspace
from support import analysed, random_log

distributed = pytest.importorskip("distributed")
RESULTS = ("outages", "lifetime_fits", "count_fits", "fit_tests", "forecasts", "site_ranking")


def test_results_equal_the_local_ones_though_a_worker_is_killed(tmp_path):
    logs = [random_log(tmp_path / f"{n}.csv", [f"Site {n}{m}" for m in "abc"], 25, seed=n) for n in range(4)]
    local = analysed(tmp_path / "local", *logs)
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": None,
        "silence_logs": 50,
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        cluster.get_client() as client,
    ):
        pids = client.run(os.getpid)
        command = ["run", *logs, "--direct", "--dask", cluster.scheduler_address, "-w", tmp_path / "spread"]
        run = subprocess.Popen([sys.executable, "-m", "awaria", *command], stderr=subprocess.PIPE, text=True)
        busy = []
        while not busy and run.poll() is None:
            time.sleep(0.02)
            busy = [worker for worker, tasks in client.processing().items() if tasks]
        psutil.Process(pids[busy[0]]).kill()
        errors = run.communicate(timeout=400)[1]
        assert (run.returncode, "Traceback" in errors) == (0, False), errors
        loaded = client.run(lambda: [name for name in sys.modules if name.startswith("awaria.")])
    assert {"awaria.reading.parsed", "awaria.fitting.lifetimes"} <= {
        name for names in loaded.values() for name in names
    }
    for view in RESULTS:
        query = f"from {view} order by all"
        pd.testing.assert_frame_equal(Workspace(tmp_path / "spread").sql(query), local.sql(query), rtol=1e-9)


IMPATIENT = """
import runpy
from awaria.flows import cluster
cluster._CONNECT_S = 4
runpy.run_module("awaria", run_name="__main__")
"""


def test_a_lost_scheduler_is_told_plainly(tmp_path):
    address_file = tmp_path / "scheduler.json"
    command = ["--host", "127.0.0.1", "--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = psutil.Popen(
        [sys.executable, "-m", "distributed.cli.dask_scheduler", *command, "--scheduler-file", address_file]
    )
    try:
        with distributed.Client(scheduler_file=address_file, set_as_default=False) as client:
            log, address = random_log(tmp_path / "log.csv", ["North"], 5), client.scheduler.address
            command = ["run", log, "--direct", "--dask", address, "-w", tmp_path]
            run = subprocess.Popen(
                [sys.executable, "-c", IMPATIENT, *command], stderr=subprocess.PIPE, text=True
            )
            while len(client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.clients))) < 3:
                time.sleep(0.1)
    finally:
        scheduler.kill()
    errors = run.communicate(timeout=100)[1]
    assert (run.returncode, "Traceback" in errors, "the scheduler was lost" in errors) == (1, False, True), (
        errors
    )
