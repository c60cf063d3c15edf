"""Dated copies of the report."""

import datetime as dt
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from awaria.files import Folder, replacing

_DATED = re.compile(r"\d{4}-\d\d-\d\d_\d{6}")


def archive(folder: Folder, reports: Sequence[Path], keep: int) -> None:
    """Copy `reports` to reports/archive/DATE_TIME, and delete all but the newest `keep` such folders."""
    shelf = folder.reports / "archive"
    if keep:
        target = shelf / f"{dt.datetime.now():%Y-%m-%d_%H%M%S}"
        for path in reports:
            with replacing(target / path.name) as draft:
                shutil.copyfile(path, draft)
    dated = sorted((path for path in shelf.glob("*") if _DATED.fullmatch(path.name)), reverse=True)
    for path in dated[keep:]:
        shutil.rmtree(path, ignore_errors=True)
