"""The [analysis] section."""

import datetime as dt
from typing import Literal, Self

from pydantic import Field, model_validator

from awaria.settings.base import Section


class AnalysisSettings(Section):
    bin: Literal["day", "week", "month", "quarter", "year"] | None = Field(
        default=None,
        description="Length of a time bin; unless set, chosen from the span of the data.",
        examples=["month"],
    )
    first_day: dt.date | None = Field(
        default=None, alias="from", description="First day analysed.", examples=[dt.date(2020, 1, 1)]
    )
    last_day: dt.date | None = Field(
        default=None,
        alias="to",
        description="Last day analysed, itself included.",
        examples=[dt.date(2025, 12, 31)],
    )
    rules: Literal["ieee", "poland"] = Field(
        default="ieee", description="Rule set for SAIDI and SAIFI: ieee or poland."
    )
    allow_for: list[str] = Field(
        default=["age"],
        description="What the ranking allows for besides size and class: age, and any columns of a register "
        'that are named here. "none" leaves age out. Name no column that was filled in after the failures.',
        examples=[["age", "Diameter"]],
    )
    planned_work_renews: list[str] = Field(
        default=[],
        description="The device classes that planned work makes as good as new.",
        examples=[["Pump"]],
    )
    alpha: float = Field(
        default=0.05,
        gt=0,
        le=0.2,
        description="Significance level of tests and verdicts. Limits are always 95%.",
    )
    cost_per_kwh: float | None = Field(
        default=None,
        ge=0,
        description="Cost of a kWh not supplied, where the site register has none.",
        examples=[12.5],
    )
    lead_time_days: float = Field(default=90, gt=0, le=3650, description="Days that a spare takes to arrive.")
    service_level: float = Field(
        default=0.95, gt=0, lt=1, description="Chance that the spares last the lead time."
    )
    failure_cost_ratio: float = Field(
        default=5,
        gt=1,
        description="Cost of a failure over that of a planned replacement, for the best replacement age.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise ValueError(f"--from {self.first_day} is after --to {self.last_day}")
        return self
