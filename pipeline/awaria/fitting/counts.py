"""Poisson, Pólya and Furry-Yule laws fitted to a table of counts, chosen between and tested."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import special

from awaria.errors import UsageError
from awaria.fitting.counts_series import Batch, CountSeries
from awaria.fitting.counts_tables import Results, typed
from awaria.fitting.groups import By
from awaria.stats.counts import goodness
from awaria.stats.counts.dispersion import dispersion_p, pearson, variance_agrees
from awaria.stats.counts.fits import FEWEST_BINS, PARAMETERS, Fit, fit_laws, moment_spread, observed_variance

_FITS = typed(
    ("object", "family status"),
    ("int64", "n failures"),
    ("float64", "mean mean_low mean_high variance variance_fitted v a"),
    ("Int64", "k"),
    ("float64", "intensity"),
    ("boolean", "variance_condition"),
    ("float64", "loglik aic"),
    ("bool", "chosen chosen_textbook"),
)
_TESTS = typed(
    ("object", "family test status"),
    ("float64", "statistic"),
    ("Int64", "df"),
    ("float64", "p_value p_textbook"),
    ("boolean", "reject"),
    ("float64", "largest_gap"),
    ("Int64", "plus minus"),
)


def fit_counts(frame: pd.DataFrame, by: By = None) -> pd.DataFrame:
    """Fit the Poisson, Pólya, Furry-Yule and geometric laws to failures counted in bins.

    `frame` has one row a bin: `count`, and `exposure` if the bins differ in length or in the equipment they
    cover. `by` names the column or columns that tell series apart. The result has one row for each series
    and family, with figures for a bin of exposure 1; where there is no estimate, `status` says why.
    """
    return analyse_counts(frame, by, tested="none")[0]


def analyse_counts(
    frame: pd.DataFrame,
    by: By = None,
    families: Sequence[str] | None = None,
    *,
    alpha: float = 0.05,
    method: Literal["mle", "textbook"] = "mle",
    tested: Literal["all", "chosen", "none"] = "all",
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fits and their tests. `textbook` estimates by moments and lets the textbook p-values decide."""
    for family in families or ():
        if family not in PARAMETERS:
            raise UsageError(f'"{family}" is not a family for counts. Choose from {", ".join(PARAMETERS)}.')
    wanted = [family for family in PARAMETERS if not families or family in families]
    series = CountSeries(frame, by, timed=False)
    fits, tests = Results(series.groups, _FITS), Results(series.groups, _TESTS)
    for batch in series.batches():
        if not batch.counts.size:
            for family in wanted:
                empty = {"n": 0, "failures": 0, "chosen": False, "chosen_textbook": False}
                fits.add(batch.codes, family=family, status="no_exposure", **empty)
            continue
        analysis = _Analysis(batch, alpha, method == "textbook")
        for family in wanted:
            fits.add(batch.codes, family=family, **analysis.fit_columns(family))
            if family == "poisson":
                tests.add(batch.codes, family=family, test="dispersion", **analysis.dispersion)
            for row, code in enumerate(batch.codes if tested != "none" else ()):
                if tested == "all" or analysis.chosen[row] == family:
                    codes = np.full(len(goodness.TESTS), code)
                    tests.add(codes, family=family, test=goodness.TESTS, **analysis.test_columns(family, row))
    return fits.table(), tests.table()


class _Analysis:
    """The fits of one batch, and the choice between Poisson and Pólya."""

    def __init__(self, batch: Batch, alpha: float, textbook: bool) -> None:
        self._batch, self._alpha, self._textbook = batch, alpha, textbook
        self._bins, self._failures = batch.counts.shape[1], batch.counts.sum(axis=1)
        self._fits = fit_laws(batch.counts, batch.exposure, by_moments=textbook)
        self._variance = observed_variance(batch.counts, batch.exposure)
        self.dispersion = self._dispersion()
        significant = self.dispersion.get("p_value", np.nan) <= alpha
        self.chosen = np.where(significant & (self._fits["polya"].status == "ok"), "polya", "poisson")
        above = moment_spread(self._fits["poisson"].mean, self._variance) > 0
        self._chosen_textbook = np.where(above, "polya", "poisson")

    def fit_columns(self, family: str) -> dict[str, Any]:
        fit: Fit = self._fits[family]
        columns = {
            "status": fit.status,
            "n": self._bins,
            "failures": self._failures,
            "mean": fit.mean,
            "mean_low": fit.mean_low,
            "mean_high": fit.mean_high,
            "variance": self._variance,
            "variance_fitted": fit.mean + fit.spread * fit.mean**2,
            "loglik": fit.loglik,
            "aic": 2 * PARAMETERS[family] - 2 * fit.loglik,
            "chosen": self.chosen == family,
            "chosen_textbook": self._chosen_textbook == family,
        }
        if family == "poisson":
            return columns | {"intensity": fit.mean}
        columns |= {"v": 1 / fit.spread, "a": 1 / (fit.spread * fit.mean)}
        if family == "polya":
            return columns
        due = fit.mean[:, None] * self._batch.exposure
        return columns | {
            "v": np.round(1 / fit.spread),
            "k": np.round(1 / fit.spread),
            "intensity": np.log1p(fit.mean * fit.spread),
            "variance_condition": variance_agrees(self._batch.counts, due, fit.spread, self._alpha),
        }

    def test_columns(self, family: str, row: int) -> dict[str, Any]:
        fit = self._fits[family]
        if fit.status[row] != "ok":
            return {"status": str(fit.status[row])}
        if min(self._bins, self._failures[row]) < goodness.FEWEST:
            return {"status": "too_few_bins" if self._bins < goodness.FEWEST else "too_few_failures"}
        counts, exposure = self._batch.counts[row], self._batch.exposure[row]
        found = goodness.assess(
            counts, exposure, family, fit.mean[row], fit.spread[row], self._textbook, self._alpha
        )
        done, tests = ~np.isnan(found.statistic), np.array(goodness.TESTS)
        return {
            "status": np.where(done, "ok", "too_few_classes"),
            "df": np.where(done & (tests == "chi2"), found.df, np.nan),
            "largest_gap": found.statistic[goodness.TESTS.index("ks")],
            "plus": np.where(tests == "sign", found.plus, np.nan),
            "minus": np.where(tests == "sign", found.minus, np.nan),
            **self._outcome(done, found.statistic, found.p_value, found.p_textbook),
        }

    def _dispersion(self) -> dict[str, Any]:
        if self._bins < FEWEST_BINS:
            return {"status": "too_few_bins"}
        counts, exposure, done = self._batch.counts, self._batch.exposure, self._failures > 0
        statistic = pearson(counts, exposure)
        p_value, p_textbook = (
            dispersion_p(counts, exposure, self._alpha),
            special.chdtrc(self._bins - 1, statistic),
        )
        return {
            "status": np.where(done, "ok", "no_failures"),
            "df": np.where(done, self._bins - 1, np.nan),
            **self._outcome(done, statistic, p_value, p_textbook),
        }

    def _outcome(
        self, done: np.ndarray, statistic: np.ndarray, p_value: np.ndarray, p_textbook: np.ndarray
    ) -> dict[str, np.ndarray]:
        reject = (p_textbook if self._textbook else p_value) <= self._alpha
        columns = {"statistic": statistic, "p_value": p_value, "p_textbook": p_textbook, "reject": reject}
        return {name: np.where(done, values, np.nan) for name, values in columns.items()}
