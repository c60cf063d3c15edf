"""The report as one HTML file that needs nothing else."""

import re
from itertools import count
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from awaria.report.model import Report

_TAG = re.compile(r"<[^>]+>")


def render_html(report: Report) -> bytes:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbers = count()
    page = environment.get_template("report.html").render(
        report=report,
        kind=lambda block: type(block).__name__,
        inline=lambda svg, alt: _inline(svg, alt, next(numbers)),
    )
    return page.encode()


def _inline(svg: str, alt: str, number: int) -> Markup:
    """The SVG with its own ids and a text alternative.

    Only tags are touched: matplotlib has escaped the text.
    """

    def own_ids(tag: re.Match[str]) -> str:
        text = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>c{number}", re.sub(r'<g id="[^"]*"', "<g", tag[0]))
        return " ".join(text.replace("xlink:href", "href").replace("'DejaVu Sans'", "var(--chart)").split())

    opening, body = svg.split(">", 1)
    box = re.findall(r'viewBox="([^"]+)"', opening)[0]
    body = re.sub(r">\s*\n\s*<", "><", _TAG.sub(own_ids, body))
    return Markup(f'<svg viewBox="{box}" role="img" aria-label="{escape(alt)}">{body}')
