"""The command in a process of its own, forked from one that has already loaded the slow libraries."""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IS_POSSIBLE = sys.platform == "linux"
_LOADED = [
    "awaria.cli.app",
    "awaria.flows.job",
    "awaria.analysis.run",
    "awaria.report.publish",
    "awaria.fitting.request",
    "lifelines",
    "statsmodels.discrete.discrete_model",
    "matplotlib.figure",
]


def run(arguments, cwd=None):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LOADED)
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdout", "stderr")]
        process = context.Process(
            target=_main, args=(arguments, cwd or Path.cwd(), dict(os.environ), streams)
        )
        process.start()
        process.join()
        printed = [stream.read_text(encoding="utf-8") for stream in streams]
    return subprocess.CompletedProcess(arguments, process.exitcode, *printed)


def _main(arguments, cwd, environment, streams):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    time.tzset()
    for number, stream in enumerate(streams, 1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["awaria", *arguments]
    runpy.run_module("awaria", run_name="__main__")
