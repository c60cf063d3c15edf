"""The columns and classes that the settings name, as the workspace spells them."""

from dataclasses import dataclass

from awaria.errors import InputError
from awaria.reading.text import fold
from awaria.settings.analysis import AnalysisSettings
from awaria.systems.fields import suggestion
from awaria.warehouse.session import Session

_HEADERS = """
    select distinct unnest(map_keys(other)) as name
    from (select other from assets union all select other from sites) order by name"""


@dataclass(frozen=True)
class Choices:
    allows_for_age: bool
    columns: list[str]
    renewed_classes: list[str]


def resolve(session: Session, settings: AnalysisSettings) -> Choices:
    names = [name for name in settings.allow_for if fold(name) not in ("age", "none")]
    headers = session.frame(_HEADERS)["name"].tolist() if names else []
    if names and not headers:
        raise InputError(
            f'--allow-for: no register has a column "{names[0]}" besides its fields. Load the register, or '
            "ingest it again if an older awaria loaded it or keep_other_columns was off."
        )
    renewed = settings.planned_work_renews
    classes = session.frame("select distinct device_class from records order by 1")["device_class"].tolist()
    return Choices(
        allows_for_age=bool(settings.allow_for) and "none" not in map(fold, settings.allow_for),
        columns=_spelt(names, headers, "--allow-for: no register has the column"),
        renewed_classes=_spelt(renewed, classes, "planned_work_renews: the log has no device class"),
    )


def _spelt(names: list[str], known: list[str], refusal: str) -> list[str]:
    spellings = {fold(name): name for name in known}
    for name in names:
        if fold(name) not in spellings:
            raise InputError(f'{refusal} "{name}". {suggestion(name, known)}')
    return list(dict.fromkeys(name if name in known else spellings[fold(name)] for name in names))
