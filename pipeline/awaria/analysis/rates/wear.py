"""Whether each class wears with age or with the time since a repair, and whether planned renewal pays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from awaria.analysis.batches import batches
from awaria.analysis.rates.factors import Z, main_strata
from awaria.analysis.rates.model import Model
from awaria.analysis.rates.terms import AGE, PERIOD
from awaria.fitting.repairable_policy import replacement_ages
from awaria.names import REPLACED_SECTIONS, REPLACED_UNITS
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.own_factor import enough_of, own_factor
from awaria.stats.rates.repairs import fit_runs
from awaria.stats.rates.sums import Codes, Flags, divided, in_group, sums
from awaria.stats.verdicts import phase
from awaria.warehouse.session import Session

_FEWEST_RUNS = 20
_SOON_DAYS = (30, 7, 1)


def store_wear(session: Session, listed: Model, named: Model, cost_ratio: float) -> None:
    rows = [*_with_age(listed), *_since_repair(session, listed, named)]
    table = pd.DataFrame(
        [row for row in rows if row["device_class"] not in (REPLACED_SECTIONS, REPLACED_UNITS)]
    )
    if table.empty:
        return
    session.store("repeats", table[table["quantity"] == "uptime"])
    table["phase"] = phase(table["shape"], table["shape_low"], table["shape_high"])
    # The cost of renewing a section depends on its length, so one ratio of costs gives no age for all.
    is_priced = (table["phase"] == "wear_out") & (table["unit"] != "km")
    plans = replacement_ages(
        table[is_priced].assign(family="weibull", status="ok"),
        ["device_class", "quantity"],
        cost_ratio=cost_ratio,
    )
    table = table.merge(plans.rename(columns={"replacement_age": "replacement_age_h"}), how="left")
    unpriced = np.select(
        [table["phase"] == "wear_out", table["shape"] > 1],
        ["needs_cost_per_km", "wear_out_unproven"],
        "none_pays",
    )
    session.store(
        "replacement_ages",
        table.assign(
            family="weibull",
            cost_ratio=cost_ratio,
            status=table["status"].where(table["status"].notna(), unpriced),
        ),
    )


def _with_age(model: Model) -> Iterator[dict[str, Any]]:
    """The shape is 1 plus the slope of the straight line through the curve of log rate against log age."""
    for stratum, design, about in main_strata(model):
        known = np.flatnonzero((design.age > 0) & design.tells_age & (design.observed > 0))
        if AGE not in design.places or np.ptp(design.age[known]) == 0:
            continue
        rows, fit = design.rows[known], model.pooled_fits[stratum]
        due = model.due[rows] * model.level[model.fleet.pieces.cell[rows]]
        logs = np.log(design.age[known])
        centred = due * (logs - np.average(logs, weights=due))
        place = design.places[AGE]
        line = (design.matrix[known].T @ (centred / (centred @ logs)))[place]
        shape = 1 + line @ fit.coefficients[place]
        margin = Z * np.sqrt(line @ fit.covariance[place, place] @ line)
        with np.errstate(all="ignore"):
            years = (shape * np.exp((shape - 1) * logs) @ design.observed[known] / due.sum()) ** (1 / shape)
        yield dict(about) | {
            "quantity": "age",
            "failures": fit.failures,
            "shape": shape,
            "shape_low": shape - margin,
            "shape_high": shape + margin,
            "scale": years * 8760,
        }


def _since_repair(session: Session, listed: Model, named: Model) -> Iterator[dict[str, Any]]:
    fleet = listed.fleet
    rate, cell = np.zeros(fleet.assets), np.maximum(fleet.cell_of_asset, named.fleet.cell_of_asset)
    for model in (listed, named):
        pieces = model.fleet.pieces
        due = model.setting.exposure * model.product(model.asset_terms) * model.level[pieces.cell]
        past = model.fleet.is_past
        rate += divided(
            model.by_asset(due * past), model.by_asset(model.setting.exposure / pieces.size * past)
        )
    session.make("rates", "runs")
    for runs in batches(session, "runs", "class_number"):
        for _, own in runs[rate[runs["asset"]] > 0].groupby("class_number"):
            if own["event"].sum() >= _FEWEST_RUNS:
                yield _law_of_runs(own, listed, rate[own["asset"]], cell[own["asset"]])


def _law_of_runs(runs: pd.DataFrame, model: Model, rate: Floats, cell: Codes) -> dict[str, Any]:
    """Of one class. `rate` and `cell` are those of each run's asset."""
    cells, clock = model.fleet.cells, model.setting.clock
    asset, start, failed = runs["asset"].to_numpy(), runs["start"].to_numpy(), runs["event"].to_numpy(bool)
    # A rounded time lies anywhere within its step. Left on the grid, it would show as wear.
    step = np.maximum(runs["resolution"].to_numpy(), 1e-7)
    length = np.maximum(runs["length"].to_numpy(), step) - step * np.random.default_rng(0).random(len(runs))
    spent = clock(cell, start + length) - clock(cell, start)
    expected = np.maximum(spent * rate * _level_at(model, cell, start + length / 2), 1e-12)
    number = np.unique(asset, return_inverse=True)[1]
    used = enough_of(sums(number, failed.astype(float)), np.zeros(number.max() + 1, np.intp))[number]
    law = fit_runs(expected[used], failed[used], asset[used])
    # Soon is a month, or less where failures follow one another faster than that anyway.
    days = next(days for days in _SOON_DAYS if days == 1 or days / 365 <= length.sum() / failed.sum() / 4)
    soon = expected * np.minimum(1, days / 365 / length)
    return {
        "days": days,
        "repeats": np.sum(failed & (length <= days / 365)),
        "expected": soon @ _own_rates(asset, failed, expected, law.own_variance),
        "device_class": cells.classes[cells.device_class[cell[0]]],
        "quantity": "uptime",
        "unit": cells.table["unit"].iloc[np.bincount(cell).argmax()],
        "failures": failed.sum(),
        "shape": law.shape,
        "shape_low": law.shape * np.exp(-Z * law.error),
        "shape_high": law.shape * np.exp(Z * law.error),
        "scale": law.scale * 8760 * length.sum() / expected.sum(),
    }


def _own_rates(asset: Codes, failed: Flags, expected: Floats, variance: float) -> Floats:
    """For each run: its asset's rate over that expected, scaled to the failures that the runs had."""
    expected = expected * (level := failed.sum() / expected.sum())
    own = own_factor(in_group(asset, failed), in_group(asset, expected), variance)
    return level * own * failed.sum() / (own @ expected)


def _level_at(model: Model, cell: Codes, times: Floats) -> Floats:
    """The level of the time, in each cell's stratum."""
    fleet, steps = model.fleet, model.fleet.time.steps
    table = np.ones((fleet.cells.strata, len(steps)))
    table[fleet.cells.stratum[fleet.pieces.cell], fleet.pieces.step] = model.product([PERIOD])
    step = np.clip(steps.searchsorted(times, "right") - 1, 0, fleet.time.past_steps - 1)
    return table[fleet.cells.stratum[cell], step]
