"""The report as one HTML file that needs nothing else."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from awaria.report.model import Report


def render_html(report: Report) -> bytes:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        report=report,
        kind=lambda block: type(block).__name__,
        inline=_inline,
    )
    return page.encode()


def _inline(svg: str, alt: str) -> Markup:
    """The SVG, whose texts are already escaped, with a text alternative."""
    return Markup(f'<svg role="img" aria-label="{escape(alt)}"{svg.removeprefix("<svg")}')
