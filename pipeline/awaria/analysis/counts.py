"""Laws, trends and forecasts of the failures in a bin."""

from functools import partial

import pandas as pd

from awaria.analysis.batches import Spread, batches
from awaria.analysis.exposure import BIN_DAYS, Period
from awaria.fitting.counts import analyse_counts
from awaria.fitting.counts_trend import count_trends
from awaria.fitting.forecasts import backtest_points, forecast_counts
from awaria.fitting.repairable import trend_tests
from awaria.settings.analysis import AnalysisSettings
from awaria.warehouse.session import Session

_BROAD = "from group_bins join groups using (grp) where site is null or device_class is null"
_SERIES = "select grp, bin_start, count, exposure"


def fit_count_laws(session: Session, alpha: float, spread: Spread) -> None:
    series = session.frame(f"{_SERIES} from group_bins order by all")
    for fits, tests in spread(
        partial(analyse_counts, by="grp", alpha=alpha, tested="chosen"), batches(series)
    ):
        session.store("count_fits", fits.assign(quantity="count"))
        session.store("fit_tests", tests.assign(quantity="count"))
    session.store_query("series", f"{_SERIES}, coverage from group_bins")


def find_trends(session: Session, alpha: float, spread: Spread) -> None:
    series = session.frame(f"{_SERIES} {_BROAD} order by all")
    for trends in spread(partial(count_trends, by="grp", alpha=alpha), batches(series)):
        session.store("count_trends", trends)
    times = session.fetch("failure_times")
    if not times.empty:
        session.store(
            "trend_tests", trend_tests(times, "grp", alpha=alpha).rename(columns={"scale": "scale_h"})
        )


def forecast(session: Session, period: Period, settings: AnalysisSettings, spread: Spread) -> None:
    series = session.frame(f"{_SERIES} from group_bins where in_service order by all")
    ahead = partial(
        forecast_counts,
        by="grp",
        horizons=sorted({1, period.bins_a_year}),
        lead_time_bins=settings.lead_time_days / BIN_DAYS[period.bin],
        service_level=settings.service_level,
    )
    for forecasts, backtest in spread(ahead, batches(series)):
        session.store("forecasts", forecasts)
        session.store("forecast_backtest", backtest)
    session.run("withheld_forecasts")
    fleet: pd.DataFrame = session.frame(
        f"{_SERIES} from group_bins join groups using (grp) where site is null and device_class is null "
        "order by all"
    )
    if not fleet.empty:
        session.store("backtest_points", backtest_points(fleet, "grp"))
