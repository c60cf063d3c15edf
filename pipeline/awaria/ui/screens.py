"""Filling the page's templates, in the reader's language."""

import os
import secrets
import shlex
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import HTMLResponse

from awaria.errors import AwariaError
from awaria.files import Folder
from awaria.reading.options import FIELDS, OPTIONS, ReadOptions
from awaria.reading.worksheet import MOST_VALUES, Worksheet
from awaria.report.html import templates_in
from awaria.report.wording import Wording, languages
from awaria.settings.file import load_settings
from awaria.ui.changes import JOINED

_LANGUAGE_COOKIE = "awaria_lang"
_JOINABLE = ("start", "end", "asset_id")
_TEMPLATES = templates_in(Path(__file__).parent / "templates")
_wording = cache(Wording)


def language(request: Request, folder: Folder) -> str:
    """The one chosen on the page; else that of the settings; else the browser's."""
    wanted = [request.query_params.get("ui"), request.cookies.get(_LANGUAGE_COOKIE)]
    with suppress(AwariaError):
        report = load_settings(folder.settings).report
        wanted += [report.lang] * ("lang" in report.model_fields_set)
    wanted += [part.strip()[:2].lower() for part in request.headers.get("accept-language", "").split(",")]
    return next((lang for lang in wanted if lang and lang in languages()), "en")


def screen(request: Request, folder: Folder, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    say, nonce = _wording(language(request, folder)), secrets.token_urlsafe(12)
    page = _TEMPLATES.get_template(f"{template}.html").render(
        say=say,
        nonce=nonce,
        workspace=folder.root,
        languages={lang: _wording(lang)("ui.language") for lang in languages()},
        **values,
    )
    policy = (
        f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; img-src data:; "
        "connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'"
    )
    response = HTMLResponse(page.encode(errors="replace"), status, {"Content-Security-Policy": policy})
    if request.query_params.get("ui") == say.lang:
        response.set_cookie(_LANGUAGE_COOKIE, say.lang, samesite="strict")
    return response


def about_reading(sheet: Worksheet, folder: Folder, path: Path, options: ReadOptions) -> dict[str, Any]:
    """What the template of a file's reading needs besides the worksheet."""
    uses = {
        column: [name + JOINED * (own[0] != column) for name, own in sheet.fields.items() if column in own]
        for column in sheet.columns
    }
    joined = {use for own in uses.values() for use in own if use.endswith(JOINED)}
    joined |= {name + JOINED for name in _JOINABLE if name in sheet.fields}
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    parts = "awaria ingest", quoted([str(path)]), options.as_arguments(), quoted(["-w", str(folder.root)])
    return {
        "uses": uses,
        "choices": [
            each
            for name in FIELDS[sheet.kind]
            for each in (name, name + JOINED)
            if each == name or each in joined
        ],
        "settable": [
            name
            for name in ("site", "device_class", "unit")
            if name in FIELDS[sheet.kind] and name not in sheet.fields
        ],
        "forms": {option.name: option.form for option in OPTIONS},
        "most_values": MOST_VALUES,
        "command": " ".join(filter(None, parts)),
    }
