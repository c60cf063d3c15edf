"""A workspace folder and the four things done to it: ingest, analyse, report and sql."""

import datetime as dt
import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from awaria.errors import InputError
from awaria.files import Folder

if TYPE_CHECKING:
    import pandas as pd

_Path = str | PathLike[str]
_COUNTS = ["source_file", "status", "rows_read", "rows_loaded", "rows_known", "rows_rejected", "rows_skipped"]


class Workspace:
    """A folder with a warehouse, made on first use. Each method does what the command of its name does."""

    def __init__(self, path: _Path = ".") -> None:
        self._folder = Folder(Path(path).absolute())

    def __repr__(self) -> str:
        return f"Workspace({str(self._folder.root)!r})"

    def ingest(
        self,
        *paths: _Path | Iterable[_Path],
        kind: str | None = None,
        map: Mapping[str, str] | None = None,
        set: Mapping[str, str] | None = None,
        only: Mapping[str, Sequence[str]] | None = None,
        planned: Mapping[str, Sequence[str]] | None = None,
        sheet: str | None = None,
        date_order: str | None = None,
        duration_unit: str | None = None,
        encoding: str | None = None,
        timezone: str | None = None,
    ) -> "pd.DataFrame":
        """Load files or folders (by default inbox/), and return each file's row counts.

        If any file is refused, the others are loaded, and then an AwariaError gives the causes.
        """
        arguments = locals()
        import pandas as pd

        from awaria.reading.options import OPTIONS, ReadOptions
        from awaria.warehouse.loading import ingest

        options = ReadOptions(**{option.name: arguments[option.name] for option in OPTIONS})
        given = [
            Path(one) for item in paths for one in ([item] if isinstance(item, str | PathLike) else item)
        ]
        self._folder.create()
        results = ingest(self._folder, given if paths else [self._folder.inbox], options)
        if refusals := [str(result.message) for result in results if result.status == "refused"]:
            raise InputError("\n".join(refusals))
        return pd.DataFrame(
            [[getattr(result, name) for name in _COUNTS] for result in results], columns=_COUNTS
        )

    def analyse(
        self,
        *,
        bin: str | None = None,
        from_: str | dt.date | None = None,
        to: str | dt.date | None = None,
        rules: str | None = None,
        allow_for: str | Sequence[str] | None = None,
    ) -> None:
        """Compute every result view afresh. `from_` and `to` are the first and last days."""
        from awaria.analysis.run import analyse

        names = [allow_for] if isinstance(allow_for, str) else allow_for and list(allow_for)
        analyse(self._folder, {"bin": bin, "from": from_, "to": to, "rules": rules, "allow_for": names})

    def report(self, *, lang: str | None = None, site: str | None = None) -> list[Path]:
        """Write the HTML, the PDF and the workbook, and return their paths.

        Outdated results are first renewed.
        """
        from awaria.report.publish import publish, report_settings
        from awaria.warehouse import database, freshness

        settings = report_settings(self._folder, lang)
        with database.reading(self._folder) as con:
            overrides = freshness.last_overrides(con)
            current = freshness.is_analysed(con, self._folder, overrides)
        if not current:
            from awaria.analysis.run import analyse

            analyse(self._folder, overrides)
        return publish(self._folder, settings, site)

    def sql(self, query: _Path, params: Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """Run a statement, a .sql file or a named query, read-only. `params` gives values for its $names."""
        from awaria.warehouse.queries import answer

        with answer(
            self._folder, fspath(query), params or {}, lambda message: warnings.warn(message, stacklevel=5)
        ) as result:
            return result.df()
