"""What every section of the settings has in common."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from awaria.errors import UsageError


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def overridden(self, **options: Any) -> Self:
        """These settings with the options that were given (not None) in their place."""
        given = {name: value for name, value in options.items() if value is not None}
        try:
            return self.model_validate(self.model_dump(by_alias=True) | given)
        except ValidationError as error:
            raise UsageError(explain(error)) from None


def explain(error: ValidationError) -> str:
    faults = []
    for fault in error.errors():
        place = ".".join(str(part) for part in fault["loc"])
        unknown = fault["type"] == "extra_forbidden"
        cause = "there is no such setting" if unknown else fault["msg"].removeprefix("Value error, ")
        faults.append(f"{place}: {cause}" if place else cause)
    return "; ".join(faults) + "."
