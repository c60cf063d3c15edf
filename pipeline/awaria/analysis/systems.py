"""Evaluating system files: one on request, or all those in a workspace's systems/ folder."""

import json
import tomllib
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from awaria.analysis.reference import read_text
from awaria.analysis.system_sources import WorkspaceSources
from awaria.errors import InputError
from awaria.files import Folder
from awaria.progress import step
from awaria.systems.evaluation import evaluate
from awaria.systems.parsing import parse_system

if TYPE_CHECKING:
    import pandas as pd

    from awaria.warehouse.database import Connection


def evaluate_system(
    path: str | PathLike[str], workspace: str | PathLike[str] | None = None
) -> dict[str, Any]:
    """The reliability and cost of the supply in a system file, as `awaria system --format json` prints it.

    `workspace` is the folder that holds measured rates and, if it has one, its own reference table.
    """
    folder = None if workspace is None else Folder(Path(workspace))
    with ExitStack() as stack:

        def connect() -> "Connection":
            from awaria.warehouse.database import reading

            if folder is None or not (folder.warehouse.exists() or folder.private.exists()):
                where = f"{folder.root.resolve()} is not a workspace" if folder else "no workspace was given"
                raise InputError(f"is measured, but {where}. Name the one that holds the logs (-w DIR).")
            return stack.enter_context(reading(folder))

        return _evaluate_file(Path(path), WorkspaceSources(folder, connect))


def evaluate_folder(con: "Connection", folder: Folder) -> "pd.DataFrame":
    """A row for each system file of the workspace: its result as JSON, or why it was refused."""
    import pandas as pd

    sources = WorkspaceSources(folder, lambda: con)
    rows: list[tuple[str, str, str | None, str | None]] = []
    for path in sorted(folder.systems.glob("[!.~]*.[tT][oO][mM][lL]")):
        try:
            rows.append(
                (path.name, "ok", None, json.dumps(_evaluate_file(path, sources), ensure_ascii=False))
            )
        except InputError as error:
            rows.append((path.name, "refused", str(error).replace(str(path), path.name, 1), None))
    return pd.DataFrame(rows, columns=["source_file", "status", "message", "result"], dtype=object)


def _evaluate_file(path: Path, sources: WorkspaceSources) -> dict[str, Any]:
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: is not valid TOML: {error}. Give each name once, on one line; put quotes around text "
            "and around names with spaces or accents; write numbers with a decimal point."
        ) from None
    try:
        with step(f"Evaluating {path.name}"):
            return evaluate(parse_system(document, path.stem), sources)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
