"""Reading awaria.toml."""

import tomllib
from pathlib import Path

from pydantic import Field, ValidationError

from awaria.errors import InputError
from awaria.settings.analysis import AnalysisSettings
from awaria.settings.base import Section, explain
from awaria.settings.reading import Aliases, ReadingSettings
from awaria.settings.report import ReportSettings
from awaria.settings.schedule import ScheduleSettings


class Settings(Section):
    reading: ReadingSettings = Field(default_factory=ReadingSettings)
    aliases: Aliases = Field(default_factory=dict)
    analysis: AnalysisSettings = Field(default_factory=AnalysisSettings)
    reference: dict[str, str] = Field(
        default_factory=dict,
        description="Device class = its key in the reference table of failure rates.",
        examples=[{"Cable": "cable_15kv"}],
    )
    report: ReportSettings = Field(default_factory=ReportSettings)
    schedule: ScheduleSettings = Field(default_factory=ScheduleSettings)


def load_settings(path: Path) -> Settings:
    if not path.exists():
        return Settings()
    try:
        return Settings.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        hint = ' Text needs quotation marks, as in lang = "pl".' if "Invalid value" in str(error) else ""
        raise InputError(f"{path}: cannot be read as TOML: {error}.{hint}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
