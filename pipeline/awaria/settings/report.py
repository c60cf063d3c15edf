"""The [report] section."""

from pydantic import Field

from awaria.settings.base import Section


class ReportSettings(Section):
    lang: str = Field(default="en", description="Language of the report: en or pl.")
    title: str | None = Field(
        default=None,
        max_length=120,
        description="Whose report it is; printed under its heading.",
        examples=["Northern mines"],
    )
    currency: str = Field(
        default="", max_length=10, description="Printed after amounts of money.", examples=["EUR"]
    )
