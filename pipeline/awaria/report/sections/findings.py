"""Stored findings in words. Each kind is a section of the language's file."""

from awaria.names import NO_CLASS, NO_SITE
from awaria.report.facts import Facts, Row
from awaria.report.model import Finding
from awaria.report.wording import Wording

_LONGEST_NAME = 120


def on_page_one(facts: Facts) -> list[Row]:
    if facts.site:
        return facts.findings(
            "where site = ? and site_position is not null order by site_position", facts.site
        )
    return facts.findings("where position is not null order by position")


def worded(say: Wording, row: Row) -> Finding:
    """`lead` and `step` are those phrases, and the detail is all the others whose figures are known."""
    values = {name: None if value in (NO_SITE, NO_CLASS) else value for name, value in row.items()}
    if values["name"]:
        values["name"] = values["name"][:_LONGEST_NAME]
    said = say.sentences(row["kind"], values)
    lead, step = said.pop("lead"), said.pop("step", "")
    return Finding(lead, " ".join(said.values()), step)
