"""The rankings of the sites, and what each site's difference from the fleet is made of."""

import numpy as np
import pandas as pd

from awaria.analysis.observation.choices import Choices
from awaria.analysis.rates.comparison import Comparison, Doubts
from awaria.analysis.rates.model import Model
from awaria.analysis.rates.terms import AGE, LENGTH, PERIOD, Term
from awaria.names import NO_SITE
from awaria.stats.counts import at_least
from awaria.stats.counts.laws import Floats
from awaria.stats.rates.sums import divided, in_group, sums
from awaria.warehouse.session import Session

_NEAR_ONE = 0.9
_FEWEST_FAILURES_FOR_AMOUNTS = 20
_EMPTY = ["no_records", "few_records"]
_SERVED = """
    select site, coalesce(any_value(sites.customers_served), median(records.customers_served)) as served
    from records full join sites using (site)
    where not exists (from sizes) group by site having served > 0"""


def rank_sites(session: Session, model: Model, choices: Choices, logging: Floats, alpha: float) -> None:
    fleet, cells = model.fleet, model.fleet.cells
    caution = (
        session.fetch("rates/cautions").set_index("site")["caution"].reindex(cells.sites).astype("string")
    )
    doubts = Doubts(
        logging=logging,
        unlisted=fleet.failures["unlisted"].to_numpy(bool),
        is_sound=~caution.isin([*_EMPTY, "not_in_register"]).to_numpy(),
    )
    terms = allowed_terms(model, choices)
    comparison = Comparison(model, terms, doubts, alpha)
    counts, size = fleet.failures["failures"].to_numpy(), ranked_cells(model)

    table = _judged(comparison.rank(counts, size), caution).rename(columns={"observed": "failures"})
    table["expected_by_class"] = table["site"].map(cells.table.groupby("site")["expected"].sum())
    session.store("site_ranking", table.merge(_classical(session, table), on="site"))
    expected = comparison.at_pooled_rates(comparison.exposure, fleet.by_cell(counts))
    session.hand_over("expectations", pd.DataFrame({"cell": np.arange(len(cells)), "expected": expected}))
    session.store_script("site_excess", "rates/site_excess")
    session.store("allowances", _allowances(session, terms, choices))
    parts = _parts(comparison, choices.columns)
    session.store("site_excess", parts[parts["site"].isin(table["site"])])

    for measure in ("downtime", "cost"):
        amounts = fleet.failures[measure].to_numpy(float)
        # A site with no failures has no hours to leave blank, but nor does it show that it would state them.
        stating = size * (in_group(cells.site, fleet.by_cell(~np.isnan(amounts))) > 0)
        if _is_enough(model, stating) and np.nansum(amounts) > 0:
            compared = _judged(comparison.rank(amounts, stating), caution)
            session.store("site_comparison", compared.assign(measure=measure))
    # With no asset register, the customers served are the best measure of a site's size.
    served = size * cells.table["site"].map(session.frame(_SERVED).set_index("site")["served"]).fillna(
        0
    ).to_numpy(float)
    if _is_enough(model, served):
        compared = _judged(comparison.rank(counts, served), caution[caution != "few_records"])
        session.store("site_comparison", compared.assign(measure="failures_per_customer"))


def allowed_terms(model: Model, choices: Choices) -> list[Term]:
    """In the order in which they take their share of a site's excess."""
    named: list[Term] = [*[AGE] * choices.allows_for_age, *range(len(choices.columns))]
    return [term for term in [*named, LENGTH, PERIOD] if named and term in model.factors]


def _allowances(session: Session, terms: list[Term], choices: Choices) -> pd.DataFrame:
    is_sized, has_duty = session.value(
        "select (count(*) > 0, coalesce(bool_or(states_duty), false)) from register where is_used"
    )
    plain = {"size": is_sized, "device_class": is_sized, "age": AGE in terms, "duty": has_duty}
    return pd.DataFrame(
        [
            *((name, False, allowed) for name, allowed in plain.items()),
            *((name, True, True) for name in choices.columns),
        ],
        columns=["name", "is_column", "is_allowed"],
    )


def ranked_cells(model: Model) -> Floats:
    """1 or 0. Rows with no site are nobody's to answer for, unless the log names no site at all."""
    is_named = (model.fleet.cells.table["site"] != NO_SITE).to_numpy()
    return (is_named | ~is_named.any()).astype(float)


def _is_enough(model: Model, size: Floats) -> bool:
    cells = model.fleet.cells
    sites, failures = len(np.unique(cells.site[size > 0])), cells.table["failures"][size > 0].sum()
    return sites > 1 and failures >= _FEWEST_FAILURES_FOR_AMOUNTS


def logging_shares(session: Session, model: Model) -> Floats:
    """Cells × bins: the share that lies in no silence of the site."""
    cells, time = model.fleet.cells, model.fleet.time
    silent = session.frame("""
        select
            site,
            epoch(first_at - getvariable('period_to')) / 3600 / 8760 as start,
            epoch(last_at + interval 1 day - getvariable('period_to')) / 3600 / 8760 as stop
        from silences where finding = 'silence' and site is not null""")
    site, start, stop = (
        cells.sites.get_indexer(silent["site"]),
        silent["start"].to_numpy(),
        silent["stop"].to_numpy(),
    )
    years = time.integrate(site, len(cells.sites), start, stop, np.ones(len(site)))
    return np.clip(1 - divided(years, np.diff(time.edges)), 0, 1)[cells.site, : time.past]


def _judged(table: pd.DataFrame, cautions: pd.Series) -> pd.DataFrame:
    """A site that the register mostly lacks has no verdict, and one with hardly a record is not praised."""
    caution = table["site"].map(cautions).astype("string")
    unsafe = caution.isin(["not_in_register"]) | (caution.isin(_EMPTY) & (table["verdict"] == "better"))
    return table.assign(caution=caution, verdict=table["verdict"].mask(unsafe, "typical"))


def _parts(comparison: Comparison, columns: list[str]) -> pd.DataFrame:
    """Each site's failures beyond those for its size and classes, shared out among the model's terms."""
    model, fleet, cells = comparison.model, comparison.fleet, comparison.cells
    counts = fleet.failures["failures"].to_numpy()
    observed, expected = fleet.by_cell(counts), cells.table["expected"].to_numpy()
    parts = []
    for place, term in enumerate(comparison.terms):
        allowed = comparison.at_pooled_rates(
            comparison.table(comparison.terms[: place + 1]).sum(axis=1), observed
        )
        parts.append((columns[term] if isinstance(term, int) else term, allowed - expected))
        expected = allowed
    beyond = comparison.is_set_aside * (model.asset_failures - model.asset_expected(model.due))
    single, storms = sums(fleet.cell_of_asset, beyond, len(cells)), fleet.by_cell(counts - fleet.weight)
    parts += [("single_assets", single), ("storms", storms), ("rest", observed - expected - single - storms)]
    return pd.concat(
        pd.DataFrame(
            {
                "site": cells.sites,
                "dimension": "factor",
                "name": name,
                "excess": sums(cells.site, excess).round(9),
            }
        )
        for name, excess in parts
    )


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
