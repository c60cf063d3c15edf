"""The classical figures of each group: indicators, laws of the failures in a bin, and tests of trend."""

from functools import partial

from awaria.analysis.batches import Spread, batches
from awaria.fitting.counts import analyse_counts
from awaria.fitting.repairable import trend_tests
from awaria.fitting.verdicts import graded
from awaria.stats.empirical import poisson_limits
from awaria.warehouse.session import Session


def store_indicators(session: Session) -> None:
    table = session.fetch("indicators")
    exposure = table["exposure"].where(table["exposure"] > 0)
    low, high = poisson_limits(table["failures_rated"].astype(float).to_numpy())
    limits = {"rate_per_100_year_low": 100 * low / exposure, "rate_per_100_year_high": 100 * high / exposure}
    session.store("reliability_indicators", table.assign(**limits))


def fit_count_laws(session: Session, alpha: float, spread: Spread) -> None:
    series = session.frame("select grp, bin_start, count, exposure from group_bins order by all")
    for fits, tests in spread(
        partial(analyse_counts, by="grp", alpha=alpha, tested="chosen"), batches(series)
    ):
        session.store("count_fits", graded(fits, tests, ["grp"]).assign(quantity="count"))
        session.store("fit_tests", tests.assign(quantity="count"))
    times = session.fetch("rates/failure_times")
    if not times.empty:
        session.store(
            "trend_tests", trend_tests(times, "grp", alpha=alpha).rename(columns={"scale": "scale_h"})
        )
