"""Which spellings are one site or class, and the name that each is shown under."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping

from awaria.errors import InputError
from awaria.reading import limits
from awaria.reading.recognition.vocabulary import is_code, is_missing
from awaria.reading.staging import literal, staging
from awaria.reading.text import fold, quoted, tidy
from awaria.warehouse.database import Connection
from awaria.warehouse.loading.matching import match_from
from awaria.warehouse.loading.sharing import share_from

_NAMED = {"site": ("log", "asset", "site"), "device_class": ("log", "asset")}


def stored_aliases(con: Connection) -> dict[str, str]:
    return dict(con.execute("select spelling, name from aliases").fetchall())


def apply_aliases(con: Connection, aliases: Mapping[str, str]) -> None:
    """Bring the loaded records in line with [aliases]."""
    if stored_aliases(con) == aliases:
        return
    con.execute("delete from aliases")
    for spelling, name in aliases.items():
        con.execute(f"insert into aliases values ({literal(spelling)}, {literal(name)})")
    choose_names(con)
    match_from(con, 1)
    share_from(con, 1)


def count_spellings(con: Connection, file_id: int) -> None:
    for field, kinds in _NAMED.items():
        cells = " union all ".join(
            f"select {field} from {kind}_records where file_id = {file_id}" for kind in kinds
        )
        con.execute(
            f"insert into spellings select {file_id}, '{field}', {field}, count(*) from ({cells}) "
            f"where {field} is not null group by {field}"
        )
    too_long = (
        f"select field from spellings where file_id = {file_id} and length(spelling) > {limits.NAME_LETTERS}"
    )
    for (field,) in con.execute(too_long + " limit 1").fetchall():
        raise InputError(
            f"has a {field} longer than the limit of {limits.NAME_LETTERS:,} letters. "
            f"Shorten it, or name the right column with --map {field}=COLUMN."
        )


def choose_names(con: Connection) -> None:
    """Fill `names`: an alias where there is one, and otherwise the commonest spelling."""
    aliases = {fold(spelling): tidy(name) for spelling, name in stored_aliases(con).items()}
    aliases = {fold(name): name for name in aliases.values()} | aliases
    tallies: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    keys = []
    counted = con.execute("select field, spelling, sum(records) from spellings group by all").fetchall()
    coded = {field for field, spelling, _ in counted if is_code(spelling) and not is_missing(spelling)}
    for field, spelling, records in counted:
        key = _followed(fold(spelling), aliases)
        if key in aliases or not is_missing(spelling) or (field in coded and is_code(spelling)):
            shown = key if key.isdecimal() and "." in spelling else tidy(spelling)
            tallies[field, key][shown] += records
            keys.append((field, spelling, key))
    names = {
        (field, key): aliases.get(key) or min(tally, key=lambda name: (-tally[name], len(name), name))
        for (field, key), tally in tallies.items()
    }
    rows = ((field, spelling, names[field, key]) for field, spelling, key in keys if names[field, key])
    with staging(con) as stage:
        table = stage.load(dict.fromkeys(("field", "spelling", "name"), "varchar"), rows)
        con.execute(f"delete from names; insert into names from {table}")


def _followed(key: str, aliases: Mapping[str, str]) -> str:
    """The end of a chain of aliases; of a circle, always the same one."""
    seen: list[str] = []
    while key in aliases and key not in seen:
        seen.append(key)
        key = fold(aliases[key])
    return min(seen[seen.index(key) :]) if key in seen else key


def near_misses(con: Connection, file_id: int) -> list[str]:
    """Notes on names in this file that are one slip of the finger from a commoner name."""
    rows = con.execute(f"""
        select field, name, bool_or(file_id = {file_id})
        from spellings join names using (field, spelling)
        where length(name) between 2 and 60
        group by all order by sum(records) desc, name limit 5000""").fetchall()
    commoner: dict[tuple[str, str], str] = {}
    notes = []
    for field, name, is_here in rows:
        variants = _one_letter_less(fold(name))
        other = next((commoner[field, each] for each in variants if (field, each) in commoner), None)
        if other and is_here:
            notes.append(
                f"{quoted(name)} and {quoted(other)} are counted apart. "
                f"If they are one {field.replace('_', ' ')}, "
                f"add {_as_toml(name)} = {_as_toml(other)} under [aliases] in awaria.toml."
            )
        for each in variants:
            commoner.setdefault((field, each), name)
    return notes


def _as_toml(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())


def _one_letter_less(key: str) -> list[str]:
    """The name without spaces, and without each letter of a long word. `Pit 1` and `Pit 2` share none."""
    parts = key.replace("-", " ").split()
    variants = ["".join(parts)]
    for place, word in enumerate(parts):
        if len(word) > 4 and word.isalpha():
            before, after = "".join(parts[:place]), "".join(parts[place + 1 :])
            variants += [before + word[:at] + word[at + 1 :] + after for at in range(1, len(word))]
    return variants
