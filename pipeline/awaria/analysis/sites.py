"""Ranking the sites: fair and classical, on downtime and cost, what drives it, and what has moved."""

import numpy as np
import pandas as pd

from awaria.analysis.exposure import Period
from awaria.analysis.league import Tally, league, spanning, tally
from awaria.analysis.movement import movement
from awaria.stats.counts import at_least
from awaria.warehouse.session import Session

_WEIGHTS = ("weight", "weight_while_logging")
_NEAR_ONE = 0.9
_FEWEST_WINDOW_BINS = 3
_FEWEST_FAILURES_FOR_AMOUNTS = 20


def rank_sites(session: Session, period: Period, alpha: float) -> None:
    amounts = session.fetch("site_amounts")
    cautions = _cautions(session)
    table = _guarded(amounts, "failures", alpha, cautions).rename(columns={"observed": "failures"})
    session.store("site_ranking", table.merge(_classical(session, table), on="site"))
    session.store_script("site_excess", "site_excess")
    for measure in ("downtime", "cost"):
        stated = amounts[amounts[measure].notna()]
        enough = stated["failures"].sum() >= _FEWEST_FAILURES_FOR_AMOUNTS and stated["site"].nunique() > 1
        if enough and stated[measure].sum() > 0:
            compared = _guarded(stated, measure, alpha, cautions)
            session.store("site_comparison", compared.assign(measure=measure))
    _store_per_customer(session, amounts, cautions, alpha)
    _store_movement(session, tally(amounts, "failures", "weight_while_logging"), period, alpha)


def _store_per_customer(session: Session, amounts: pd.DataFrame, cautions: pd.Series, alpha: float) -> None:
    """With no asset register, the customers served are the best measure of a site's size."""
    served = session.frame("""
        select site, coalesce(any_value(sites.customers_served), median(records.customers_served)) as served
        from records full join sites using (site)
        where not exists (from sizes) group by site having served > 0""")
    own = amounts.merge(served, on="site")
    if own["site"].nunique() > 1 and own["failures"].sum() >= _FEWEST_FAILURES_FOR_AMOUNTS:
        for name in _WEIGHTS:
            own[name] *= own["served"]
        compared = _guarded(own, "failures", alpha, cautions[cautions != "few_records"])
        session.store("site_comparison", compared.assign(measure="failures_per_customer"))


def _cautions(session: Session) -> pd.Series:
    """Why a site's count is in doubt: no or few records, unregistered equipment, or often silent."""
    found = session.frame("""
        with doubts as (
            select
                site, finding, sum(records) as records, sum(epoch(last_at - first_at)) / 86400 / 365 as years
            from results.data_quality group by all
        )
        select site, case
            when bool_or(finding = 'no_records') then 'no_records'
            when bool_or(finding = 'few_records') then 'few_records'
            when sum(records) filter (finding = 'not_in_register') > 0.5 * max(failures)
                then 'not_in_register'
            when sum(records) filter (finding = 'unlisted') > 0.2 * max(failures) then 'unlisted'
            when sum(years) filter (finding in ('silence', 'gone_silent')) > 0.2 * max(observed_years)
                then 'silence'
        end as caution
        from doubts join results.reliability_indicators using (site)
        where device_class is null group by site""")
    return found.set_index("site")["caution"]


def _guarded(amounts: pd.DataFrame, measure: str, alpha: float, cautions: pd.Series) -> pd.DataFrame:
    """The league, less the verdicts that doubtful records could have brought about."""
    table = league(amounts, measure, alpha)
    if (amounts["listed_share"] < 1).any():
        # An asset that the register lacks may be misnamed, or may have had no exposure.
        listed = {name: amounts[name] * amounts["listed_share"] for name in (measure, f"{measure}_squares")}
        table = spanning(table, league(amounts.assign(**listed), measure, alpha))
    drifting = amounts.assign(**{name: amounts[name] * amounts["drift"] for name in _WEIGHTS})
    if not np.allclose(_expected(drifting), _expected(amounts), rtol=0.02):
        # Where the fleet's rate drifts, a site that came late or left early met another rate.
        table = spanning(table, league(drifting, measure, alpha))
    caution = table["site"].map(cautions).astype("string")
    empty = caution.isin(["no_records", "few_records"])
    if empty.any() and (~empty).sum() > 1:
        # Empty names lower the average, so the others are judged without them too.
        table = spanning(table, league(amounts[amounts["site"].isin(table["site"][~empty])], measure, alpha))
    unsafe = caution.isin(["not_in_register"]) | (empty & (table["verdict"] == "better"))
    return table.assign(caution=caution, verdict=table["verdict"].mask(unsafe, "typical"))


def _expected(amounts: pd.DataFrame) -> pd.Series:
    """Each site's expected failures."""
    strata = amounts.groupby("stratum")
    rates = strata["failures"].transform("sum") / strata["weight"].transform("sum")
    return (amounts["weight"] * rates).groupby(amounts["site"]).sum()


def _classical(session: Session, table: pd.DataFrame) -> pd.DataFrame:
    """p_k: the chance of at least k failures in a bin, under each site's chosen law."""
    laws = session.frame("""
        select site, mean, if(family = 'poisson', null, v) as v from results.count_fits
        where device_class is null and site is not null and chosen""")
    laws = table[["site"]].merge(laws, on="site", how="left")
    mean, v = laws["mean"].astype(float).fillna(0).to_numpy(), laws["v"].astype(float).to_numpy()
    failing = mean > 0

    def chances(k: int) -> np.ndarray:
        found = np.zeros(len(laws))
        found[failing] = at_least(k, mean[failing], v[failing])
        return found

    k = 1
    if failing.sum() > 1 and chances(1)[failing].min() > _NEAR_ONE:
        candidates = np.unique(np.linspace(1, np.ceil(mean.max()) + 1, 400).astype(int))
        k = int(max(candidates, key=lambda k: chances(k).var()))
    laws = laws.assign(k=k, p_k=chances(k)).sort_values(
        ["p_k", "mean", "site"], ascending=[False, False, True]
    )
    return laws.assign(rank_p_k=np.arange(len(laws)) + 1)[["site", "k", "p_k", "rank_p_k"]]


def _store_movement(session: Session, counts: Tally, period: Period, alpha: float) -> None:
    """The last year against the one before; in a shorter log, its second half against its first."""
    window = min(max(period.bins_a_year, _FEWEST_WINDOW_BINS), len(counts.bins) // 2)
    if window >= _FEWEST_WINDOW_BINS and counts.observed.any():
        moved = movement(counts, window, alpha)
        before_from = max(counts.bins[-2 * window], pd.Timestamp(period.first))
        session.store("site_movement", moved.assign(before_from=before_from, now_from=counts.bins[-window]))
