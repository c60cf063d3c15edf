"""The stored results as one report sees them: for the fleet, or for one site."""

import datetime as dt
import difflib
import json
from collections import Counter
from functools import cached_property
from typing import Any

from awaria.errors import InputError
from awaria.names import NO_CLASS
from awaria.reading.text import fold
from awaria.warehouse.database import Connection
from awaria.warehouse.overview import as_rows, files_on_record

Row = dict[str, Any]
FEW_FAILURES = 10
"""Below this, the report says that there is too little data."""
_FAR = 1.25  # a ratio that is no trifle


class Facts:
    def __init__(self, con: Connection, site: str | None) -> None:
        self.con = con
        self.ranking = self._judged(self.rows("from site_ranking order by rank"))
        self.site = None if site is None else self._find(site)
        self.run = self.rows("from results.run")[0]
        self.settings: Row = json.loads(self.run["settings"])
        self.total = self.group("reliability_indicators")[0]

    def rows(self, query: str, *parameters: Any) -> list[Row]:
        return as_rows(self.con, query, *parameters)

    def _judged(self, sites: list[Row], sized: bool = False) -> list[Row]:
        """The rows with `verdict_word`: no blame or praise where size is unknown, and none where it is
        withheld.
        """
        words = {} if sized or self.sized else {"worse": "more", "better": "fewer"}
        for row in sites:
            withheld = row["verdict"] == "typical" and row["caution"] not in (None, "silence")
            row["verdict_word"] = "no_verdict" if withheld else words.get(row["verdict"], row["verdict"])
        return sites

    def comparison(self, measure: str) -> list[Row]:
        rows = self.rows("from site_comparison where measure = ? order by rank", measure)
        return self._judged(rows, sized=measure == "failures_per_customer")

    def own(self, table: str, rest: str = "", *parameters: Any) -> list[Row]:
        """The rows of `table` for this report's site; for the fleet, those with a null site."""
        return self.rows(f"from {table} where site is not distinct from ? {rest}", self.site, *parameters)

    def within(self, table: str) -> tuple[str, list[Any]]:
        """A subquery and its parameters: the rows of this report's site; for the fleet, of every site."""
        return f"(from {table} where ?::varchar is null or site is null or site = ?)", [self.site, self.site]

    def group(
        self, table: str, device_class: str | None = None, rest: str = "", *parameters: Any
    ) -> list[Row]:
        return self.own(table, f"and device_class is not distinct from ? {rest}", device_class, *parameters)

    def first(
        self, table: str, device_class: str | None = None, rest: str = "", *parameters: Any
    ) -> Row | None:
        return next(iter(self.group(table, device_class, rest, *parameters)), None)

    @cached_property
    def classes(self) -> list[Row]:
        """The indicators of each class, most failures first; without sizes, only of classes that failed."""
        return self.own(
            "reliability_indicators",
            "and device_class is not null and (failures > 0 or exposure_unit <> 'site') "
            "order by failures desc, device_class",
        )

    @cached_property
    def has_classes(self) -> bool:
        return any(row["device_class"] != NO_CLASS for row in self.classes)

    @cached_property
    def sized(self) -> bool:
        """Whether a register gave the sites' sizes."""
        return bool(self.rows("select 1 from reliability_indicators where exposure_unit <> 'site' limit 1"))

    @property
    def basis(self) -> str:
        """The ending of the phrases that differ with whether sizes are known."""
        return "sized" if self.sized else "unsized"

    @cached_property
    def modelled(self) -> Counter[str | None]:
        """The failures that the count models saw, by class; None is all classes."""
        rows = self.rows(
            "select device_class, sum(count) as n from results.series "
            "where site is not distinct from ? group by all",
            self.site,
        )
        return Counter({row["device_class"]: row["n"] for row in rows})

    @property
    def unmodelled_share(self) -> float:
        """The share of failures that the count models did not see, as the register has no place for them."""
        return 1 - self.modelled[None] / self.total["failures"] if self.total["failures"] else 0

    @cached_property
    def quality(self) -> dict[str, Row]:
        """Each data-quality finding, summed over the sites in this report."""
        table, parameters = self.within("data_quality")
        found = self.rows(
            f"""
            select
                finding, sum(records) as records, count(*) as stretches, sum(outage_h) as outage_h,
                list(distinct site order by site) filter (site is not null) as sites,
                min(first_at) as first_at, max(last_at) as last_at
            from {table} group by finding order by records desc, finding""",
            *parameters,
        )
        return {row["finding"]: row for row in found}

    @cached_property
    def files(self) -> list[Row]:
        """The files behind the results, and the refused ones that are still waiting to be mended."""
        return [
            row for row in files_on_record(self.con) if row["status"] != "refused" or row["is_outstanding"]
        ]

    @property
    def is_ranked(self) -> bool:
        """Whether there were sites to compare, and failures to compare them on."""
        return self.ranking[0]["ratio_low"] is not None

    @cached_property
    def why_no_verdicts(self) -> str:
        """The word for a ranking in which every site is typical."""
        classes = "from site_excess where dimension = 'class' and expected > 0"
        if not self.rows(f"select 1 {classes} group by name having count(*) > 1"):
            return "incomparable"
        if self.ranking[0]["rank_high"] >= self.ranking[-1]["rank_low"]:
            return "alike"
        if any(row["caution"] for row in self.ranking):
            return "doubtful"
        return "unproven" if self.ranking[0]["ratio_high"] > _FAR else "slight"

    @cached_property
    def much_overhauled(self) -> set[str]:
        """Classes whose assets have planned work at least a quarter as often as they fail."""
        rows = self.rows("""
            select device_class from outages where asset_id is not null
            group by device_class having count(*) filter (planned) >= count(*) filter (not planned) / 4""")
        return {row["device_class"] for row in rows}

    @cached_property
    def uneven_lengths(self) -> set[str]:
        """Classes whose older sections are much longer or shorter than the newer: length passes for age."""
        rows = self.rows("""
            select device_class
            from (
                select *, ntile(2) over (partition by device_class order by in_service, asset_id) as half
                from assets where unit = 'km' and quantity > 0 and in_service is not null
            )
            group by device_class
            having abs(ln(avg(quantity) filter (half = 1) / avg(quantity) filter (half = 2))) > ln(1.25)""")
        return {row["device_class"] for row in rows}

    @property
    def standing(self) -> Row | None:
        """This report's site in the ranking."""
        return next((row for row in self.ranking if row["site"] == self.site), None)

    @property
    def bin(self) -> str:
        return self.run["bin"]

    @property
    def last_day(self) -> dt.datetime:
        return self.run["period_to"] - dt.timedelta(seconds=1)

    def _find(self, site: str) -> str:
        names = {fold(row["site"]): row["site"] for row in self.ranking}
        if site in names.values():
            return site
        if fold(site) in names:
            return names[fold(site)]
        near = difflib.get_close_matches(fold(site), names, 5, cutoff=0)
        raise InputError(
            f'--site: there is no site "{site}". The nearest are: {", ".join(names[name] for name in near)}.'
        )
