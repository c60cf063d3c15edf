"""Fitted laws of counts drawn against the data: frequencies, F, and the series itself."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from awaria.fitting.counts_series import CountSeries
from awaria.fitting.groups import By
from awaria.fitting.lifetime_plot import MOST_GROUPS
from awaria.stats.counts import laws

_MOST_CLASSES, _MOST_LEVELS = 40, 200
_DATA = "#333333"
_LINES = {
    "poisson": ("#0072B2", "-"),
    "polya": ("#D55E00", "--"),
    "furry_yule": ("#009E73", ":"),
    "geometric": ("#CC79A7", "-."),
}


def plot_counts(frame: pd.DataFrame, fits: pd.DataFrame, by: By) -> Figure:
    """Every law that has an estimate, for the first `MOST_GROUPS` groups."""
    timed = "bin_start" in frame.columns
    series = CountSeries(frame, by, timed=timed)
    shown, families = min(series.groups.count, MOST_GROUPS), len(fits) // series.groups.count
    figure = Figure(figsize=(12, 3.6 * shown), layout="constrained")
    for code, part in enumerate(figure.subfigures(shown, 1, squeeze=False)[:, 0]):
        own = fits.iloc[code * families : (code + 1) * families]
        size = f"{own['failures'].iloc[0]:,} failures in {own['n'].iloc[0]:,} bins"
        title = ": ".join(filter(None, [series.groups.name(code), size]))
        part.suptitle(title, parse_math=False, weight="bold")
        fitted = own[own["status"] == "ok"].sort_values("chosen", ascending=False, kind="stable")
        if fitted.empty:
            part.text(0.5, 0.5, f"No estimate: {own['status'].iloc[0].replace('_', ' ')}", ha="center")
            continue
        rows = series.rows(code) if timed else np.sort(series.rows(code))
        when = series.years[rows] if timed else np.arange(1.0, len(rows) + 1)
        _draw_group(part, series.counts[rows], series.exposure[rows], when, timed, fitted)
    return figure


def _draw_group(
    part: SubFigure,
    counts: laws.Floats,
    exposure: laws.Floats,
    when: laws.Floats,
    timed: bool,
    fitted: pd.DataFrame,
) -> None:
    frequency, cumulative, course = part.subplots(1, 3, width_ratios=[1, 1, 1.4])
    margin = np.ceil(np.sqrt(counts.mean()))
    first = max(counts.min() - margin, 0)
    width = np.ceil((counts.max() + margin + 1 - first) / _MOST_CLASSES)
    ends = np.arange(first - 1, counts.max() + margin + width, width)
    middles = ends[1:] - (width - 1) / 2
    reached = np.searchsorted(np.sort(counts), ends, "right") / len(counts)
    frequency.bar(middles, np.diff(reached), width, color="#DDDDDD", edgecolor="white", label="data")
    cumulative.plot(ends[1:], reached[1:], "o", color=_DATA, markersize=4, zorder=3)

    # With unequal exposure the fitted F is the average of the bins' own laws.
    size = min(len(exposure), _MOST_LEVELS)
    levels = np.sort(exposure)[((np.arange(size) + 0.5) * len(exposure) / size).astype(int), None]
    spreads = (1 / fitted["v"]).fillna(0)
    for fit, spread in zip(fitted.itertuples(), spreads, strict=True):
        law = laws.cdf(np.maximum(ends, 0), fit.mean * levels, spread).mean(axis=0) * (ends >= 0)
        colour, dash = _LINES[fit.family]
        style = {"color": colour, "linestyle": dash, "linewidth": 2.0 if fit.chosen else 1.2}
        frequency.plot(middles, np.diff(law), label=fit.family + " (chosen)" * bool(fit.chosen), **style)
        cumulative.plot(ends[1:], law[1:], **style)
    frequency.set(title="Frequency", xlabel="failures in a bin", ylabel="share of bins")
    cumulative.set(title="Distribution F", xlabel="failures in a bin")
    _draw_course(course, when, counts, fitted["mean"].iloc[0] * exposure, spreads.iloc[0])
    course.set(
        title=f"Series, with the mean and 90% band of {fitted['family'].iloc[0]}",
        xlabel="year" if timed else "bin",
    )
    frequency.legend(frameon=False)
    for axis in (frequency.xaxis, cumulative.xaxis, course.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    for axes in (frequency, cumulative, course):
        axes.spines[["top", "right"]].set_visible(False)


def _draw_course(axes: Axes, when: laws.Floats, counts: laws.Floats, due: laws.Floats, spread: float) -> None:
    low, high = (laws.quantile(p, due, spread) for p in (0.05, 0.95))
    axes.fill_between(when, low, high, step="mid", color="#E8E8E8", linewidth=0)
    axes.step(when, due, where="mid", color="#888888", linewidth=1)
    axes.plot(when, counts, "o", color=_DATA, markersize=3 if len(counts) < 400 else 1)
    axes.ticklabel_format(useOffset=False)
    axes.set_ylabel("failures")
    if np.ptp(when) > 2:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
