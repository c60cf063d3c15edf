"""The classical figures of each group: indicators, laws of the failures in a bin, and tests of trend."""

from functools import partial
from itertools import chain

import pandas as pd

from awaria.analysis.batches import Results, Spread, batches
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


def begin_count_laws(session: Session, alpha: float, spread: Spread) -> Results:
    session.make("rates", "count_series", "failure_times")
    return chain(
        spread(partial(_laws, alpha=alpha), batches(session, "count_series")),
        spread(partial(_trend_tests, alpha=alpha), batches(session, "failure_times")),
    )


def _laws(series: pd.DataFrame, alpha: float) -> dict[str, pd.DataFrame]:
    fits, tests = analyse_counts(series, by="grp", alpha=alpha, tested="chosen")
    return {
        "count_fits": graded(fits, tests, ["grp"]).assign(quantity="count"),
        "fit_tests": tests.assign(quantity="count"),
    }


def _trend_tests(times: pd.DataFrame, alpha: float) -> dict[str, pd.DataFrame]:
    return {"trend_tests": trend_tests(times, by="grp", alpha=alpha).rename(columns={"scale": "scale_h"})}
