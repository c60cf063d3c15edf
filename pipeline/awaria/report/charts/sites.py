"""Charts that compare sites: the ranking, the funnel plot and the heat map."""

import math
import textwrap
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from scipy import special

from awaria.report.charts.canvas import (
    GREY,
    INK,
    MARKS,
    WIDTH,
    figure,
    label,
    name_points,
    number_ticks,
    to_svg,
)
from awaria.report.facts import Row
from awaria.report.wording import Wording

_SHADES = LinearSegmentedColormap.from_list("ratio", ["#6fa8d2", "#f7f7f5", "#ee9463"])
_MARGIN = 0.04


def ranking(say: Wording, sites: Sequence[Row], own: str | None, axis_title: str, width: float) -> str:
    """Each site's ratio with its limits. A break in the ranks is drawn as a gap."""
    places = np.cumsum([0] + [1 if b["rank"] == a["rank"] + 1 else 1.7 for a, b in pairwise(sites)])
    drawn = figure((0.75 if width == WIDTH else 1.25) + 0.165 * (places[-1] + 1), width)
    axes = drawn.subplots()
    axes.axvline(1, color=INK, linewidth=0.7)
    for place, site in zip(places, sites, strict=True):
        colour, mark = MARKS[site["verdict_word"]]
        axes.plot([site["ratio_low"], site["ratio_high"]], [place, place], color=colour, linewidth=1.6)
        axes.plot(site["ratio"], place, mark, color=colour, markersize=5.5, clip_on=False)
    names = [label(say.as_name(site["site"]), 38 if width == WIDTH else 26) for site in sites]
    axes.set_yticks(places, names)
    # On a phone, long names take the room of the ranks.
    if width == WIDTH or max(map(len, names)) <= 16:
        ranks = axes.secondary_yaxis("right")
        ranks.set_yticks(places, [_rank(site) for site in sites], color=GREY)
        ranks.tick_params(length=0)
        ranks.spines["right"].set_visible(False)
        axes.text(1.012, 1, say("summary.ranking_ranks"), transform=axes.transAxes, va="bottom", color=GREY)
    for tick, site in zip(axes.get_yticklabels(), sites, strict=True):
        tick.set_fontweight("bold" if site["site"] == own else "normal")
    axes.set(
        ylim=(places[-1] + 0.7, -0.7),
        # A tiny site's upper limit would squeeze all the others into a corner.
        xlim=(
            0,
            1.04
            * min(
                max(site["ratio_high"] for site in sites), max(3, 2 * max(site["ratio"] for site in sites))
            ),
        ),
        xlabel=textwrap.fill(axis_title, 90 if width == WIDTH else 26),
    )
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")
    number_ticks(axes.xaxis, say)
    axes.legend(
        handles=_verdict_keys(say, sites),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=4 if width == WIDTH else 1,
        handletextpad=0,
        columnspacing=0.8,
        borderpad=0,
        borderaxespad=0,
    )
    return to_svg(drawn)


def _rank(site: Row) -> str:
    sure = site["rank_low"] == site["rank_high"]
    return f"{site['rank']}" + ("" if sure else f" ({site['rank_low']}–{site['rank_high']})")


def funnel(say: Wording, sites: Sequence[Row], own: str | None) -> str:
    evidence = np.array([site["expected"] / site["dispersion"] for site in sites])
    ratios = np.array([site["ratio_raw"] for site in sites])
    drawn = figure(2.5)
    axes = drawn.subplots()
    due = np.geomspace(evidence.min() / 1.6, evidence.max() * 2.2, 80)
    keys = _verdict_keys(say, sites)
    for tail, shade, name in ((0.001, "#eaf0f5", "funnel_outer"), (0.025, "#d3dfe9", "funnel_inner")):
        # Poisson quantiles, made continuous.
        low, high = ((special.pdtrik(p, due) + 0.5) / due for p in (tail, 1 - tail))
        low[np.exp(-due) >= tail] = 0
        keys.append(axes.fill_between(due, low, high, color=shade, linewidth=0, label=say(f"sites.{name}")))
    axes.axhline(1, color=INK, linewidth=0.7)
    for verdict, (colour, mark) in MARKS.items():
        own_kind = [site["verdict_word"] == verdict for site in sites]
        axes.plot(
            evidence[own_kind], ratios[own_kind], mark, color=colour, markersize=4.5 if len(sites) < 60 else 3
        )
    top = max(1.6, ratios.max() * 1.15)
    axes.set(
        xscale="log",
        xlim=(due[0], due[-1]),
        ylim=(-_MARGIN * top, top),
        xlabel=say("sites.funnel_x"),
        ylabel=say("sites.funnel_y"),
    )
    order = sorted(
        range(len(sites)),
        key=lambda i: (sites[i]["site"] != own, sites[i]["verdict"] != "worse", sites[i]["p_value"]),
    )
    named = ("worse", "better") if len(sites) <= 20 else ("worse",)
    notable = [i for i in order if sites[i]["site"] == own or sites[i]["verdict"] in named or len(sites) <= 6]
    across = np.log(evidence / due[0]) / np.log(due[-1] / due[0])
    name_points(
        axes,
        [
            (across[i], (ratios[i] / top + _MARGIN) / (1 + _MARGIN), label(say.as_name(sites[i]["site"]), 24))
            for i in notable
        ],
    )
    number_ticks(axes.xaxis, say)
    number_ticks(axes.yaxis, say)
    drawn.legend(handles=keys, loc="outside upper right", ncols=6, borderpad=0, columnspacing=1.2)
    return to_svg(drawn)


def heat_map(say: Wording, sites: Sequence[str], classes: Sequence[str], cells: Sequence[Row]) -> str:
    names = [label(say.as_name(name), 22) for name in classes]
    slanted = max(map(len, names)) * len(classes) > 80
    drawn = figure((1.0 if slanted else 0.35) + 0.2 * len(sites))
    axes = drawn.subplots()
    for cell in cells:
        x, y = classes.index(cell["name"]), sites.index(cell["site"])
        # Five failures added to each side keep a cell with next to no data pale.
        strength = math.log2((cell["failures"] + 5) / (cell["expected"] + 5))
        axes.add_patch(
            Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=_SHADES(0.5 + strength / 3), edgecolor="white")
        )
        text = f"{say.as_int(cell['failures'])} / {say.fixed(cell['expected'], int(cell['expected'] < 9.95))}"
        axes.text(
            x, y, text, ha="center", va="center", fontsize=6.5 if len(text) * len(classes) < 95 else 5.5
        )
    axes.set(xlim=(-0.5, len(classes) - 0.5), ylim=(len(sites) - 0.5, -0.5))
    axes.xaxis.tick_top()
    axes.set_xticks(
        range(len(classes)),
        names,
        rotation=30 * slanted,
        ha="left" if slanted else "center",
        rotation_mode="anchor",
    )
    axes.set_yticks(range(len(sites)), [label(say.as_name(name), 28) for name in sites])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return to_svg(drawn)


def _verdict_keys(say: Wording, sites: Sequence[Row]) -> list:
    present = {site["verdict_word"] for site in sites}
    return [
        Line2D([], [], color=colour, marker=mark, linestyle="", markersize=5, label=say.as_term(verdict))
        for verdict, (colour, mark) in MARKS.items()
        if verdict in present
    ]
