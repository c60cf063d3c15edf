"""Laws of outage durations, uptimes and ages, and what follows from them for each device class."""

from collections.abc import Iterator
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from awaria.analysis.batches import Results, Spread, batches, joined, store_results
from awaria.fitting.comparison import compare_sites
from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.fitting.repairable import mean_cumulative
from awaria.fitting.repairable_policy import availability_table, renewal_table
from awaria.fitting.verdicts import graded
from awaria.stats.empirical import survival_curve, thinned
from awaria.warehouse.session import Session

FAMILIES = ("exponential", "weibull", "normal", "lognormal", "gamma")
_CURVE_POINTS = 200
_CLASSES_IN_DEPTH = 30
_LARGEST = f"""
    select device_class from counted group by all order by count(*) desc, device_class
    limit {_CLASSES_IN_DEPTH}"""
_LARGE_CLASSES = "select unnest(getvariable('large_classes')::varchar[])"
_CHARTED = f"""
    from lifetime_samples where grp in (
        select grp from groups where site is null
        and (device_class is null or device_class in ({_LARGE_CLASSES})))"""
_BY_GROUP, _BY_CLASS = ["grp", "quantity"], ["device_class", "quantity"]


def begin_fits(session: Session, alpha: float, spread: Spread) -> Results:
    session.make("lifetimes", "lives")
    session.define(large_classes=session.frame(_LARGEST)["device_class"].tolist())
    # Durations are the quickest, and come last so that nobody waits long for the last batch.
    quantities = session.frame("select distinct quantity from lives order by quantity = 'duration', 1")
    curves: list[Results] = []

    def samples() -> Iterator[pd.DataFrame]:
        for quantity in quantities["quantity"]:
            session.define(quantity=quantity)
            session.make("lifetimes", "lifetime_samples")
            # Kept apart from the fits, so that only a worker has to load lifelines.
            curves.append(spread(_curves, [session.frame(_CHARTED)]))
            yield from batches(session, "lifetime_samples")

    return chain(spread(partial(_fit, alpha=alpha), joined(samples())), chain.from_iterable(curves))


def _fit(samples: pd.DataFrame, alpha: float) -> dict[str, pd.DataFrame]:
    fits, tests = analyse_lifetimes(samples, _BY_GROUP, FAMILIES, alpha=alpha, tested="chosen")
    return {
        "lifetime_fits": graded(fits, tests, _BY_GROUP).astype({"quantity": str}),
        "fit_tests": tests.astype({"quantity": str}),
    }


def _curves(samples: pd.DataFrame) -> dict[str, pd.DataFrame]:
    curves = [
        _curve(sample).assign(grp=group, quantity=name)
        for (group, name), sample in samples.groupby(_BY_GROUP, observed=True)
        if sample["event"].any()
    ]
    return {"survival_curves": pd.concat(curves)} if curves else {}


def _curve(sample: pd.DataFrame) -> pd.DataFrame:
    # A logged 0 lies somewhere below half a step.
    time = np.maximum(sample["time"], sample["resolution"] / 4).to_numpy()
    curve = survival_curve(time, *(sample[name].to_numpy() for name in ("event", "entry", "count")))
    steps = curve[np.diff(curve["reliability"], prepend=1) < 0]
    return thinned(steps, _CURVE_POINTS).rename(columns={"time": "time_h"})


def begin_classes(session: Session, alpha: float, spread: Spread) -> Results:
    """Sites compared within a class, and its mean cumulative function."""
    session.run("lifetimes/names")
    session.make("lifetimes", "lives_by_site", "histories")
    return chain(
        spread(partial(_compared, alpha=alpha), batches(session, "lives_by_site", "class_number")),
        spread(_mean_cumulative, batches(session, "histories", "class_number")),
    )


def _compared(lives: pd.DataFrame, alpha: float) -> dict[str, pd.DataFrame]:
    return {"life_comparison": compare_sites(lives, _BY_CLASS, alpha=alpha)}


def _mean_cumulative(histories: pd.DataFrame) -> dict[str, pd.DataFrame]:
    if not histories["event"].any():
        return {}
    curves = mean_cumulative(histories, ["device_class", "per"], points=_CURVE_POINTS)
    return {"mean_cumulative": curves.rename(columns={"time": "time_h"})}


def store_lifetimes(session: Session, *begun: Results) -> None:
    """What was begun, and from it each class's renewal function and A(t)."""
    store_results(session, *begun)
    session.drop("lives")
    session.run("lifetimes/unshown_phases")
    chosen = session.frame(f"""
        from results.lifetime_fits
        where site is null and chosen and quantity in ('uptime', 'age')
        and device_class in ({_LARGE_CLASSES})""")
    if not chosen.empty:
        in_hours = {"time": "time_h", "renewal_density": "renewal_density_per_h"}
        session.store("renewal_function", renewal_table(chosen, _BY_CLASS).rename(columns=in_hours))

    rates = session.frame("""
        select device_class, mtbf_h, mtbf_h * unavailability / availability as mttr_h
        from results.reliability_indicators
        where site is null and device_class is not null and mtbf_h > 0 and unavailability > 0""")
    if not rates.empty:
        session.store("availability_curves", availability_table(rates, "device_class"))
