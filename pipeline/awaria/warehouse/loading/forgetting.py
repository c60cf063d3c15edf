"""Taking a file's rows out again. What it had corrected comes back."""

from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from awaria.errors import InputError
from awaria.files import Folder, printable
from awaria.warehouse import database
from awaria.warehouse.loading import ledger
from awaria.warehouse.loading.finding import Found
from awaria.warehouse.loading.matching import match_from
from awaria.warehouse.loading.sharing import share_from
from awaria.warehouse.loading.spellings import choose_names


def forget(folder: Folder, path: Path) -> tuple[list[ledger.FileResult], int]:
    """What was taken out, and how many earlier versions from the same path remain."""
    with database.writing(folder) as con:
        known = ledger.entries(con)
        gone = _meant(known, path, folder)
        ledger.remove(con, gone)
        if orders := [entry.load_order for entry in gone if entry.load_order]:
            choose_names(con)
            match_from(con, min(orders))
            share_from(con, min(orders))
    remaining = sum(entry.place == gone[-1].place and entry not in gone for entry in known)
    return [replace(entry.result, path=folder.root.resolve() / entry.place) for entry in gone], remaining


def _meant(known: list[ledger.Entry], path: Path, folder: Folder) -> list[ledger.Entry]:
    """By its path, else its content, else its name. Of a file loaded in several versions, the last."""
    fits = [entry for entry in known if entry.place == folder.place_of(path)]
    if not fits:
        with suppress(InputError):
            sha256 = Found.at(path, folder).sha256
            fits = [entry for entry in known if entry.sha256 == sha256][-1:]
    fits = fits or [entry for entry in known if entry.result.source_file == printable(path)]
    if not fits:
        close = get_close_matches(path.name, [entry.result.source_file for entry in known], 1)
        hint = f"Did you mean {close[0]}?" if close else "`awaria status` lists those that are."
        raise InputError(f"{printable(path)}: no such file is on record. {hint}")
    if len(places := sorted({str(folder.root / entry.place) for entry in fits})) > 1:
        raise InputError(
            f"{printable(path)}: several files have that name. Pass one of: {', '.join(places)}."
        )
    return [entry for entry in known if entry.sha256 == fits[-1].sha256 and entry.place == fits[-1].place]
