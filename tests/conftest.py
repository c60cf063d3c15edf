import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from awaria.process import tune_process

tune_process()

from support import SHARED, awaria  # noqa: E402 - it imports NumPy

os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ.pop("PREFECT_API_URL", None)
# The tests already keep every core busy. Only those of the workers themselves, and the demo, start any.
os.environ["PYTHON_CPU_COUNT"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The long tests come first, so that no process is left alone with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("analysis", "flows", "release", "report", "ui"))


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """The tests leave nothing in the user's cache."""
    os.environ["XDG_CACHE_HOME"] = str(_shared_folder(tmp_path_factory) / "cache")


def _shared_folder(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


def _outside(name):
    if not (SHARED / name).is_dir():
        pytest.skip(f"the public {name}, which may not be redistributed, are not beside this checkout")
    return SHARED / name


@pytest.fixture(scope="session")
def real_logs():
    return _outside("logs")


@pytest.fixture(scope="session")
def real_tables():
    return _outside("tables")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if chromium is None:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's workspace, made once for all test processes. Copy it before changing it."""
    folder = _shared_folder(tmp_path_factory) / "demo"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            done = awaria("demo", "--direct", "-w", folder, env=os.environ | {"PYTHON_CPU_COUNT": "2"})
            assert done.returncode == 0, done.stderr
    return folder
