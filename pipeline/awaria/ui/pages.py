"""The page's addresses. Each translates a request into one call on the workspace."""

import datetime as dt
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from awaria.errors import AwariaError, InputError
from awaria.files import Folder
from awaria.flows import demo
from awaria.reading.files.sources import Source
from awaria.reading.layouts import saved_layouts
from awaria.reading.reader import Job
from awaria.reading.worksheet import worksheet
from awaria.resources import DEMO_FILES
from awaria.ui import changes, shelf
from awaria.ui.reporting import RUNNING, Reporting, View
from awaria.ui.screens import about_reading, language, screen
from awaria.ui.shelf import Item
from awaria.warehouse import database, freshness, loading, overview
from awaria.warehouse.loading.batch import reading_settings

_MOST_BODY_BYTES = 2**22
# The report runs its own script, apart from the page and its cookie.
_REPORT_POLICY = (
    "sandbox allow-scripts; default-src 'none'; "
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
)


class Pages:
    """A POST takes JSON, and answers with the address to `go` to."""

    def __init__(self, folder: Folder, reporting: Reporting) -> None:
        self.folder, self.reporting = folder, reporting

    def app(self) -> Starlette:
        posts = {
            "/demo": self.try_demo,
            "/files/{id}/reading": self.change_reading,
            "/files/{id}/load": self.load,
            "/files/{id}/remove": self.take_out,
            "/report": self.make_report,
        }
        routes = [
            Route("/", self.home),
            Route("/uploads", self.upload, methods=["POST"]),
            Route("/files/{id}", self.file),
            Route("/progress", lambda _: JSONResponse(self.reporting.progress())),
            Route("/report", self.report),
            Route("/report.{kind}", self.report_file),
            *(Route(path, _with_json(action), methods=["POST"]) for path, action in posts.items()),
        ]
        refusals = dict.fromkeys(
            (AwariaError, ValidationError, ClientDisconnect, OSError, HTTPException), self._refuse
        )
        return Starlette(routes=routes, exception_handlers=refusals)

    def _refuse(self, request: Request, error: Exception) -> Response:
        status, message = (error.status_code, None) if isinstance(error, HTTPException) else (400, str(error))
        if request.method == "POST":
            return PlainTextResponse(message or str(status), status)
        return screen(request, self.folder, "trouble", status, message=message)

    def _item(self, request: Request, items: list[Item] | None = None) -> Item:
        for item in shelf.items(self.folder) if items is None else items:
            if item.id == request.path_params["id"]:
                return item
        raise HTTPException(404)

    def home(self, request: Request) -> Response:
        items = shelf.items(self.folder)
        with database.reading(self.folder) as con:
            simulated, own = overview.demo_and_own_files(con)
        return screen(request, self.folder, "home", items=items, has_demo=simulated and not own)

    async def upload(self, request: Request) -> Response:
        name, size = request.query_params.get("name", ""), int(request.headers.get("content-length", 0))
        path = await shelf.receive(self.folder, name, size, request.stream())
        return await run_in_threadpool(self._go_to, path)

    def _go_to(self, path: Path) -> Response:
        """The file's screen; for a copy of one that is loaded, that one's."""
        items, checksum = shelf.items(self.folder), shelf.checksum(path)
        own = [item for item in items if item.path == path]
        own += [item for item in items if item.record and item.record["sha256"] == checksum]
        if own[0].path != path:
            path.unlink()
        return JSONResponse({"go": f"/files/{own[0].id}"})

    def try_demo(self, _: Request, __: bytes) -> Response:
        demo.prepare(self.folder)
        paths = [shelf.keep(self.folder, path, path.name) for path in reversed(DEMO_FILES)]
        return self._go_to(paths[0])

    def file(self, request: Request) -> Response:
        items = shelf.items(self.folder)
        item = self._item(request, items)
        others = sum(each.status == "waiting" and each != item for each in items)
        return self._reading(
            request, "file", item, changes.State(options=item.own_options.given()), others=others
        )

    def change_reading(self, request: Request, body: bytes) -> Response:
        asked = changes.Request.model_validate_json(body)
        return self._reading(
            request, "reading", self._item(request), changes.applied(asked.state, asked.changes)
        )

    def _reading(
        self, request: Request, template: str, item: Item, state: changes.State, **values: Any
    ) -> Response:
        options, (rules, _) = changes.options_of(state), reading_settings(self.folder)
        sheet = worksheet(
            Job(Source(item.name, item.path), options, rules, saved_layouts(self.folder)), state.listed
        )
        shown = changes.State(
            options=state.options,
            fields=sheet.fields,
            only=sheet.options.given().get("only", {}),
            listed={option: each.column for option, each in sheet.values.items()} | state.listed,
            sheets=state.sheets or sheet.sheets,
        )
        values |= about_reading(sheet, self.folder, item.path, options)
        return screen(request, self.folder, template, item=item, sheet=sheet, state=shown, **values)

    def load(self, request: Request, body: bytes) -> Response:
        item, state = self._item(request), changes.State.model_validate_json(body)
        if not demo.is_demo_file(item.path):
            demo.remove(self.folder)
        [result] = loading.ingest(self.folder, [item.path], changes.options_of(state))
        if result.status == "refused":
            raise InputError(result.message)
        waiting = [each for each in shelf.items(self.folder) if each.status == "waiting"]
        if waiting:
            return JSONResponse({"go": f"/files/{waiting[0].id}"})
        with database.reading(self.folder) as con:
            if not freshness.has_outages(con):
                return JSONResponse({"go": "/"})
        return self._start(View(lang=language(request, self.folder)))

    def take_out(self, request: Request, _: bytes) -> Response:
        shelf.take_out(self.folder, self._item(request))
        return JSONResponse({"go": "/"})

    def make_report(self, _: Request, body: bytes) -> Response:
        return self._start(View.model_validate_json(body))

    def _start(self, view: View) -> Response:
        self.reporting.start(view)
        return JSONResponse({"go": "/report"})

    def report(self, request: Request) -> Response:
        progress = self.reporting.progress()
        with database.reading(self.folder) as con:
            [(first, last)] = con.execute(
                "select min(first_start), max(last_start) from source_files"
            ).fetchall()
            sites = [
                site for (site,) in con.execute("select site from site_ranking order by site").fetchall()
            ]
            is_current = (
                progress["data"] == loading.data_version(con)
                if "data" in progress
                else not freshness.lag(con)
            )
        return screen(
            request,
            self.folder,
            "report",
            progress=progress,
            is_running=progress["phase"] in RUNNING,
            view=self.reporting.view,
            days=[moment.date() for moment in (first, last) if isinstance(moment, dt.datetime)],
            sites=sites,
            has_report=progress["phase"] != "failed" and self._report_file("html").is_file(),
            is_current=is_current,
        )

    def _report_file(self, kind: str) -> Path:
        """The one that was asked for here; before that, the workspace's own."""
        is_own = self.reporting.progress()["phase"] == "done"
        return (self.reporting.own if is_own else self.folder.reports) / f"report.{kind}"

    def report_file(self, request: Request) -> Response:
        kind = request.path_params["kind"]
        if kind not in ("html", "pdf", "xlsx") or not (path := self._report_file(kind)).is_file():
            raise HTTPException(404)
        if kind == "html":
            return FileResponse(path, headers={"Content-Security-Policy": _REPORT_POLICY})
        return FileResponse(path, filename=path.name)


def _with_json(action: Any) -> Any:
    """The action runs in a thread, with the request's body."""

    async def endpoint(request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _MOST_BODY_BYTES:
                raise HTTPException(413)
        return await run_in_threadpool(action, request, body)

    return endpoint
