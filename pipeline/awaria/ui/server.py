"""Starting the page's server on loopback, and stopping it."""

import asyncio
import os
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from awaria.errors import InputError
from awaria.files import Folder, clear_drafts

_HOST = "127.0.0.1"


def serve_page(folder: Folder, port: int, opens_browser: bool, say: Callable[[str], None]) -> None:
    """Ends the process on Ctrl-C or SIGTERM."""
    folder.create()
    try:
        listening = socket.create_server((_HOST, port))
    except OSError as error:
        raise InputError(
            f"--port {port}: cannot be used ({os.strerror(error.errno or 0)}). Leave it out."
        ) from None
    host, token = f"{_HOST}:{listening.getsockname()[1]}", secrets.token_urlsafe(24)
    address = f"http://{host}/?token={token}"
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), listening, tempfile.TemporaryDirectory(prefix="awaria-ui-") as own:
        say(address)
        print("Keep this window open while you use the page. Ctrl-C stops it.", file=sys.stderr)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        tempfile.tempdir = own
        _run(folder, Path(own), listening, host, token)
    # A file may still be loading in a thread. It loads into a draft, so ending here loses nothing.
    os._exit(0)


def _run(folder: Folder, own: Path, listening: socket.socket, host: str, token: str) -> None:
    import uvicorn

    from awaria.ui.guard import Guard
    from awaria.ui.pages import Pages
    from awaria.ui.reporting import Reporting

    reporting = Reporting(folder, own)
    app = Guard(Pages(folder, reporting).app(), host, token)
    clear_drafts(folder.uploads)
    config = uvicorn.Config(
        app, lifespan="off", ws="none", proxy_headers=False, log_level="critical", timeout_graceful_shutdown=2
    )
    try:
        asyncio.new_event_loop().run_until_complete(uvicorn.Server(config).serve([listening]))
    finally:
        reporting.stop()
