"""Tables of lifetimes in, tables of fits and tests out."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from awaria.errors import InputError, UsageError
from awaria.fitting.groups import By
from awaria.fitting.lifetime_input import LifetimeTable
from awaria.stats.empirical import plan_limits
from awaria.stats.lifetimes import choice, rounding
from awaria.stats.lifetimes.estimate import Estimates, by_likelihood, by_moments
from awaria.stats.lifetimes.families import BY_NAME, FAMILIES
from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.goodness import MANY_FAILURES, Examiner, Outcome, untested
from awaria.stats.lifetimes.limits import LIVES, figures, limits
from awaria.stats.lifetimes.sample import Records, Sample
from awaria.stats.verdicts import phase

Method = Literal["mle", "textbook"]
Plan = Literal["time", "failures", "time-replaced", "failures-replaced"]
Names = str | Sequence[str] | None

_FIGURES = ("shape", "scale", "location", "rate", *LIVES)
_EXPONENTIAL = BY_NAME["exponential"]


def fit_lifetimes(frame: pd.DataFrame, by: By = None, families: Names = None) -> pd.DataFrame:
    """Fit lifetime distributions by maximum likelihood; one row for each group and family.

    `frame` has `time`, with optional `event` (1 failed, 0 still working), `entry`, `count` and
    `resolution`; or `lower`, `upper` and `count`. `by` names the columns that make a group. `families`
    defaults to all ten. Limits are 95%. Where there is no estimate, `status` says why.
    """
    return analyse_lifetimes(frame, by, families, tested="none")[0]


@np.errstate(all="ignore")  # searches and limits probe impossible parameters on purpose
def analyse_lifetimes(
    frame: pd.DataFrame,
    by: By,
    families: Names = None,
    *,
    alpha: float = 0.05,
    tested: Literal["all", "chosen", "none"] = "all",
    method: Method = "mle",
    plan: Plan | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fits and their tests. "chosen" tests the chosen family, and the exponential where that is cheap.

    The textbook method estimates by moments, and lets the textbook's p-values decide.
    """
    table = LifetimeTable(frame, by)
    wanted = _families("exponential" if plan and families is None else families, method)
    if plan and wanted != [_EXPONENTIAL]:
        raise UsageError("A test plan gives limits for the exponential only. Leave out --family or --plan.")
    fits, tests = [], []
    for groups in table.batches():
        batch = _Batch(table, groups, wanted, method, plan)
        fits.append(batch.columns())
        if tested != "none":
            tests += [(groups.start + code, *rest) for code, *rest in batch.tests(alpha, tested == "all")]
    fit_table = pd.DataFrame({name: np.concatenate([part[name] for part in fits]) for name in fits[0]})
    test_table = pd.DataFrame(tests, columns=["code", "family", *Outcome._fields])
    test_table = test_table.astype(dict.fromkeys(Outcome._fields[2:], float))
    deciding = test_table["p_textbook" if method == "textbook" else "p_value"]
    reject = (deciding <= alpha).astype("boolean").mask(deciding.isna())
    test_table.insert(test_table.columns.get_loc("largest_gap"), "reject", reject)
    test_table = test_table.astype(dict.fromkeys(("df", "plus", "minus"), "Int64"))
    return (
        table.groups.label(fit_table, np.arange(table.groups.count).repeat(len(wanted))),
        table.groups.label(test_table.drop(columns="code"), test_table["code"]),
    )


def _families(names: Names, method: Method) -> list[Family]:
    if names is None:
        return [f for f in BY_NAME.values() if method == "mle" or f.has_textbook_method]
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names))
    if unknown := [name for name in names or [""] if name not in BY_NAME]:
        raise UsageError(f'There is no lifetime family "{unknown[0]}". Choose from: {", ".join(FAMILIES)}.')
    return [BY_NAME[name] for name in names]


class _Batch:
    """Neighbouring groups, fitted together."""

    def __init__(
        self, table: LifetimeTable, groups: slice, families: list[Family], method: Method, plan: Plan | None
    ) -> None:
        self.families, self.plan, self.textbook = families, plan, method == "textbook"
        self.estimate = by_moments if self.textbook else by_likelihood
        self.size, self.written = groups.stop - groups.start, table.part(groups)
        if plan and plan.endswith("replaced"):
            self.written = _with_replacement(self.written, self.size)

        # Rounding that is stated, or that matters, goes into the estimates. The rest, only into the tests.
        self.steps, self.overlooked = np.zeros(self.size), np.zeros(self.size, bool)
        if table.states_rounding:
            np.maximum.at(self.steps, self.written.group, self.written.resolution)
        elif not plan:
            self.steps = rounding.evident_steps(Sample.of(self.written, self.size))
        upward = rounding.rounded_up(self.written, self.steps * (not self.textbook), families)
        if upward.any():
            self.written = rounding.as_classes(self.written, self.steps * upward)
        self.sample = Sample.of(self.records if table.states_rounding else self.written, self.size)
        if self.steps.any() and not table.states_rounding:
            self._allow_for_evident_rounding(self.steps * ~upward)
        self.fits = [self.estimate(family, self.sample) for family in families]
        self.chosen = choice.choose(families, self.fits, self.sample.n)

    def _allow_for_evident_rounding(self, steps: Array) -> None:
        allowed = rounding.matters(self.sample, steps)
        self.overlooked = (steps > 0) & ~allowed
        self.written = self.written._replace(resolution=steps[self.written.group])
        if allowed.any():
            records = rounding.rounded(self.written, (steps * allowed)[self.written.group], self.size)
            self.sample = Sample.of(records, self.size)

    @cached_property
    def records(self) -> Records:
        return rounding.rounded(self.written, self.written.resolution, self.size)

    def columns(self) -> dict[str, Array]:
        """The table of fits, group after group."""
        each = [self._columns(*one) for one in zip(self.families, self.fits, self.chosen, strict=True)]
        return {name: np.column_stack([one[name] for one in each]).ravel() for name in each[0]}

    def _columns(self, family: Family, fit: Estimates, chosen: Array) -> dict[str, Array]:
        sample = self.sample
        bounds = (
            np.full((2, len(fit.parameters) + len(LIVES), self.size), np.nan)
            if self.textbook
            else limits(family, sample, fit)
        )
        if family is _EXPONENTIAL:
            bounds = self._with_plan_limits(bounds, fit)
        values = np.array([figures(family, fit.parameters), *bounds]).transpose(1, 0, 2)
        values[np.isinf(values) | np.isinf(values[:, :1])] = np.nan
        lives = values[-len(LIVES) :]  # a normal law can put its B10 before the unit was new
        lives[:] = np.where(lives[:, :1] <= 0, np.nan, lives.clip(0))
        found = dict(zip((*family.parameters, *LIVES), values, strict=True))
        if family is _EXPONENTIAL:
            found["rate"] = 1 / found["scale"][[0, 2, 1]]
        columns = {
            "family": np.full(self.size, family.name, dtype=object),
            "status": fit.status,
            "n": sample.n.astype(np.int64),
            "failures": sample.failures.astype(np.int64),
        }
        for name in _FIGURES:
            lines = found.get(name, np.full((3, self.size), np.nan))
            columns |= dict(zip((name, f"{name}_low", f"{name}_high"), lines, strict=True))
        phases = phase(*(columns[f"shape{end}"] for end in ("", "_low", "_high")))
        return columns | {
            "phase": phases if family.shape_tells_phase else np.full(self.size, None),
            "loglik": np.where(np.isfinite(fit.loglik), fit.loglik, np.nan),
            "aic": choice.aic(fit),
            "aicc": choice.aicc(fit, sample.n),
            "chosen": chosen,
            "resolution": np.where(self.overlooked, 0.0, self.steps),
        }

    def _with_plan_limits(self, bounds: Array, fit: Estimates) -> Array:
        """χ² limits where they are exact or asked for, and where no failure leaves nothing else."""
        sample = self.sample
        by_time = self.plan.startswith("time") if self.plan else sample.oldest > sample.last_failure(1)
        rates = plan_limits(sample.failures, sample.time_on_test, by_time | (sample.failures == 0))
        planned = self.textbook | bool(self.plan) | (sample.complete & (sample.between.sizes == 0))
        planned = (planned & fit.ok) | ((sample.failures == 0) & (sample.time_on_test > 0))
        return np.where(planned, [figures(_EXPONENTIAL, 1 / rate[None]) for rate in rates[::-1]], bounds)

    def tests(self, alpha: float, every: bool) -> Iterator[tuple]:
        sample, fits = self.sample, self.fits
        if self.overlooked.any():
            sample = Sample.of(self.records, self.size)
            fits = [self.estimate(family, sample) for family in self.families]
        bounds = self.records.group.searchsorted(np.arange(self.size + 1))
        for code in range(self.size):
            one = np.array([code])
            records = self.records.take(slice(bounds[code], bounds[code + 1]))
            examiner = Examiner(records, sample.take(one), alpha=alpha, textbook=self.textbook)
            for family, fit, own, chosen in zip(self.families, fits, self.fits, self.chosen, strict=True):
                if every or chosen[code] or (family is _EXPONENTIAL and examiner.failures >= MANY_FAILURES):
                    logged = (
                        (self.sample.take(one), own.parameters[:, one]) if self.overlooked[code] else None
                    )
                    outcomes = (
                        examiner.test(family, fit.take(one), logged)
                        if own.ok[code]
                        else untested(own.status[code])
                    )
                    yield from ((code, family.name, *outcome) for outcome in outcomes)


def _with_replacement(records: Records, groups: int) -> Records:
    """On the test's own clock every position runs throughout, so a failure adds no time on test."""
    if not np.bincount(records.group, records.count * ~records.failed, groups).all():
        raise InputError(
            "a test with replacement needs a row with event 0: its time is the end of the test, "
            "and its count is the number of units that were kept running."
        )
    time = records.time
    return records._replace(
        lower=time,
        upper=np.where(records.failed, time, np.inf),
        entry=np.where(records.failed, time, records.entry),
    )
