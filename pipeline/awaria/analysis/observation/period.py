"""The period analysed, and the bin that it is cut into."""

import datetime as dt
from dataclasses import dataclass

from awaria.errors import InputError
from awaria.warehouse.session import Session

BIN_DAYS = {"day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}
MAX_BINS = 20_000
MAX_CELL_BINS = 10_000_000
# The longest span, in days, for which each bin is chosen.
_SUITS = {"day": 100, "week": 540, "month": 11_000, "quarter": 22_000}


@dataclass(frozen=True)
class Period:
    first: dt.datetime
    end: dt.datetime
    bin: str

    @property
    def bin_years(self) -> float:
        return BIN_DAYS[self.bin] / 365

    @property
    def bins_a_year(self) -> int:
        return round(1 / self.bin_years)


def require_outages_within(session: Session) -> None:
    inside = """
        select count(*) from records join covered using (site, device_class)
        where started_at <= to_at and (started_at >= from_at or ended_at > from_at)"""
    if not session.value(inside):
        earliest, latest = session.value("select (min(started_at)::date, max(started_at)::date) from records")
        raise InputError(
            f"No outage falls in the period asked for: the loaded logs run from {earliest} to {latest}. "
            "Change --from and --to, or observed_from and observed_to in the site register."
        )


def find_period(session: Session, asked_bin: str | None) -> Period:
    first, end, cells = session.value("select (min(from_at), max(to_at), count(*)) from spans")
    days = (end - first) / dt.timedelta(days=1)
    observed_days = session.value("""
        select max(days)
        from (select sum(epoch(to_at - from_at)) / 86400 as days from spans group by site, device_class)""")
    suited = (
        name
        for name, longest in _SUITS.items()
        if observed_days <= longest and days / BIN_DAYS[name] < min(MAX_BINS, MAX_CELL_BINS / cells)
    )
    chosen = asked_bin or next(suited, "year")
    refuse_too_many(cells, round(days / BIN_DAYS[chosen]))
    return Period(first, end, chosen)


def refuse_too_many(cells: int, bins: int) -> None:
    if bins > MAX_BINS:
        raise InputError(
            f"The period has {bins:,} bins, and the limit is {MAX_BINS:,}. "
            "Pass a longer --bin, or --from and --to."
        )
    if cells * max(bins, 20) > MAX_CELL_BINS:
        raise InputError(
            f"{cells:,} pairs of site and class are too many: "
            f"the limit is {MAX_CELL_BINS:,} pairs times bins. "
            "Pass a longer --bin, or load the log with a coarser column as --map site=... "
            "or --map device_class=..."
        )
