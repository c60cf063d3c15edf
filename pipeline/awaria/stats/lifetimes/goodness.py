"""Kolmogorov, χ², sign and Anderson-Darling tests of one group's fit: calibrated, and as in the textbook."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from awaria.stats.lifetimes import nulls
from awaria.stats.lifetimes.design import Design, product_limit
from awaria.stats.lifetimes.estimate import OK, Estimates, by_likelihood, by_moments
from awaria.stats.lifetimes.family import Array, Family
from awaria.stats.lifetimes.gaps import POINT, TESTS, Gaps, measure, rises
from awaria.stats.lifetimes.sample import Records, Sample
from awaria.stats.textbook_tests import LEAST_EXPECTED, anderson_darling_p, pooled_starts, sign_p

MANY_FAILURES = 30  # from here on the bootstrap's large-sample form holds its level
_MANY_AT_AN_EDGE = 100  # and from here on, where an end of the range was fitted
_LEAST_FAILURES = 3
_MOST_CLASSES = 20
_MOST_STATED_CLASSES = 50
_MOST_SIMULATED = 2000
_DECIDING = np.array(TESTS) != "sign"


class Outcome(NamedTuple):
    test: str
    status: str
    statistic: float = np.nan
    df: float = np.nan
    p_value: float = np.nan
    p_textbook: float = np.nan
    largest_gap: float = np.nan
    plus: float = np.nan
    minus: float = np.nan


def untested(status: str) -> list[Outcome]:
    return [Outcome(test, status) for test in TESTS]


class Examiner:
    """Tests fits to one group. Rounded times in `records` and `sample` must be intervals."""

    def __init__(self, records: Records, sample: Sample, *, alpha: float, textbook: bool) -> None:
        self.records, self.sample, self.alpha, self.textbook = records, sample, alpha, textbook
        self.failures = int(sample.failures[0])
        self.n = self.failures + int(sample.working.units[0])

    @cached_property
    def design(self) -> Design:
        return Design.of(self.records, _MOST_SIMULATED if self.textbook else np.inf)

    def test(
        self, family: Family, fit: Estimates, as_logged: tuple[Sample, Array] | None = None
    ) -> list[Outcome]:
        """`as_logged` is the sample and the estimate that took rounded times as exact, if that was done.

        D and A² are then reported as the textbook would have them, while `p_value` allows for the rounding.
        """
        if not fit.ok[0] or self.failures < _LEAST_FAILURES:
            return untested("too_few_failures" if fit.ok[0] else fit.status[0])
        p, size = fit.parameters[:, 0], len(fit.parameters)
        ends = self._class_ends(family, p)
        seen = measure(family, self.sample, fit.parameters, ends[None])
        if self.design.grouped and self._cells() - 1 <= size:
            return untested("too_few_classes")
        pools = pooled_starts(self.n * rises(seen.expected[0], 1))[1:] - 1
        p_ks, p_chi2, p_sign, p_ad = self._p_values(seen, pools, self._null(family, fit, ends, seen))
        if np.isnan(p_ks):
            return untested("too_few_failures")

        shown = seen if as_logged is None else measure(family, *as_logged, np.empty((1, 0)))
        ks, ad, chi2, df = shown.ks[0], shown.ad[0], seen.chi2(pools)[0], len(pools) - size
        plus, minus = (int(signs[0]) for signs in seen.signs())
        rarer = min(plus, minus)
        gap = max(seen.ks[0] / np.sqrt(self.n), self._kaplan_meier_gap(family, p, ends))
        outcomes = (
            Outcome("ks", OK, ks / np.sqrt(self.n), np.nan, p_ks, special.kolmogorov(ks)),
            Outcome("chi2", OK, chi2, df, p_chi2, special.chdtrc(df, chi2)) if df > 0 else None,
            Outcome("sign", OK, rarer, np.nan, p_sign, sign_p(rarer, plus + minus), np.nan, plus, minus)
            if plus + minus > 1
            else None,
            Outcome("ad", OK, ad, np.nan, p_ad, anderson_darling_p(ad)),
        )
        return [
            (outcome or Outcome(test, "too_few_classes"))._replace(largest_gap=gap)
            for test, outcome in zip(TESTS, outcomes, strict=True)
        ]

    def _cells(self) -> int:
        """The classes of a grouped table, with the open one if anything is in it."""
        return self.design.classes.shape[1] + bool(self.sample.working)

    def _class_ends(self, family: Family, p: Array) -> Array:
        """As values of F: the table's own, or else classes in which equally many failures are expected."""
        design = self.design
        if design.grouped and design.classes.shape[1] <= _MOST_STATED_CLASSES:
            ends = family.cdf(design.classes[1], p)
        else:
            classes = max(1, int(min(self.failures / LEAST_EXPECTED, 2 * self.failures**0.4, _MOST_CLASSES)))
            ends = design.failure_quantiles(family, p, np.arange(1, classes + 1) / classes)
            if design.grouped:
                stated = family.cdf(design.classes[1], p)
                ends = stated[stated.searchsorted(ends).clip(max=len(stated) - 1)]
            elif step := design.step:
                cuts = (np.floor(family.ppf(ends, p) / step + 1e-6) + 0.5) * step
                ends = family.cdf(np.minimum(cuts, design.limit.max()), p)
        return np.unique(ends[(ends > POINT) & (ends < 1 - POINT)])

    def _null(self, family: Family, fit: Estimates, ends: Array, seen: Gaps) -> Iterable[Gaps]:
        p, design = fit.parameters[:, 0], self.design
        if not self.textbook:
            shared = family.pivotal and design.continuous and self.sample.complete[0]
            if self.failures >= (_MANY_AT_AN_EDGE if shared and family.bounded else MANY_FAILURES):
                return nulls.linearised(family, p, fit.held[0], design, ends, seen)
            if shared:
                return [nulls.shared(family, self.n, len(ends) + 1)]

        def refit(sample: Sample) -> Estimates:
            if self.textbook:
                return by_moments(family, sample)
            return by_likelihood(family, sample, near=fit.parameters.repeat(len(sample), axis=1))

        # The seed comes from the group's own figures, and from none that has a unit.
        return nulls.refitted(family, p, design, ends, refit, [self.n, self.failures, int(seen.ks[0] * 1e3)])

    def _p_values(self, seen: Gaps, pools: Array, rounds: Iterable[Gaps]) -> Array:
        """Simulate until no p-value is within three standard errors of α, or the rounds run out."""
        misfit = seen.misfit(pools) * (1 - 1e-7)
        worse, replicates, p = np.zeros(len(TESTS)), 0, np.full(len(TESTS), np.nan)
        for gaps in rounds:
            worse += (~(gaps.misfit(pools) < misfit)).sum(axis=1)
            replicates += len(gaps.ks)
            p = (worse + 1) / (replicates + 1)
            error = np.sqrt(self.alpha * (1 - self.alpha) / replicates)
            if (abs(p - self.alpha) > 3 * error)[_DECIDING].all():
                break
        return p

    @cached_property
    def _kaplan_meier(self) -> tuple[Array, Array]:
        rows = self.records.take(self.records.count > 0)
        return product_limit(rows.time, rows.failed, rows.count, rows.entry)

    def _kaplan_meier_gap(self, family: Family, p: Array, ends: Array) -> float:
        """Spreading survivors by the fitted law flatters it, so the gap to report is Kaplan-Meier's."""
        if self.sample.complete[0]:
            return 0.0
        times, surviving = self._kaplan_meier
        first = self.records.entry.min()
        fitted = (1 - ends) / (np.exp(family.logsf(first, p)) if first else 1)
        ages = family.ppf(ends, p)
        gaps = abs(np.append(1, surviving)[times.searchsorted(ages * (1 + 1e-9))] - fitted)
        return gaps[(ages > first) & (ages <= self.sample.oldest[0] * (1 + 1e-9))].max(initial=0)
