"""The report as one HTML file that needs nothing else."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from awaria.report.model import Report


@cache
def templates_in(folder: Path) -> Environment:
    """All text is escaped, and a name that is not given is an error."""
    return Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render_html(report: Report) -> bytes:
    template = templates_in(Path(__file__).parent / "templates").get_template("report.html")
    page = template.render(
        report=report,
        kind=lambda block: type(block).__name__,
        inline=_inline,
    )
    return page.encode()


def _inline(svg: str, alt: str) -> Markup:
    """The SVG, whose texts are already escaped, with a text alternative."""
    return Markup(f'<svg role="img" aria-label="{escape(alt)}"{svg.removeprefix("<svg")}')
