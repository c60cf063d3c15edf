"""What reading has to say of a file: warnings, hints, and refusals that an option may mend."""

from typing import NamedTuple

from awaria.errors import InputError
from awaria.reading.options import ReadOptions

MOST_HINTS = 3


class LoadWarning(NamedTuple):
    """The figures may be wrong. It opens the output, and the report words it afresh from its code."""

    code: str
    text: str
    subject: str | None = None  # a column or a sheet
    share: float | None = None  # of the rows


class Hint(NamedTuple):
    """An option that may be wanted. It is shown only once it has been tried, and so is its warning."""

    options: ReadOptions
    text: str  # to stand before the option
    warning: LoadWarning | None = None


class MendableError(InputError):
    """A refusal, with options that should mend it. If they do not, only the general advice is given."""

    def __init__(self, problem: str, fix: ReadOptions, advice: str, otherwise: str = "") -> None:
        super().__init__(f"{problem} {advice} {otherwise}".strip())
        self.fix = fix
        self.with_fix = f"{problem} Pass {fix.as_arguments()}. {otherwise}".strip()
