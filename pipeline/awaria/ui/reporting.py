"""Making a report in a process of its own, which the page can watch and Ctrl-C can end. This module is it."""

import json
import sys
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from awaria.errors import AwariaError
from awaria.files import Folder, clear_drafts, copy_all, replacing
from awaria.flows.processes import child, end_with_parent
from awaria.process import tune_process

RUNNING = ("waiting", "analysing", "writing")


class View(BaseModel):
    """Which report is wanted. What is empty is not chosen."""

    lang: str = ""
    site: str = ""
    first: str = ""
    last: str = ""


@dataclass
class Reporting:
    """`own` is a folder for the page's copy of its report, which a scheduled run leaves alone."""

    folder: Folder
    own: Path
    view: View = field(default_factory=View)
    began: float = 0.0
    _process: Any = None
    _running: ExitStack = field(default_factory=ExitStack)
    _turn: threading.Lock = field(default_factory=threading.Lock)

    def start(self, view: View) -> None:
        """It takes the place of a report that is still being made."""
        with self._turn:
            self._running.close()
            _note(self.own, phase="waiting")
            self.view, self.began = view, time.monotonic()
            plan = json.dumps([str(self.folder.root), str(self.own), view.model_dump()])
            self._process = self._running.enter_context(child(__name__, plan))

    def stop(self) -> None:
        with self._turn:
            self._running.close()
        clear_drafts(self.folder.reports)

    def progress(self) -> dict[str, Any]:
        """The `phase`; for `failed` a `message`, and for `done` the `data` that it was made from."""
        if self._process is None:
            return {"phase": "none"}
        has_ended = self._process.poll() is not None
        noted = json.loads((self.own / "progress.json").read_text(encoding="utf-8"))
        if has_ended and noted["phase"] in RUNNING:
            return {"phase": "failed", "message": None}
        return noted | {"seconds": round(time.monotonic() - self.began)}


def _note(own: Path, **progress: Any) -> None:
    with replacing(own / "progress.json") as draft:
        draft.write_text(json.dumps(progress), encoding="utf-8")


def _make(folder: Folder, own: Path, view: View) -> None:
    from awaria.flows import job, record
    from awaria.warehouse import database, freshness, loading
    from awaria.workspace import Workspace

    with record.run_lock(folder):
        _note(own, phase="analysing")
        with database.reading(folder) as con:
            options = freshness.last_overrides(con) | {"from": view.first or None, "to": view.last or None}
        job.analyse(job.Job(folder.root, analysis=options))
        _note(own, phase="writing")
        with database.reading(folder) as con:
            data = loading.data_version(con)
        Workspace(folder.root).report(lang=view.lang or None, site=view.site or None)
        copy_all(folder.report_files, [own / path.name for path in folder.report_files])
    _note(own, phase="done", data=data)


if __name__ == "__main__":
    end_with_parent()
    tune_process()
    _root, _own, _view = json.loads(sys.argv[1])
    try:
        _make(Folder(Path(_root)), Path(_own), View(**_view))
    except AwariaError as error:
        _note(Path(_own), phase="failed", message=str(error))
