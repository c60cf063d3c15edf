"""Saved layouts: how the files with one header are read, as TOML that the user may edit."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import tomli_w

from awaria.errors import InputError
from awaria.files import Folder, replacing
from awaria.reading.options import ReadOptions

_PREAMBLE = """\
# How awaria reads every file whose header is listed in `columns`. Edit it, and such files are read
# again when they are next ingested. The keys are the reading options; under [map], "" means that
# there is no such field. Delete this file to have the columns recognised afresh.

"""


@dataclass(frozen=True)
class Layout:
    columns: list[str]
    options: ReadOptions
    # Fields that --set gave different values in different files, so that no value can be assumed.
    set_per_file: list[str] = field(default_factory=list)
    format: int = 2  # the first release wrote none

    def as_toml(self) -> str:
        extra = {"set_per_file": self.set_per_file} if self.set_per_file else {}
        return _PREAMBLE + tomli_w.dumps(
            {"format": self.format, "columns": self.columns, **extra, **self.options.given()}
        )

    def after(self, saved: "Layout | None", other_values: Mapping[str, set[str]]) -> "Layout":
        """This layout as it is saved, given the values that --set has for other files of the same header."""
        differing = {
            name for name, value in self.options.set.items() if other_values.get(name, set()) - {value}
        }
        per_file = differing | (set(saved.set_per_file) & self.options.set.keys() if saved else set())
        shared = {name: value for name, value in self.options.set.items() if name not in per_file}
        return replace(self, options=replace(self.options, set=shared), set_per_file=sorted(per_file))


def saved_layouts(folder: Folder) -> dict[str, str]:
    """The text of each saved layout, by its key. It is parsed only if a file has that header."""
    return {
        path.stem: path.read_bytes().decode("utf-8-sig", "replace").replace("\r\n", "\n")
        for path in folder.layouts.glob("[!.]*.toml")
        if path.is_file()
    }


def parse_layout(key: str, text: str) -> Layout:
    try:
        entries = tomllib.loads(text)
        columns, per_file = entries.pop("columns", []), entries.pop("set_per_file", [])
        written_as = entries.pop("format", 1)
        for unknown in entries.keys() - ReadOptions.__dataclass_fields__.keys():
            raise InputError(f"there is no such option as {unknown}.")
        return Layout(list(columns), ReadOptions(**entries), list(map(str, per_file)), written_as)
    except (tomllib.TOMLDecodeError, InputError, TypeError) as error:
        raise InputError(
            f"its saved layout, layouts/{key}.toml, cannot be used: {str(error).rstrip('.')}. "
            "Correct that file or delete it."
        ) from None


def save_layout(folder: Folder, key: str, text: str) -> None:
    with replacing(folder.layouts / f"{key}.toml") as draft:
        draft.write_text(text, encoding="utf-8")
