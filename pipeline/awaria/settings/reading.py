"""The [reading] and [aliases] sections."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from awaria.settings.base import Section
from awaria.settings.zones import known_zone

Aliases = Annotated[
    dict[str, str],
    Field(
        description="A spelling of a site or device class = the name that it is counted under.",
        examples=[{"Nth District": "North"}],
    ),
]


class ReadingSettings(Section):
    timezone: str | None = Field(
        default=None,
        description="Time zone of the logs, so that durations allow for clock changes.",
        examples=["Europe/Warsaw"],
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None,
        description="Order of day, month and year in files whose dates do not tell.",
        examples=["dmy"],
    )
    blank_end: Literal["unknown", "open"] = Field(
        default="unknown",
        description="What a blank end means: the duration is unknown, or the outage is still open.",
    )

    keep_other_columns: bool = Field(
        default=True,
        description="Whether to store the columns that are no field. They may hold people's names.",
    )

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        return name if name is None else known_zone(name)
