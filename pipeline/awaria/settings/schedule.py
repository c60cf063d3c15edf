"""The [schedule] section."""

from pydantic import Field

from awaria.settings.base import Section


class ScheduleSettings(Section):
    keep_reports: int = Field(
        default=30, ge=0, description="Dated copies of the report to keep in reports/archive."
    )
    settle_seconds: float = Field(
        default=5,
        ge=0,
        le=600,
        description="How long a file in inbox/ must lie unchanged before a run takes it.",
    )
