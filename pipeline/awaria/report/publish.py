"""Writing the report's three files. None replaces its predecessor until all are complete."""

import hashlib
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from awaria.files import Folder, clear_drafts, copy_all, replacing, replacing_all
from awaria.progress import step
from awaria.report.compose import compose
from awaria.report.facts import Facts
from awaria.report.html import render_html
from awaria.report.pdf import render_pdf
from awaria.report.wording import Wording, require_language
from awaria.report.workbook import render_workbook, workbook_tables
from awaria.settings.file import load_settings
from awaria.settings.report import ReportSettings
from awaria.warehouse import database


def report_settings(folder: Folder, lang: str | None) -> ReportSettings:
    settings = load_settings(folder.settings).report.overridden(lang=lang)
    require_language(settings.lang)
    return settings


def publish(folder: Folder, settings: ReportSettings, site: str | None) -> list[Path]:
    clear_drafts(folder.reports)
    with step("Writing the report"), database.reading(folder) as con:
        facts = Facts(con, folder, site)
        _write(facts, settings, folder.report_files)
        _keep_for_fleet(folder, facts, settings)
    return [*folder.report_files, *(_keep_for_site(folder, facts.site, facts) if facts.site else [])]


def _write(facts: Facts, settings: ReportSettings, paths: list[Path]) -> None:
    say = Wording(settings.lang, settings.currency)
    with (
        replacing_all(paths) as (html, pdf, workbook),
        facts.copied() as own,
        ThreadPoolExecutor(2) as beside,
    ):
        tables = beside.submit(workbook_tables, own, say)
        report = compose(facts, say, settings.title)
        typeset = beside.submit(render_pdf, report)
        html.write_bytes(render_html(report))
        render_workbook(workbook, tables.result(), say, report)
        pdf.write_bytes(typeset.result())


def _keep_for_fleet(folder: Folder, facts: Facts, settings: ReportSettings) -> None:
    """A site's report takes the place of the fleet's, which is then kept beside it. No stale copy is left."""
    stamp, made_from = folder.private / "fleet_report", repr((facts.run, facts.files, settings))
    is_current = stamp.exists() and stamp.read_text(encoding="utf-8") == made_from
    if is_current and all(path.exists() for path in folder.fleet_report_files):
        return
    if facts.site:
        _write(Facts(facts.con, folder, None), settings, folder.fleet_report_files)
        with replacing(stamp) as draft:
            draft.write_text(made_from, encoding="utf-8")
    else:
        for path in folder.fleet_report_files:
            path.unlink(missing_ok=True)


def _file_name(site: str) -> str:
    # 200 bytes, as most file systems allow a name 255.
    return re.sub(r"[^\w-]+", "_", site).encode()[:200].decode(errors="ignore")[:80]


def _keep_for_site(folder: Folder, site: str, facts: Facts) -> list[Path]:
    """Copies under the site's name, which the next report does not overwrite."""
    name = _file_name(site)
    if sum(_file_name(row["site"]).casefold() == name.casefold() for row in facts.ranking) > 1:
        name += "_" + hashlib.sha256(site.encode()).hexdigest()[:8]
    copies = [folder.reports / "sites" / f"report_{name}{path.suffix}" for path in folder.report_files]
    copy_all(folder.report_files, copies)
    return copies
