"""The report typeset as a PDF. Typst is given the report as JSON data, so no text can become markup."""

import json
from dataclasses import asdict
from pathlib import Path

import matplotlib
import typst

from awaria.report.model import Report


def render_pdf(report: Report) -> bytes:
    data = asdict(report)
    for section, plain in zip(report.sections, data["sections"], strict=True):
        for block, fields in zip(section.blocks, plain["blocks"], strict=True):
            fields["kind"] = type(block).__name__
    return typst.compile(
        str(Path(__file__).parent / "templates" / "report.typ"),
        # The charts were laid out in matplotlib's DejaVu Sans.
        font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
        sys_inputs={"report": json.dumps(data)},
    )
