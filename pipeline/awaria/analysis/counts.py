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
    fit = partial(analyse_counts, by="grp", alpha=alpha, tested="chosen")
    session.make("rates", "count_series")
    for fits, tests in spread(fit, batches(session, "count_series")):
        session.store("count_fits", graded(fits, tests, ["grp"]).assign(quantity="count"))
        session.store("fit_tests", tests.assign(quantity="count"))
    session.make("rates", "failure_times")
    for table in spread(partial(trend_tests, by="grp", alpha=alpha), batches(session, "failure_times")):
        session.store("trend_tests", table.rename(columns={"scale": "scale_h"}))
    session.drop("failure_times")
