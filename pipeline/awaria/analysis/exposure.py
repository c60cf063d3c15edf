"""The period, its bins, and each group's failures, exposure and indicators."""

import datetime as dt
from dataclasses import dataclass

from awaria.analysis.coverage import find_logs, find_silences
from awaria.analysis.levels import find_levels
from awaria.errors import InputError
from awaria.names import NO_CLASS, NO_SITE
from awaria.settings.analysis import AnalysisSettings
from awaria.stats.empirical import poisson_limits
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
    def bins_a_year(self) -> int:
        return round(365 / BIN_DAYS[self.bin])


def measure(session: Session, settings: AnalysisSettings) -> Period:
    """Make the working tables that every later step reads, and store the counts and indicators."""
    session.run("records")
    session.define(
        no_site=NO_SITE,
        no_class=NO_CLASS,
        stated_from=_midnight(settings.first_day, 0),
        stated_to=_midnight(settings.last_day, 1),
    )
    find_logs(session, keep_early=settings.first_day is not None, keep_late=settings.last_day is not None)
    session.run("register")
    _refuse_too_many(
        session.value("select count(distinct site) * count(distinct device_class) from records"), 1
    )
    session.run("spans")
    period = _period(session, settings)
    session.define(
        period_from=period.first, period_to=period.end, bin=period.bin, bin_years=BIN_DAYS[period.bin] / 365
    )
    session.con.execute("set variable bin_length = ?::interval", [f"1 {period.bin}"])
    session.run("cell_bins")
    find_silences(session)
    session.run("groups")
    find_levels(session)
    session.run("group_bins")
    session.store_query(
        "failure_counts",
        "select *, unit as exposure_unit from cell_bins order by site, device_class, bin_start",
    )
    _store_indicators(session)
    session.store_script("data_quality", "data_quality")
    return period


def _midnight(day: dt.date | None, days_later: int) -> dt.datetime | None:
    if day is None:
        return None
    return dt.datetime.combine(min(day, dt.date(9998, 1, 1)), dt.time()) + dt.timedelta(days=days_later)


def _period(session: Session, settings: AnalysisSettings) -> Period:
    first, end, cells = session.value("select (min(from_at), max(to_at), count(*)) from spans")
    inside = (
        "select count(*) from records join spans using (site, device_class) "
        "where started_at between from_at and to_at"
    )
    if not session.value(inside):
        earliest, latest = session.value("select (min(started_at)::date, max(started_at)::date) from records")
        raise InputError(
            f"No outage falls in the period asked for: the loaded logs run from {earliest} to {latest}. "
            "Change --from and --to, or observed_from and observed_to in the site register."
        )
    days = (end - first) / dt.timedelta(days=1)
    observed_days = session.value("""
        select max(days)
        from (select sum(epoch(to_at - from_at)) / 86400 as days from spans group by site, device_class)""")
    suited = (
        name
        for name, longest in _SUITS.items()
        if observed_days <= longest and days / BIN_DAYS[name] < min(MAX_BINS, MAX_CELL_BINS / cells)
    )
    longest_needed: str = next(suited, "year")
    chosen = settings.bin or longest_needed
    _refuse_too_many(cells, round(days / BIN_DAYS[chosen]))
    return Period(first, end, chosen)


def _refuse_too_many(cells: int, bins: int) -> None:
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


def _store_indicators(session: Session) -> None:
    table = session.fetch("indicators")
    count = table["failures_rated"].astype(float).to_numpy()
    exposure = table["exposure"].where(table["exposure"] > 0)
    low, high = poisson_limits(count)
    table["rate_per_100_year_low"], table["rate_per_100_year_high"] = (
        100 * low / exposure,
        100 * high / exposure,
    )
    session.store("reliability_indicators", table)
