"""What a report is made of. Every string is plain text in the report's language, never markup."""

from dataclasses import dataclass, field
from typing import Literal

PRINTED_ROWS = 30
SHOWN_ROWS = 600


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "note", "warning"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: list[str]


@dataclass(frozen=True)
class Finding:
    lead: str
    detail: str = ""
    step: str = ""
    """What the reader might do about it."""


@dataclass(frozen=True)
class Findings:
    items: list[Finding]


@dataclass(frozen=True)
class Tiles:
    items: list[tuple[str, str]]
    """A figure and its label."""


@dataclass(frozen=True)
class Chart:
    svg: str
    alt: str
    """What the chart shows, for someone who cannot see it."""
    caption: str = ""
    narrow_svg: str = ""
    """The same for a phone. Without it the chart scrolls sideways there."""


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None = None
    """What the cell sorts by; None for text."""
    aside: str = ""
    """Smaller text after it, such as limits."""
    tone: Literal["", "bad", "good", "own"] = ""


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    numeric: list[bool]
    rows: list[list[Cell]]
    note: str = ""
    printed: int = PRINTED_ROWS
    """How many of the rows go on paper."""
    rest_on_paper: str = ""
    rest_on_screen: str = ""
    """Where to find the rows left out, if any are."""


Block = Heading | Text | Bullets | Findings | Tiles | Chart | Table


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Report:
    lang: str
    title: str
    subtitle: str
    sections: list[Section]
    """The first is the one page for a manager."""
    labels: dict[str, str] = field(default_factory=dict)
    """The words of the frame: contents, filter, footer."""
