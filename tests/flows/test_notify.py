"""[schedule] notify, against a real mail server and a webhook on loopback."""

import base64
import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from awaria import AwariaError
from awaria.files import Folder
from awaria.flows import job
from awaria.flows.health import health
from fleets import Fleet, simulate
from support import awaria, random_log

PASSWORD = "p@ss/w#rd 7f3a"


@pytest.fixture
def mailbox():
    """A server that wants the password. Yields its port, and the mails that it took."""
    mails = []

    class Keeper:
        async def handle_DATA(self, _server, session, envelope):
            if not session.authenticated:
                return "530 Log in first"
            mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    def check(_server, _session, _envelope, _mechanism, given):
        return AuthResult(success=given.password == PASSWORD.encode(), handled=False)

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = Controller(Keeper(), "127.0.0.1", port, authenticator=check, auth_require_tls=False)
    server.start()
    yield port, mails
    server.stop()


@pytest.fixture
def hook(monkeypatch):
    """A server with the `posts` that it took. While `is_down`, it answers with an error."""

    class Taker(BaseHTTPRequestHandler):
        def do_POST(self):
            post = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            server.posts += [post] * (not server.is_down)
            self.send_response(503 if server.is_down else 200)
            self.end_headers()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Taker) as server:
        server.posts, server.is_down, server.address = [], False, f"json://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


def workspace(root, *addresses, more=""):
    folder = Folder(root / "Mine")
    folder.create()
    folder.settings.write_text(f"[schedule]\nsettle_seconds = 0\nnotify = {json.dumps(addresses)}\n{more}")
    return folder


def run(folder):
    return job.run(job.Job(folder.root, scheduled=True), lambda _: None)


def taken(hook):
    """The posts since the last look, by the end of their title."""
    posts = {post["title"].removeprefix("Mine: "): post for post in hook.posts}
    assert len(posts) == len(hook.posts)
    hook.posts.clear()
    return posts


def test_each_address_gets_the_report_once_and_the_password_stays_secret(
    tmp_path, mailbox, hook, monkeypatch
):
    port, mails = mailbox
    mail = f"mailto://reports:${{MAIL_PASSWORD}}@127.0.0.1:{port}?from=awaria@example.com&to=boss@example.com"
    folder = workspace(tmp_path, mail, hook.address)
    log = pd.read_csv(random_log(tmp_path / "log.csv", ["North"], 120))
    log.assign(cause=["<b>Gearbox</b>", "<b>Gearbox</b>", "Belt"] * 40).to_csv(
        folder.inbox / "log.csv", index=False
    )

    monkeypatch.setenv("MAIL_PASSWORD", PASSWORD + " but wrong")
    first = awaria("run", "--direct", "-w", folder.root)
    assert (first.returncode, mails) == (0, [])
    assert "Address 1 of [schedule] notify was not told" in first.stderr
    assert [line.status for line in health(folder) if not line.ok] == ["undelivered"]
    post = taken(hook)["new reliability report"]
    assert "1. The cause “<b>Gearbox</b>” brought" in post["message"]
    assert base64.b64decode(post["attachments"][0]["base64"]) == folder.report_files[1].read_bytes()

    monkeypatch.setenv("MAIL_PASSWORD", PASSWORD)
    assert run(folder).undelivered == run(folder).undelivered == []
    ((mail,), posts) = mails, taken(hook)
    assert (mail["Subject"], mail["To"], posts) == ("Mine: new reliability report", "boss@example.com", {})
    assert "<b>Gearbox</b>" in mail.get_body(("plain",)).get_content()
    assert mail.get_body(("html",)) is None
    assert next(mail.iter_attachments()).get_content() == folder.report_files[1].read_bytes()
    assert all(line.ok for line in health(folder))
    kept = b"".join(path.read_bytes() for path in folder.root.rglob("*") if path.is_file())
    assert b"7f3a" not in first.stdout.encode() + first.stderr.encode()
    assert b"w#rd" not in kept and b"w%23rd" not in kept


def test_word_of_a_refusal_and_of_a_failure_waits_until_it_is_delivered(tmp_path, hook):
    folder = workspace(tmp_path, hook.address)
    (folder.inbox / "menu.csv").write_text("dish,price\nsoup,3\n")
    hook.is_down = True
    assert len(run(folder).undelivered) == 1
    (folder.inbox / "menu.csv").unlink()
    hook.is_down = False
    run(folder)
    assert "menu.csv" in taken(hook).pop("a file was refused")["message"]

    good = folder.settings.read_text()
    random_log(folder.inbox / "log.csv", ["North"], 3)
    for _ in range(2):
        folder.settings.write_text(good + "[analysis]\nbin = 'fortnight'\n")
        for _ in range(2):
            with pytest.raises(AwariaError):
                run(folder)
        assert [(title, "analysis.bin" in post["message"]) for title, post in taken(hook).items()] == [
            ("a run failed", True)
        ]
        folder.settings.write_text(good)
        run(folder)
        assert set(taken(hook)) <= {"new reliability report"}


def test_a_worse_site_and_an_alert_are_told_once_and_in_the_reports_language(tmp_path, hook):
    folder = workspace(tmp_path, hook.address, more="[report]\nlang = 'pl'\n")
    log, register = simulate(Fleet(sites=4, rate=1.5, first="2022-01-01", ratio={"Ash": 2, None: 1}), 0)
    burst, _ = simulate(Fleet(sites=4, rate=12, first="2024-12-01"), 1)
    log = pd.concat([log, burst[burst["site"] == "Beech"]])
    register.to_csv(folder.inbox / "assets.csv", index=False)
    log.to_csv(folder.inbox / "log.csv", index=False)
    run(folder)
    posts = taken(hook)
    assert posts["obiekt ma teraz więcej awarii niż pozostałe"]["message"].startswith("Ash ma ")
    assert "obiekt Beech" in posts["alarm: więcej awarii, niż tłumaczy przypadek"]["message"]
    log.head(1).assign(start="2023-03-03 03:03").to_csv(folder.inbox / "late.csv", index=False)
    run(folder)
    assert list(taken(hook)) == ["nowy raport niezawodności"]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("json://u:${NO_SUCH_NAME}@127.0.0.1/", "NO_SUCH_NAME is not set"),
        ("pigeon://u:hunter2@loft", "no address"),
    ],
)
def test_a_faulty_address_is_named_by_its_number(tmp_path, address, cause):
    folder = workspace(tmp_path, address)
    (folder.inbox / "empty.csv").touch()
    (fault,) = run(folder).undelivered
    assert (fault.startswith("Address 1 "), cause in fault, "hunter2" in fault) == (True, True, False)
