"""The process that is awaria's own Prefect server."""

import asyncio
import os
import shutil
import socket
import sqlite3
import sys
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from awaria.errors import StorageError
from awaria.files import replacing
from awaria.flows.processes import end_with_parent
from awaria.process import tune_process

HOST = "127.0.0.1"
_UI_PORT = 4200
_ONLY_FOR_THE_UI = (
    "PREFECT_UI_ENABLED",  # copies its files into the workspace
    "PREFECT_API_BLOCKS_REGISTER_ON_START",  # takes seconds
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION",  # would note the blocks as registered, though they are not
)


def _prepare(database: Path) -> None:
    """Bring the workspace's Prefect database up to date, and only when it is not.

    Making a blank one takes many seconds, so one is kept in the user's cache for the next new workspace.
    """
    release, stamp = version("prefect"), database.with_name("migrated_to")
    blank = user_cache_path("awaria", False) / f"prefect-{release}.db"
    if database.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == release:
        return
    is_new = not database.exists()
    if is_new and _is_sound(blank):
        with replacing(database) as draft:
            shutil.copyfile(blank, draft)
    else:
        database.parent.mkdir(exist_ok=True)
        asyncio.run(_migrate())
        if is_new:
            with suppress(StorageError, sqlite3.Error), replacing(blank) as draft:
                _back_up(database, draft)
    stamp.write_text(release, encoding="utf-8")


async def _migrate() -> None:
    from prefect.server.database import provide_database_interface

    database = provide_database_interface()
    await database.create_db()
    await (await database.engine()).dispose()


def _is_sound(blank: Path) -> bool:
    try:
        with closing(sqlite3.connect(f"{blank.as_uri()}?immutable=1", uri=True)) as con:
            return con.execute("select * from alembic_version, pragma_quick_check").fetchone()[-1] == "ok"
    except (sqlite3.Error, TypeError):
        return False


def _back_up(database: Path, target: Path) -> None:
    with closing(sqlite3.connect(database)) as source, closing(sqlite3.connect(target)) as copy:
        source.backup(copy)


def _listen(preferred: int) -> socket.socket:
    """The port is taken first and named afterwards, so that two servers can never name the same one."""
    try:
        listener = socket.create_server((HOST, preferred))
    except OSError:
        listener = socket.create_server((HOST, 0))
    # uvicorn sets this only on sockets that it opens itself. Without it each answer waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # the parent reads no more
    return listener


def _serve(is_full: bool, database: str) -> None:
    listener = _listen(_UI_PORT if is_full else 0)
    origin = f"http://{HOST}:{listener.getsockname()[1]}"
    os.environ["PREFECT_API_URL"] = f"{origin}/api"
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = origin
    if not is_full:
        for name in _ONLY_FOR_THE_UI:
            os.environ.setdefault(name, "false")
    if database:
        os.environ["PREFECT_API_DATABASE_MIGRATE_ON_START"] = "false"
        _prepare(Path(database))
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not is_full, final=True)
    uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])


if __name__ == "__main__":
    end_with_parent()
    tune_process()
    _serve(sys.argv[1] == "full", sys.argv[2])
