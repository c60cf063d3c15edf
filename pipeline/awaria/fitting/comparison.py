"""Sites' lifetimes compared within each group."""

from typing import Any

import numpy as np
import pandas as pd

from awaria.fitting.columns import flags, numbers, refuse_rows
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By, Groups, key_columns
from awaria.stats.comparison import Lives, log_rank, time_ratios
from awaria.stats.verdicts import false_discovery

_FEWEST_FAILURES = 5
_COMPARISON = typed(
    ("object", "status"),
    ("int64", "n failures"),
    ("float64", "expected logrank"),
    ("Int64", "logrank_df"),
    ("float64", "logrank_p logrank_p_textbook"),
    ("object", "method"),
    ("float64", "shape time_ratio time_ratio_low time_ratio_high"),
    ("object", "verdict"),
)


def compare_sites(frame: pd.DataFrame, by: By = None, *, alpha: float = 0.05) -> pd.DataFrame:
    """One row per group and `site`, from `time` and optional `event`, `entry` and `count`."""
    groups, cells = Groups(frame, by), Groups(frame, [*key_columns(by), "site"])
    time, entry, failed = numbers(frame, "time"), numbers(frame, "entry", default=0.0), flags(frame)
    count = numbers(frame, "count", default=1.0, whole=True)
    refuse_rows(frame, "time", time < entry, "is before the entry")
    results = Results(cells, _COMPARISON)
    for rows in groups.rows():
        # A failure logged at the moment of entry came a little after it, by less than any time on record.
        lived = time[rows] - entry[rows]
        time[rows] += np.where(failed[rows] & (lived == 0), lived[lived > 0].min(initial=2.0) / 2, 0)
        rows = rows[(time[rows] > entry[rows]) & (count[rows] > 0)]
        codes, site = np.unique(cells.codes[rows], return_inverse=True)
        lives = Lives(site, len(codes), time[rows], entry[rows], count[rows], count[rows] * failed[rows])
        sizes = {"n": lives.by_site(lives.count), "failures": lives.by_site(lives.failures)}
        results.add(codes, **sizes, **_compared(lives, alpha))
    return results.table()


def _compared(lives: Lives, alpha: float) -> dict[str, Any]:
    if lives.sites < 2 or lives.failures.sum() < _FEWEST_FAILURES:
        return {"status": "one_site" if lives.sites < 2 else "too_few_failures"}
    test, ratios = log_rank(lives), time_ratios(lives)
    columns = {
        "expected": test.expected,
        "logrank": test.statistic,
        "logrank_df": test.df,
        "logrank_p": test.p_value,
        "logrank_p_textbook": test.p_textbook,
        "method": "small_sites_pooled" if test.small_sites_pooled else "all_sites",
    }
    if ratios is None:
        return columns | {"status": "no_estimate"}
    seen = lives.by_site(lives.failures)
    shown = (test.p_value <= alpha) & (false_discovery(ratios.p_value) <= alpha)
    # The log-rank count must point the same way, in case the Weibull law does not suit.
    shorter, longer = (ratios.high < 1) & (seen > test.expected), (ratios.low > 1) & (seen < test.expected)
    return columns | {
        "status": np.where(seen > 0, "ok", "no_failures"),
        "shape": ratios.shape,
        "time_ratio": ratios.ratio,
        "time_ratio_low": ratios.low,
        "time_ratio_high": ratios.high,
        "verdict": np.select([shown & shorter, shown & longer], ["shorter", "longer"], "typical"),
    }
