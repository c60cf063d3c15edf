"""The sections put together as one report."""

from awaria import __version__
from awaria.report.facts import Facts
from awaria.report.model import Report, Section
from awaria.report.sections import (
    appendix,
    classes,
    last_period,
    losses,
    mending,
    outlook,
    patterns,
    sites,
    summary,
    supply,
    systems,
)
from awaria.report.wording import Wording

_SECTIONS = {
    "summary": summary.blocks,
    "last_period": last_period.blocks,
    "sites": sites.blocks,
    "mending": mending.blocks,
    "losses": losses.blocks,
    "patterns": patterns.blocks,
    "classes": classes.blocks,
    "outlook": outlook.blocks,
    "supply": supply.blocks,
    "systems": systems.blocks,
    "appendix": appendix.blocks,
}


def compose(facts: Facts, say: Wording, owner: str | None) -> Report:
    titles = {key: say(f"{key}.title") for key in _SECTIONS} | {"losses": losses.title(facts, say)}
    sections = [Section(key, titles[key], list(blocks(facts, say))) for key, blocks in _SECTIONS.items()]
    period = say("frame.period", first=facts.scope["period_from"], last=facts.last_day)
    return Report(
        lang=say.lang,
        title=say("frame.site_title", site=facts.site) if facts.site else say("frame.title"),
        subtitle=" · ".join(filter(None, [owner, period])),
        sections=[section for section in sections if section.blocks],
        labels={
            **{name: say(f"frame.{name}") for name in ("contents", "filter", "guide")},
            "footer": say("frame.footer", facts.run, version=__version__),
        },
    )
