"""The model's factors, level by level, for people to read. A ratio is against the class as a whole."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from awaria.analysis.rates.model import Model
from awaria.analysis.rates.terms import AGE, LENGTH, Design, Term
from awaria.names import REPLACED_SECTIONS, REPLACED_UNITS
from awaria.stats.counts.laws import Floats
from awaria.stats.empirical import poisson_limits
from awaria.stats.rates.sums import Codes, divided, sums
from awaria.warehouse.session import Session

Z = 1.959964
_AGES = np.array([0, 1, 2, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 100, 150])
_KILOMETRES = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30])
_LEAST_EXPECTED = 1  # failures at the class's rate; a smaller level would be all extrapolation
_MOST_PAST = 3
_FEWEST_FAILURES = 10


def store_factors(session: Session, listed: Model, named: Model) -> None:
    tables = [*_seasons(listed), *_terms(listed), *_past_failures(listed), *_past_failures(named)]
    if tables:
        table = pd.concat(tables, ignore_index=True)
        table = table[~table["device_class"].isin([REPLACED_SECTIONS, REPLACED_UNITS])]
        session.store("rate_factors", table.drop_duplicates(["device_class", "factor", "level"]))
    session.store_script("rate_factors", "rates/trend_factors")


def main_strata(model: Model) -> Iterator[tuple[int, Design, pd.Series]]:
    """For each class with enough failures, the stratum that has most of them, and one of its cells."""
    cells = model.fleet.cells.table
    strata = cells.groupby("stratum").agg(
        device_class=("device_class", "first"), unit=("unit", "first"), failures=("failures", "sum")
    )
    strata = strata.assign(is_sized=strata["unit"] != "site").sort_values(
        ["is_sized", "failures"], ascending=False, kind="stable"
    )
    for stratum, row in strata.drop_duplicates("device_class").iterrows():
        if stratum in model.fits and model.fits[stratum].failures >= _FEWEST_FAILURES:
            yield stratum, model.setting.designs[stratum], row


def _with_limits(ratio: Floats, error: Floats) -> dict[str, Floats]:
    return {"ratio": ratio, "ratio_low": ratio * np.exp(-Z * error), "ratio_high": ratio * np.exp(Z * error)}


def _seasons(model: Model) -> Iterator[pd.DataFrame]:
    season, cells = model.setting.season, model.fleet.cells
    months = np.unique(model.fleet.time.month)
    failures = sums(cells.device_class, model.failures)
    rows = zip([*cells.classes, None], [*failures, failures.sum()], season.factor, season.error, strict=True)
    for name, count, factor, error in rows:
        if count >= _FEWEST_FAILURES and np.isfinite(error).all():
            about = {
                "device_class": name,
                "factor": "month",
                "level": (months + 1).astype(str),
                "value": months + 1,
            }
            yield pd.DataFrame(about | _with_limits(factor[months], error[months]))


def _terms(model: Model) -> Iterator[pd.DataFrame]:
    fleet, setting = model.fleet, model.setting
    for stratum, design, about in main_strata(model):
        rows, weights = design.rows, design.observed * design.tells_age
        rate = 100 * model.level[fleet.pieces.cell[rows]] * model.due[rows]
        for term in (term for term in model.asset_terms if term in design.places):
            level, names, values = _levels(model, design, term)
            level = np.where(weights > 0, level, -1)
            exposure = sums(level, weights)
            means = design.means(level, weights, [term])
            apart = means - exposure @ means / exposure.sum()
            error = np.sqrt((apart @ model.shrunk_fits[stratum].covariance * apart).sum(axis=1))
            ratio = divided(sums(level, weights * model.factors[term][rows]), exposure)
            yield pd.DataFrame(
                {
                    "device_class": about["device_class"],
                    "factor": setting.columns[term] if isinstance(term, int) else term,
                    "level": names[: len(exposure)],
                    "value": divided(sums(level, weights * values), exposure),
                    **_with_limits(ratio, error),
                    "rate_per_100_year": divided(sums(level, rate), exposure),
                    "exposure": exposure,
                    "exposure_unit": about["unit"],
                }
            )[(exposure > 0) & (exposure * about["failures"] >= exposure.sum() * _LEAST_EXPECTED)]


def _levels(model: Model, design: Design, term: Term) -> tuple[Codes, list[str], Floats]:
    """Each row's level, the levels' names, and each row's value as a number."""
    spell = model.fleet.pieces.spell[design.rows]
    if isinstance(term, int):
        codes, names = model.setting.levels[term]
        return codes[spell], names, np.full(len(spell), np.nan)
    values, edges = {
        AGE: (design.age, _AGES),
        LENGTH: (model.fleet.spells["quantity"].to_numpy(float)[spell], _KILOMETRES),
    }[term]
    names = [
        *(f"{low:g}–{high:g}" for low, high in pairwise(edges)),
        f"{edges[-1]:g}+",
        "unknown",
    ]
    return np.where(np.isnan(values), len(edges), edges.searchsorted(values, "right") - 1), names, values


def _past_failures(model: Model) -> Iterator[pd.DataFrame]:
    """Failures over those that the other terms expect, by how many the asset had had before that step."""
    fleet, cells = model.fleet, model.fleet.cells
    failures, expected = model.asset_tables
    known = fleet.cell_of_asset >= 0
    earlier = np.minimum(
        np.ceil((failures.cumsum(axis=1) - failures)[known].round(6)) + fleet.is_named, _MOST_PAST
    ).astype(np.int64)
    key = (cells.device_class[fleet.cell_of_asset[known]][:, None] * (_MOST_PAST + 1) + earlier).ravel()
    size = len(cells.classes) * (_MOST_PAST + 1)
    seen, due = (
        sums(key, table[known].ravel(), size).reshape(-1, _MOST_PAST + 1) for table in (failures, expected)
    )
    for name, own, spent in zip(cells.classes, seen, due, strict=True):
        shown = np.flatnonzero(spent > 0)
        if own.sum() >= _FEWEST_FAILURES and len(shown) > 1:
            low, high = poisson_limits(own[shown])
            yield pd.DataFrame(
                {
                    "device_class": name,
                    "factor": "past_failures",
                    "level": [f"{count}{'+' * int(count == _MOST_PAST)}" for count in shown],
                    "value": shown,
                    "ratio": own[shown] / spent[shown],
                    "ratio_low": low / spent[shown],
                    "ratio_high": high / spent[shown],
                }
            )
