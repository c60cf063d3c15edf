"""The working tables of the observation, in order. Each is made by the SQL file of its name."""

import datetime as dt

from awaria import names
from awaria.analysis.observation.choices import Choices, resolve
from awaria.analysis.observation.logs import find_logs
from awaria.analysis.observation.period import Period, find_period, refuse_too_many, require_outages_within
from awaria.analysis.observation.silences import find_silences
from awaria.settings.analysis import AnalysisSettings
from awaria.warehouse.session import Session

_IN_SERVICE = (
    "register",
    "installed",
    "entries",
    "predecessors",
    "overhauls",
    "spells",
    "sizes",
)
_BY_BIN = ("calendar", "stock", "exposures", "stopped", "cell_bins", "cells", "groups", "members")
_BY_ASSET = ("roaming", "followed", "steps", "tracked", "uptimes")


def observe(session: Session, settings: AnalysisSettings) -> tuple[Period, Choices]:
    session.make("observation", "records", "in_whole_days", "logged")
    choices = resolve(session, settings)
    session.define(
        no_site=names.NO_SITE,
        no_class=names.NO_CLASS,
        replaced_sections=names.REPLACED_SECTIONS,
        replaced_units=names.REPLACED_UNITS,
        stated_from=_midnight(settings.first_day, 0),
        stated_to=_midnight(settings.last_day, 1),
        columns=choices.columns,
        renewed_classes=choices.renewed_classes,
    )
    session.make("observation", *_IN_SERVICE)
    session.make_views("observation", "stoppages")

    refuse_too_many(
        session.value("select count(distinct site) * count(distinct device_class) from records"), 1
    )
    find_logs(session, keep_early=settings.first_day is not None, keep_late=settings.last_day is not None)
    session.make("observation", "covered")
    require_outages_within(session)
    find_silences(session)
    session.make("observation", "spans", "windows")

    period = find_period(session, settings.bin)
    session.define(period_from=period.first, period_to=period.end, bin=period.bin, bin_years=period.bin_years)
    session.con.execute("set variable bin_length = ?::interval", [f"1 {period.bin}"])
    session.make("observation", *_BY_BIN)
    session.make_views("observation", "counted")
    session.make("observation", *_BY_ASSET)
    session.store_query(
        "failure_counts",
        "select *, unit as exposure_unit from cell_bins order by site, device_class, bin_start",
    )
    session.store_script("data_quality", "data_quality")
    session.drop("logged")
    return period, choices


def _midnight(day: dt.date | None, days_later: int) -> dt.datetime | None:
    if day is None:
        return None
    return dt.datetime.combine(min(day, dt.date(9998, 1, 1)), dt.time()) + dt.timedelta(days=days_later)
