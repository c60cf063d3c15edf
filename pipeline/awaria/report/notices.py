"""Short messages about a workspace, in the report's language: a new report, a refused file, and the like."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from awaria.files import Folder
from awaria.report.facts import Facts, Row
from awaria.report.sections.findings import on_page_one, worded
from awaria.report.sections.load_warnings import load_warnings
from awaria.report.wording import Wording


class Notice(NamedTuple):
    """One piece of news. While its key stays the same, it is the same news."""

    kind: str
    key: str
    text: str


def of_results(facts: Facts, say: Wording) -> Iterator[Notice]:
    """What the stored results have to tell."""
    findings = [f"{number}. {_in_words(say, row)}" for number, row in enumerate(on_page_one(facts), 1)]
    period = say("frame.period", first=facts.scope["period_from"], last=facts.last_day)
    parts = [
        say("notices.about_report", facts.total, period=period),
        *(warning.text for warning in load_warnings(facts, say)),
        *(findings or [say("notices.no_findings")]),
    ]
    yield Notice("report", _key(facts.run["inputs"], facts.site, say.lang), "\n\n".join(parts))
    findings_of = {row["site"]: row for row in facts.findings("where kind = 'site_worse'")}
    for site in (row for row in facts.ranking if row["verdict"] == "worse"):
        finding = findings_of.get(site["site"])
        yield Notice(
            "worse", _key(site["site"]), _in_words(say, finding) if finding else say("notices.more", site)
        )
    for row in facts.findings("where kind = 'alert'"):
        key = _key(*(row[name] for name in ("bin_start", "site", "device_class", "asset_id")))
        yield Notice("alert", key, _in_words(say, row | {"others": None}))


def of_refusal(file: Row) -> Notice:
    return Notice("refused", _key(file["path"], file["checksum"]), file["message"])


def of_failure(message: str) -> Notice:
    """A run that keeps failing is one piece of news."""
    return Notice("failed", "", message)


def subject(kind: str, say: Wording, folder: Folder, owner: str | None) -> str:
    return " ".join(f"{owner or folder.root.name}: {say(f'notices.{kind}')}".split())


def _in_words(say: Wording, row: Row) -> str:
    finding = worded(say, row)
    return " ".join(filter(None, [finding.lead, finding.detail, finding.step]))


def _key(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
