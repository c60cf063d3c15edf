"""Fitted lifetimes drawn against the data: probability plot, R, F, density and hazard."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from awaria.fitting.descriptions import life_table, survival_curve
from awaria.fitting.groups import By
from awaria.fitting.lifetime_input import LifetimeTable
from awaria.stats.empirical import thinned
from awaria.stats.lifetimes.fitted import Distribution, distribution
from awaria.stats.lifetimes.sample import Records

MOST_GROUPS = 8
_MOST_POINTS = 400
_TAIL = 0.02  # of R
_DATA = "#333333"
_LINES = (("#0072B2", "-", 2.0), ("#D55E00", "--", 1.2), ("#009E73", ":", 1.5))
_PERCENT_TICKS = np.array([0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9])


@np.errstate(all="ignore")
def plot_lifetimes(frame: pd.DataFrame, fits: pd.DataFrame, by: By) -> Figure:
    """The chosen family and the next two by AICc, for the first `MOST_GROUPS` groups."""
    table = LifetimeTable(frame, by)
    shown, families = min(table.groups.count, MOST_GROUPS), len(fits) // table.groups.count
    fitted = (fits["status"] == "ok").to_numpy().reshape(-1, families).any(axis=1)
    heights = np.where(fitted[:shown], 5.6, 1.0)
    figure = Figure(figsize=(12, heights.sum()), layout="constrained")
    for code, part in enumerate(figure.subfigures(shown, 1, squeeze=False, height_ratios=heights)[:, 0]):
        own = fits.iloc[code * families : (code + 1) * families]
        best = own[own["status"] == "ok"].sort_values(["chosen", "aicc"], ascending=[False, True])
        counts = f"n = {own['n'].iloc[0]:,}, of which {own['failures'].iloc[0]:,} failed"
        part.suptitle(
            ": ".join(filter(None, [table.groups.name(code), counts])), parse_math=False, weight="bold"
        )
        records = table.part(slice(code, code + 1))
        if best.empty:
            part.text(0.5, 0.4, f"No estimate: {own['status'].iloc[0].replace('_', ' ')}", ha="center")
        else:
            _draw_group(part, records, best.head(len(_LINES)))
    return figure


def _draw_group(part: SubFigure, records: Records, best: pd.DataFrame) -> None:
    axes = part.subplot_mosaic("PRF\nPDH", width_ratios=[1.5, 1, 1])
    laws = {
        row.family + " (chosen)" * bool(row.chosen): distribution(
            row.family, row.shape, row.scale, row.location, row.rate
        )
        for row in best.itertuples()
    }
    chosen = next(iter(laws.values()))
    curve = survival_curve(records)
    # The data begin at the first entry; what failed before it is taken from the chosen fit.
    start = records.entry.min()
    reached = float(chosen.sf(start)) if start else 1.0
    curve[["reliability", "reliability_low", "reliability_high"]] *= reached
    curve["before"] = curve["reliability"].shift(fill_value=reached)
    grouped = bool((records.lower < records.upper)[records.failed].all())

    _draw_probability_paper(axes["P"], curve, laws, grouped)
    # A long tail is left to the probability plot: on a linear axis it would crowd out the rest.
    tail = curve["time"][curve["reliability"] < _TAIL * reached].min()
    if not grouped and 0 < 1.5 * tail < curve["time"].max():
        curve, beyond = curve[curve["time"] <= tail], records.time > tail
        lower, upper = np.where(beyond, [[tail], [np.inf]], [records.lower, records.upper])
        records = records._replace(lower=lower, upper=upper)
    classes = life_table(records)
    first = max(start, classes["lower"].min()) if len(classes) and not grouped else start
    outset = pd.DataFrame({"time": [first], "reliability": [reached]})
    _draw_steps(axes["R"], axes["F"], pd.concat([outset, curve[curve["time"] >= first]]), grouped)
    if len(classes):
        for key, heights in (("D", classes["density"] * reached), ("H", classes["hazard"])):
            axes[key].bar(
                classes["lower"],
                heights,
                classes["upper"] - classes["lower"],
                align="edge",
                color="#DDDDDD",
                edgecolor="white",
            )
            axes[key].set_ylim(0, 1.5 * heights.max() if heights.max() > 0 else None)
    t = np.linspace(first, max(curve["time"].max(), *classes.get("upper", [0])), 400)[1:]
    for law, (colour, dash, width) in zip(laws.values(), _LINES, strict=False):
        for key, values in zip(
            "RFDH", (law.sf(t), law.cdf(t), law.pdf(t), law.pdf(t) / law.sf(t)), strict=True
        ):
            axes[key].plot(t, values, dash, color=colour, linewidth=width)
    for key in "RFDH":
        axes[key].locator_params("x", nbins=5)
    for key, title in zip(
        "PRFDH", ("Probability plot", "Reliability R", "Unreliability F", "Density", "Hazard"), strict=True
    ):
        axes[key].set(title=title, xlabel="time")
        axes[key].spines[["top", "right"]].set_visible(False)


def _draw_probability_paper(
    axes: Axes, curve: pd.DataFrame, laws: dict[str, Distribution], grouped: bool
) -> None:
    """The vertical scale is the one on which the chosen law is a straight line."""
    chosen = next(iter(laws.values()))
    points = thinned(curve[curve["failed"] > 0], _MOST_POINTS)
    # Exact times are plotted halfway up their step; F is known exactly at the end of a class.
    shares = 1 - (points["reliability"] if grouped else (points["reliability"] + points["before"]) / 2)
    linear = "location" in chosen.family.parameters
    drawn = (shares < 1) & (linear | (points["time"] > 0))
    if not drawn.any():
        return
    times, heights = points["time"][drawn], chosen.ppf(shares[drawn])
    if not linear:
        axes.set(xscale="log", yscale="log")
        span = times.max() / times.min()
        axes.xaxis.set_major_locator(
            MaxNLocator(5) if span < 5 else LogLocator(subs=(1, 2, 5) if span < 300 else (1,))
        )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_locator(NullLocator())
    axes.plot(times, heights, "o", color=_DATA, markersize=4, label="data")
    axes.update_datalim([(times.min(), times.min()), (times.max(), times.max())] if len(times) < 3 else [])
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    t = np.linspace(left, right, 200) if linear else np.geomspace(left, right, 200)
    for (label, law), (colour, dash, width) in zip(laws.items(), _LINES, strict=False):
        axes.plot(t, chosen.ppf(law.cdf(t)), dash, color=colour, linewidth=width, label=label)

    ticks: dict[float, str] = {}
    scaled = (lambda y: y) if linear else np.log
    for percent, height in zip(_PERCENT_TICKS, chosen.ppf(_PERCENT_TICKS / 100), strict=True):
        room = not ticks or scaled(height) - scaled(max(ticks)) > 0.04 * (scaled(high) - scaled(low))
        if low <= height <= high and room:
            ticks[height] = f"{percent:g}"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_yticks([], minor=True)
    axes.set(xlim=(left, right), ylim=(low, high), ylabel=f"failed, % ({chosen.family.name} scale)")
    axes.grid(color="#EEEEEE")
    axes.legend(frameon=False, loc="upper left")


def _draw_steps(reliability: Axes, unreliability: Axes, curve: pd.DataFrame, grouped: bool) -> None:
    curve = thinned(curve, _MOST_POINTS)
    lines = curve[["reliability", "reliability_low", "reliability_high"]].to_numpy().T
    for axes, (middle, low, high) in ((reliability, lines), (unreliability, 1 - lines)):
        if grouped:
            axes.vlines(curve["time"], low, high, color="#BBBBBB", linewidth=3)
            axes.plot(curve["time"], middle, "o", color=_DATA, markersize=4)
        else:
            axes.fill_between(curve["time"], low, high, step="post", color="#E8E8E8", linewidth=0)
            axes.step(curve["time"], middle, where="post", color=_DATA, linewidth=1)
