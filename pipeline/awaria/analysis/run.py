"""The whole analysis, in order. Its results replace the earlier ones all at once, or not at all."""

import datetime as dt
import json
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from awaria import __version__
from awaria.analysis import lifetimes
from awaria.analysis.batches import Spread
from awaria.analysis.findings.finding import store_findings
from awaria.analysis.observation.observe import observe
from awaria.analysis.rates.study import study_rates
from awaria.analysis.supply import compute_indices, mapped_references
from awaria.analysis.systems import evaluate_folder
from awaria.files import Folder
from awaria.progress import step
from awaria.warehouse import database
from awaria.warehouse.freshness import inputs_digest, require_outages, settings_with
from awaria.warehouse.loading import apply_aliases, data_version
from awaria.warehouse.session import Session

_MEMORY = "1500MB"  # beyond it, DuckDB works on disk


def analyse(folder: Folder, overrides: dict[str, Any], spread: Spread = map) -> None:
    """`overrides` are the options given for this run, named as under [analysis]."""
    settings = settings_with(folder, overrides)
    options = settings.analysis
    references = mapped_references(folder, settings.reference)
    # On a busy machine, threads of linear algebra wait for each other, and take many times as long as one.
    with threadpool_limits(1), database.writing(folder) as con:
        require_outages(con)
        apply_aliases(con, settings.aliases)
        con.execute(f"set memory_limit = '{_MEMORY}'")
        session = Session(con)
        session.clear_results()
        with step("Counting failures and exposure"):
            period, choices = observe(session, options)
            session.store_script("causes", "causes")
            session.store_script("worst_assets", "worst_assets")
            # These fits can go on elsewhere while the rates are studied here.
            fitted = lifetimes.begin_fits(session, options.alpha, spread)
        study_rates(session, period, choices, options, spread)
        with step("Supply indices"):
            compared = lifetimes.begin_classes(session, options.alpha, spread)
            compute_indices(session, options)
            session.store("reference_rates", references)
        with step("Gathering the findings"):
            store_findings(session, options.alpha)
        with step("Fitting and testing lifetime models"):
            lifetimes.store_lifetimes(session, fitted, compared)
            session.store("systems", evaluate_folder(con, folder))
        run = {
            "analysed_at": dt.datetime.now().replace(microsecond=0),
            "awaria_version": __version__,
            "inputs": inputs_digest(con, folder, settings),
            "settings": options.model_dump_json(by_alias=True),
            "options": json.dumps(overrides, default=str),
            "data_version": data_version(con),
            "period_from": period.first,
            "period_to": period.end,
            "bin": period.bin,
        }
        session.store("run", pd.DataFrame([run]))
