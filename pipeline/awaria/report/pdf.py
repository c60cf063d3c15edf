"""The report typeset as a PDF. Typst is given the report as JSON data, so no text can become markup."""

import json
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

import typst

from awaria.report.model import Report


def render_pdf(report: Report) -> bytes:
    data = asdict(report)
    for section, plain in zip(report.sections, data["sections"], strict=True):
        for block, fields in zip(section.blocks, plain["blocks"], strict=True):
            fields["kind"] = type(block).__name__
    return typst.compile(
        str(Path(__file__).parent / "templates" / "report.typ"),
        font_paths=[_dejavu_fonts()],
        sys_inputs={"report": json.dumps(data)},
    )


def _dejavu_fonts() -> str:
    """They come with matplotlib, which is slow to import."""
    found = find_spec("matplotlib")
    return str(Path(str(found and found.origin)).parent / "mpl-data" / "fonts" / "ttf")
