"""The [schedule] section."""

from typing import Any

from pydantic import Field, field_validator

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
    notify: list[str] = Field(
        default=[],
        repr=False,
        description="Apprise addresses that get each new report, and word of a refused file, a failed run, a "
        "newly worse site or an alert. ${NAME} is taken from the environment.",
        examples=[["mailtos://reports:${MAIL_PASSWORD}@mail.example.com?to=maintenance@example.com"]],
    )

    @field_validator("notify", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given
