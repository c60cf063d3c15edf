"""Telling each address each piece of news once.

The news is read from the state that a run leaves, so a run that is killed loses none. It waits in the run's
record until every address has had it.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from awaria.errors import AwariaError
from awaria.files import Folder
from awaria.flows import record
from awaria.flows.addresses import Address, addresses
from awaria.settings.file import load_settings
from awaria.settings.report import ReportSettings
from awaria.warehouse import database, overview

if TYPE_CHECKING:
    from awaria.report.notices import Notice
    from awaria.report.wording import Wording

_MOST_WAITING = 50
_OWN = ("failed", "refused")  # the kinds of news that do not come from the results


def tell(folder: Folder, lang: str | None = None, site: str | None = None) -> list[str]:
    """Send what is new or still waiting, and return what could not be sent. Hold `record.run_lock`."""
    if not (receivers := addresses(folder)):
        return []
    from awaria.report.notices import subject
    from awaria.report.wording import Wording, languages

    settings, last = ReportSettings(), record.read(folder)
    with suppress(AwariaError):
        settings = load_settings(folder.settings).report.overridden(lang=lang)
    say = Wording(settings.lang if settings.lang in languages() else "en", settings.currency)
    told, waiting = set(last.get("told", [])), last.get("outbox", [])
    news = {f"{each.kind} {each.key}": each for each in _news(folder, last, say, site)}
    for kind in dict.fromkeys(each.kind for key, each in news.items() if key not in told):
        text = "\n\n".join(each.text for key, each in news.items() if key not in told and each.kind == kind)
        # A newer report has taken the place of the PDF that an older message would carry.
        waiting = [message for message in waiting if not message["kind"] == kind == "report"]
        waiting.append(
            {"kind": kind, "subject": subject(kind, say, folder, settings.title), "text": text, "to": []}
        )
    # News that has ended is forgotten, and so is told anew if it comes back. Only a run that got so far
    # knows.
    kept = {
        key
        for key in told
        if last.get("outcome") != "ok" or not (last.get("is_reported") or key.startswith(_OWN))
    }
    known = sorted(kept | set(news))
    return _deliver(folder, waiting[-_MOST_WAITING:], receivers, known)


def _news(folder: Folder, last: dict[str, Any], say: "Wording", site: str | None) -> Iterator["Notice"]:
    from awaria.report import notices
    from awaria.report.facts import Facts

    if last.get("outcome") != "ok":
        yield notices.of_failure(last.get("message") or "")
    with suppress(AwariaError), database.reading(folder) as con:
        yield from (
            notices.of_refusal(file)
            for file in overview.files_on_record(con, folder)
            if file["is_outstanding"]
        )
        if last.get("outcome") == "ok" and last.get("is_reported"):
            yield from notices.of_results(Facts(con, folder, site), say)


def _deliver(
    folder: Folder, waiting: list[dict[str, Any]], receivers: list[Address], told: list[str]
) -> list[str]:
    faults: dict[Address, str] = {}

    def note() -> None:
        left = [message for message in waiting if any(each.key not in message["to"] for each in receivers)]
        with suppress(AwariaError):
            record.update(folder, told=told, outbox=left, undelivered=list(faults.values()))

    note()
    for message in waiting:
        attached = folder.report_files[1] if message["kind"] == "report" else None
        for address in (each for each in receivers if each.key not in message["to"]):
            if cause := address.send(message["subject"], message["text"], attached):
                faults[address] = (
                    f"Address {address.number} of [schedule] notify was not told: {cause}. "
                    "The next run tries again."
                )
            else:
                message["to"].append(address.key)
            note()
    return list(faults.values())
