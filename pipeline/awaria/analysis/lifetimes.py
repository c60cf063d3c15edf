"""Laws of outage durations, uptimes and ages, and what follows from them for each device class."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from awaria.analysis.batches import Spread, batches
from awaria.fitting.comparison import compare_sites
from awaria.fitting.lifetimes import analyse_lifetimes
from awaria.fitting.repairable import mean_cumulative
from awaria.fitting.repairable_policy import availability_table, renewal_table
from awaria.fitting.verdicts import graded
from awaria.settings.analysis import AnalysisSettings
from awaria.stats.empirical import survival_curve, thinned
from awaria.warehouse.session import Session

FAMILIES = ("exponential", "weibull", "normal", "lognormal", "gamma")
_CURVE_POINTS = 200
_CLASSES_IN_DEPTH = 30
_LARGEST = f"""
    select device_class from counted group by all order by count(*) desc, device_class
    limit {_CLASSES_IN_DEPTH}"""
_LARGE_CLASSES = "select unnest(getvariable('large_classes')::varchar[])"


class Fitted(NamedTuple):
    fits: pd.DataFrame
    tests: pd.DataFrame
    curves: list[pd.DataFrame]


def begin_fits(session: Session, alpha: float, spread: Spread) -> Iterable[Fitted]:
    session.make("lifetimes", "lives")
    session.define(large_classes=session.frame(_LARGEST)["device_class"].tolist())
    charted = session.frame(f"""
        select grp from groups where site is null
        and (device_class is null or device_class in ({_LARGE_CLASSES}))""")
    return spread(partial(_fit, alpha=alpha, charted=charted["grp"]), _samples(session))


def _samples(session: Session) -> Iterator[pd.DataFrame]:
    for (quantity,) in session.con.execute("select distinct quantity from lives order by 1 desc").fetchall():
        session.define(quantity=quantity)
        session.make("lifetimes", "lifetime_samples")
        yield from batches(session, "lifetime_samples")


def _fit(samples: pd.DataFrame, alpha: float, charted: pd.Series) -> Fitted:
    by = ["grp", "quantity"]
    fits, tests = analyse_lifetimes(samples, by, FAMILIES, alpha=alpha, tested="chosen")
    curves = [
        _curve(sample).assign(grp=group, quantity=name)
        for (group, name), sample in samples[samples["grp"].isin(charted)].groupby(by, observed=True)
        if sample["event"].any()
    ]
    return Fitted(graded(fits, tests, by).astype({"quantity": str}), tests.astype({"quantity": str}), curves)


def store_fits(session: Session, fitted: Iterable[Fitted]) -> None:
    shown = session.frame("""
        select grp, quantity, phase from results.replacement_ages join groups using (device_class)
        where phase is not null""")
    for fits, tests, curves in fitted:
        session.store("lifetime_fits", _with_the_models_phase(fits, shown))
        session.store("fit_tests", tests)
        if curves:
            session.store("survival_curves", pd.concat(curves))
    session.drop("lives")
    chosen = session.frame(f"""
        from results.lifetime_fits
        where site is null and chosen and quantity in ('uptime', 'age')
        and device_class in ({_LARGE_CLASSES})""")
    if not chosen.empty:
        in_hours = {"time": "time_h", "renewal_density": "renewal_density_per_h"}
        session.store(
            "renewal_function", renewal_table(chosen, ["device_class", "quantity"]).rename(columns=in_hours)
        )


def _with_the_models_phase(fits: pd.DataFrame, shown: pd.DataFrame) -> pd.DataFrame:
    """A plain fit takes a bad site or a long section for wear. Its phase stands if the rate model agrees."""
    is_shown = pd.MultiIndex.from_frame(fits[list(shown)]).isin(pd.MultiIndex.from_frame(shown))
    return fits.assign(phase=fits["phase"].where(is_shown | ~fits["quantity"].isin(["age", "uptime"])))


def _curve(sample: pd.DataFrame) -> pd.DataFrame:
    # A logged 0 lies somewhere below half a step.
    time = np.maximum(sample["time"], sample["resolution"] / 4).to_numpy()
    curve = survival_curve(time, *(sample[name].to_numpy() for name in ("event", "entry", "count")))
    table = curve.rename(columns={"time": "time_h"})
    steps = table[table["reliability"] < table["reliability"].shift(fill_value=1)]
    return thinned(steps, _CURVE_POINTS)


def study_classes(session: Session, settings: AnalysisSettings) -> None:
    """Sites compared within a class, its mean cumulative function and A(t)."""
    by = ["device_class", "quantity"]
    session.make("lifetimes", "lives_by_site", "histories")
    for lives in batches(session, "lives_by_site", "class_number"):
        session.store("life_comparison", compare_sites(lives, by, alpha=settings.alpha))
    for histories in batches(session, "histories", "class_number"):
        if histories["event"].any():
            curves = mean_cumulative(histories, ["device_class", "per"], points=_CURVE_POINTS)
            session.store("mean_cumulative", curves.rename(columns={"time": "time_h"}))

    rates = session.frame("""
        select device_class, mtbf_h, mtbf_h * unavailability / availability as mttr_h
        from results.reliability_indicators
        where site is null and device_class is not null and mtbf_h > 0 and unavailability > 0""")
    if not rates.empty:
        session.store("availability_curves", availability_table(rates, "device_class"))
