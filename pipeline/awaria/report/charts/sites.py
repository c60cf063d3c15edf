"""Charts that compare sites: the ranking, the funnel plot and the heat map."""

import textwrap
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import special

from awaria.report.charts.axes import Axis, linear, listing, logarithmic
from awaria.report.charts.drawing import (
    BLUE,
    GREY,
    ORANGE,
    SMALL,
    WIDTH,
    Drawing,
    Key,
    Shape,
    label,
    legend_width,
    text_width,
)
from awaria.report.charts.panel import Box, Panel, boxes, columns
from awaria.report.facts import Row
from awaria.report.wording import Wording

_MARKS: dict[str, tuple[str, Shape]] = {
    "worse": (ORANGE, "up"),
    "more": (ORANGE, "up"),
    "typical": (GREY, "dot"),
    "better": (BLUE, "down"),
    "fewer": (BLUE, "down"),
    "no_verdict": (GREY, "cross"),
}
_FEWER, _USUAL, _MORE = (111, 168, 210), (247, 247, 245), (238, 148, 99)


def ranking(say: Wording, sites: Sequence[Row], own: str | None, axis_title: str, width: float) -> str:
    """Each site's ratio with its limits. A break in the ranks is drawn as a gap."""
    places = np.cumsum([0] + [1 if b["rank"] == a["rank"] + 1 else 1.7 for a, b in pairwise(sites)])
    is_wide, keys = width == WIDTH, _verdict_keys(say, sites)
    top, title = 8 + 11 * (len(keys) - 1) * (not is_wide), textwrap.fill(axis_title, 90 if is_wide else 26)
    drawing = Drawing(top + 36 + 10 * title.count("\n") + 12 * (places[-1] + 1), width)
    names = [label(say.as_name(site["site"]), 38 if is_wide else 22) for site in sites]
    ratio, low, high = columns(sites, "ratio", "ratio_low", "ratio_high")
    # A tiny site's upper limit would squeeze all the others into a corner.
    x = linear(0, 1.04 * min(high.max(), max(3, 2 * ratio.max())), say.as_plain, title, 9 if is_wide else 4)
    # On a phone, long names take the room of the ranks.
    heading = say("summary.ranking_ranks") * (is_wide or max(map(len, names)) <= 16)
    box = Box(0, top, width - text_width(heading), drawing.height)
    bold = next((place for place, site in zip(places, sites, strict=True) if site["site"] == own), None)
    panel = Panel(drawing, box, x, listing(places, names), bold=bold)
    panel.upright(1)
    for i, site in enumerate(sites):
        colour, shape = _MARKS[site["verdict_word"]]
        panel.segments(low[i], places[i], high[i], places[i], colour, 1.6)
        panel.marks(ratio[i], places[i], colour, shape, 5.5)
        drawing.text(panel.right + 4, panel.at(0, places[i])[1], _rank(site) * bool(heading), colour=GREY)
    drawing.text(panel.right + 4, top - 2, heading, colour=GREY)
    drawing.legend(panel.left, 6, keys, down=not is_wide)
    return drawing.svg()


def _rank(site: Row) -> str:
    sure = site["rank_low"] == site["rank_high"]
    return f"{site['rank']}" + ("" if sure else f" ({site['rank_low']}–{site['rank_high']})")


def funnel(say: Wording, sites: Sequence[Row], own: str | None) -> str:
    expected, dispersion, ratios = columns(sites, "expected", "dispersion", "ratio_raw")
    drawing, evidence, keys = Drawing(180), expected / dispersion, _verdict_keys(say, sites)
    due, top = np.geomspace(evidence.min() / 1.6, evidence.max() * 2.2, 80), max(1.6, ratios.max() * 1.15)
    x = logarithmic(due[0], due[-1], say.as_plain, say("sites.funnel_x"))
    y = linear(-0.04 * top, top, say.as_plain, say("sites.funnel_y"), grid=False)
    panel = Panel(drawing, boxes(drawing, top=10)[0], x, y)
    for tail, shade, name in ((0.001, "#eaf0f5", "funnel_outer"), (0.025, "#d3dfe9", "funnel_inner")):
        # Poisson quantiles, made continuous.
        low, high = ((special.pdtrik(p, due) + 0.5) / due for p in (tail, 1 - tail))
        low[np.exp(-due) >= tail] = 0
        panel.band(due, low, high, shade)
        keys.append(Key(say(f"sites.{name}"), shade, "square"))
    panel.level(1)
    for verdict, (colour, shape) in _MARKS.items():
        alike = [site["verdict_word"] == verdict for site in sites]
        panel.marks(evidence[alike], ratios[alike], colour, shape, 4.5 if len(sites) < 60 else 3)
    order = sorted(
        range(len(sites)),
        key=lambda i: (sites[i]["site"] != own, sites[i]["verdict"] != "worse", sites[i]["p_value"]),
    )
    named = ("worse", "better") if len(sites) <= 20 else ("worse",)
    notable = [i for i in order if sites[i]["site"] == own or sites[i]["verdict"] in named or len(sites) <= 6]
    names = [label(say.as_name(sites[i]["site"]), 24) for i in notable]
    panel.name_points(evidence[notable], ratios[notable], names)
    drawing.legend(drawing.width - legend_width(keys), 5, keys)
    return drawing.svg()


def heat_map(say: Wording, sites: Sequence[str], classes: Sequence[str], cells: Sequence[Row]) -> str:
    names = [label(say.as_name(name), 22) for name in classes]
    widest = max(map(text_width, names))
    is_slanted = widest * len(classes) > 370
    top = 8 + widest / 2 * is_slanted
    drawing = Drawing(top + 10 + 14 * len(sites))
    y = listing(range(len(sites)), (label(say.as_name(name), 28) for name in sites))
    box = Box(0, top, drawing.width - max(0, 0.87 * text_width(names[-1]) - 25) * is_slanted, drawing.height)
    panel = Panel(drawing, box, Axis(-0.5, len(classes) - 0.5, {}), y)
    for (left, _), name in zip(panel.at(range(len(classes)), 0), names, strict=True):
        drawing.text(left, top, name, "start" if is_slanted else "middle", angle=30 * is_slanted)
    for cell in cells:
        across, down = classes.index(cell["name"]), sites.index(cell["site"])
        # Five failures added to each side keep a cell with next to no data pale.
        strength = np.log2((cell["failures"] + 5) / (cell["expected"] + 5))
        parts = (
            np.interp(strength, (-1.5, 0, 1.5), part) for part in zip(_FEWER, _USUAL, _MORE, strict=True)
        )
        colour = "#" + "".join(f"{round(part):02x}" for part in parts)
        panel.bars(across - 0.49, down - 0.47, across + 0.49, down + 0.47, colour)
        text = f"{say.as_int(cell['failures'])} / {say.fixed(cell['expected'], int(cell['expected'] < 9.95))}"
        left, level = panel.at(across, down)
        drawing.text(left, level, text, "middle", SMALL if len(text) * len(classes) < 95 else 5.5)
    return drawing.svg()


def _verdict_keys(say: Wording, sites: Sequence[Row]) -> list[Key]:
    present = {site["verdict_word"] for site in sites}
    return [Key(say.as_term(verdict), *mark) for verdict, mark in _MARKS.items() if verdict in present]
