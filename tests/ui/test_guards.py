"""What the page's server refuses, and how it stops."""

import http.client
import signal
import socket
import time

import httpx
import psutil
import pytest

from awaria import Workspace
from awaria.reading import limits
from support import awaria, one, random_log


def client(ui):
    return httpx.Client(base_url=ui.origin, params={"token": ui.token}, trust_env=False, timeout=60)


def upload(ui, name, content=b"start,site\n2022-01-13 08:00,A\n"):
    with client(ui) as own:
        return own.post("/uploads", params={"name": name}, content=content)


def test_it_listens_on_loopback_only(shared_ui):
    listening = [
        each for each in psutil.Process(shared_ui.process.pid).net_connections() if each.status == "LISTEN"
    ]
    assert [f"http://{each.laddr.ip}:{each.laddr.port}" for each in listening] == [shared_ui.origin]
    assert shared_ui.origin.startswith("http://127.0.0.1:")


def test_a_port_in_use_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = awaria("ui", "--no-browser", "--port", taken.getsockname()[1], "-w", tmp_path, timeout=60)
    assert done.returncode != 0
    assert "cannot be used" in done.stderr


@pytest.mark.parametrize(("method", "path"), [("GET", "/"), ("GET", "/report.pdf"), ("POST", "/demo")])
def test_every_request_needs_the_token_and_the_pages_own_host_and_origin(shared_ui, method, path):
    token = {"token": shared_ui.token}
    wrong = [
        {},
        {"params": {"token": "ż"}},
        {"params": token, "headers": {"host": "example.test"}},
        {"params": token, "headers": {"origin": "http://example.test"}},
        {"params": token, "headers": {"origin": "null"}},
    ]
    for request in wrong:
        answer = httpx.request(method, shared_ui.origin + path, trust_env=False, **request)
        assert (answer.status_code, dict(answer.cookies)) == (403, {})


@pytest.mark.parametrize(
    "path",
    [
        "/awaria.toml",
        "/report.toml",
        "/report.pdf/..%2F..%2Fawaria.toml",
        "/files/..%2Fawaria.toml",
        "/uploads/a.csv",
    ],
)
def test_no_file_but_the_reports_is_served(shared_ui, path):
    assert upload(shared_ui, "a.csv").is_success
    with client(shared_ui) as own:
        assert own.get(path).status_code == 404


def test_uploads_stay_in_their_folder_and_overwrite_nothing(ui):
    for number, name in enumerate(
        ("../../log.csv", "..\\..\\log.csv", f"{ui.folder.parent}/log.csv", "nul.csv")
    ):
        assert upload(ui, name, f"start\n2022-01-1{number}\n").is_success
    assert [upload(ui, name).status_code for name in ("..", "")] == [400, 400]
    found = {
        str(path.relative_to(ui.folder)): path.read_text()[-2] for path in ui.folder.parent.rglob("*.csv")
    }
    assert found == {
        "uploads/log.csv": "0",
        "uploads/log (2).csv": "1",
        "uploads/log (3).csv": "2",
        "uploads/_nul.csv": "3",
    }


def test_an_upload_over_the_limit_is_refused_before_it_is_stored(shared_ui):
    connection = http.client.HTTPConnection(shared_ui.origin.removeprefix("http://"), timeout=60)
    size = {"Content-Length": str(limits.FILE_BYTES + 1)}
    connection.request("POST", f"/uploads?name=huge.csv&token={shared_ui.token}", headers=size)
    answer = connection.getresponse()
    assert answer.status == 400
    assert b"larger than the limit" in answer.read()
    connection.close()
    assert not list(shared_ui.folder.rglob("huge*"))


def test_ctrl_c_during_a_report_leaves_nothing_running_and_the_rows_whole(ui, tmp_path):
    log = random_log(tmp_path / "log.csv", "ABC", 200)
    with client(ui) as own:
        own.post(upload(ui, log.name, log.read_bytes()).json()["go"] + "/load", json={})
        while own.get("/progress").json()["phase"] == "waiting":
            time.sleep(0.05)
    children = psutil.Process(ui.process.pid).children(recursive=True)
    assert children
    ui.process.send_signal(signal.SIGINT)
    ui.process.wait(30)
    assert [each for each in children if each.is_running() and each.status() != "zombie"] == []
    assert list(ui.folder.rglob("*.part*")) == []
    assert one(Workspace(ui.folder), "select count(*) as n from outages") == {"n": 600}
