"""Uptimes and ages as the pipeline builds them, against lifelines on samples built here."""

import numpy as np
import pandas as pd
import pytest
from lifelines import WeibullFitter

from support import analysed, one, write_table

FIRST, END = pd.Timestamp("2020-01-01"), pd.Timestamp("2024-01-01")
HOUR = pd.Timedelta(hours=1)


@pytest.fixture(scope="module")
def pumps(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("pumps"), np.random.default_rng(5)
    assets, log, uptimes, ages = [], [], [], []
    for number in range(150):
        born = FIRST + pd.Timedelta(days=int(rng.integers(-900, 300)))
        assets.append((f"P{number}", "North", "Pump", born.date()))
        now, own = born, []
        while (start := (now + 20_000 * rng.weibull(1.8) * HOUR).round("min")) < END:
            now = (start + rng.uniform(1, 200) * HOUR).round("min")
            own += [(start, now)] if start >= FIRST else []
        log += [(start, end, "North", "Pump", f"P{number}") for start, end in own]
        for (_, restored), following in zip(own, [*own[1:], None], strict=False):
            if restored < END:
                uptimes.append(
                    (((following[0] if following else END) - restored) / HOUR, following is not None)
                )
        ages.append((((own[0][0] if own else END) - born) / HOUR, bool(own), max(0, (FIRST - born) / HOUR)))
    files = (
        write_table(folder / "log.csv", "start,end,site,device_class,asset_id", log),
        write_table(folder / "assets.csv", "asset_id,site,device_class,in_service", assets),
    )
    return analysed(folder, *files, from_="2020-01-01", to="2023-12-31"), np.array(uptimes), np.array(ages)


def weibull(workspace, quantity):
    return one(
        workspace,
        "from lifetime_fits where site is null and device_class = 'Pump' and family = 'weibull' "
        f"and quantity = '{quantity}'",
    )


def test_uptime_runs_from_restoration_and_its_last_stretch_is_censored(pumps):
    workspace, uptimes, _ = pumps
    oracle, fit = WeibullFitter().fit(*uptimes.T), weibull(workspace, "uptime")
    assert (fit["n"], fit["failures"]) == (len(uptimes), uptimes[:, 1].sum())
    assert (fit["shape"], fit["scale"]) == pytest.approx((oracle.rho_, oracle.lambda_), rel=1e-4)


def test_age_enters_at_the_start_of_the_log(pumps):
    workspace, _, ages = pumps
    oracle, fit = WeibullFitter().fit(ages[:, 0], ages[:, 1], entry=ages[:, 2]), weibull(workspace, "age")
    # Ages are counted in whole days.
    assert (fit["shape"], fit["scale"]) == pytest.approx((oracle.rho_, oracle.lambda_), rel=5e-3)
    assert abs(WeibullFitter().fit(ages[:, 0], ages[:, 1]).rho_ / fit["shape"] - 1) > 0.1
