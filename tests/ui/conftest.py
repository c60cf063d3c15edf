import signal
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest


@contextmanager
def _running(folder):
    command = [sys.executable, "-m", "awaria", "ui", "--no-browser", "-w", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            origin, token = address.split("/?token=")
            yield SimpleNamespace(folder=folder, process=process, address=address, origin=origin, token=token)
        finally:
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=30)
    assert process.returncode == 0
    assert "Traceback" not in errors, errors


@pytest.fixture
def ui(tmp_path):
    with _running(tmp_path / "fleet") as started:
        yield started


@pytest.fixture(scope="module")
def shared_ui(tmp_path_factory):
    """For tests that do not mind what others have loaded."""
    with _running(tmp_path_factory.mktemp("ui") / "fleet") as started:
        yield started
