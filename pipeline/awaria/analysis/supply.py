"""Supply indices, energy not supplied, and the reference rates that classes are mapped to."""

import pandas as pd

from awaria.analysis.reference import own_reference, reference_rates
from awaria.errors import InputError
from awaria.files import Folder
from awaria.settings.analysis import AnalysisSettings
from awaria.warehouse.session import Session


def compute_indices(session: Session, settings: AnalysisSettings) -> None:
    session.define(rules=settings.rules, cost_per_kwh=settings.cost_per_kwh)
    session.make("supply", "interruptions", "served", "supply_events", "major_days")
    session.store_script("supply_indices", "supply/supply_indices")
    session.store_query("major_event_days", "from major_days where day is not null")
    session.store_script("lost_supply", "supply/lost_supply")


def mapped_references(folder: Folder, keys: dict[str, str]) -> pd.DataFrame:
    """The reference row for each class named under [reference]."""
    table = reference_rates(folder)
    for name, key in keys.items():
        if key not in set(table["key"]):
            raise InputError(
                f'{folder.settings}: [reference] maps "{name}" to "{key}", which is not in the '
                "reference table. "
                f"Use one of: {', '.join(table['key'])}."
            )
    mapped = pd.DataFrame(list(keys.items()), columns=["device_class", "key"], dtype=object)
    return mapped.merge(table, on="key").assign(is_bundled=own_reference(folder) is None)
