"""Rolling backtest of the forecasts, on public outage logs and on simulated series.

    python benchmarks/forecast_backtest.py FOLDER

FOLDER holds the logs, which may not be redistributed. Each site with 50 events and 24 months is forecast
over its last 36 months, from the months before each alone. Cells are the share of 90% intervals that held
and the mean interval score, where lower is better. The forecaster's constants were chosen with these series
in view, so its lead over the plain methods may be smaller on others.
"""

import argparse
import sys
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from awaria.fitting.forecasts import forecast_counts
from awaria.stats.forecast_backtest import interval_score

# Name: file, column of dates, column of sites, first year of regular logging.
LOGS = {
    "LANL by system": ("lanl_failures_1996_2005.csv", "Prob Started", "System", 0),
    "CNDC by area": ("cndc_bolivia_major_events.csv", "fecha", "area", 0),
    "Kitchener by material": ("kitchener_main_breaks.csv", "INCIDENT_DATE", "ASSET_MATERIAL", 1997),
    "Excavators by machine": ("uwa_excavators.csv", "BscStartDate", "Asset", 0),
}
MUST_BEAT_WEIGHTED = ("LANL by system", "CNDC by area")
METHODS = ("poisson_all", "polya_all", "polya_weighted", "adaptive")
LEAST_HELD, LEAST_HELD_YEAR = 0.88, 0.85


def monthly(folder, file, date, site, first_year):
    """Each site's counts from its first month with an event to its last."""
    log = pd.read_csv(folder / file, usecols=[date, site], dtype=str, encoding="utf-8-sig").dropna()
    month = pd.to_datetime(log[date].str.split().str[0], format="mixed", errors="coerce").dt.to_period("M")
    names = log[site].map(
        lambda name: "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.upper())))
    )
    series = []
    for name, months in month[month.dt.year >= first_year].groupby(names):
        counts = months.value_counts().reindex(pd.period_range(months.min(), months.max()), fill_value=0)
        if counts.sum() >= 50 and len(counts) >= 24:
            series.append(
                pd.DataFrame({"site": name, "bin_start": counts.index.start_time, "count": counts.array})
            )
    return pd.concat(series, ignore_index=True)


def simulated(sites=150, months=72):
    """Sites with 0.2 to 50 failures a month, whose rates move in each of several ways."""
    rng, t, shape = np.random.default_rng(1), np.arange(months), (sites, months)
    changes = np.cumsum(rng.normal(0, 0.7, shape) * (rng.random(shape) < 1 / 30), axis=1)
    factors = {
        "steady": np.ones(shape),
        "bursts": rng.gamma(2, 0.5, shape),
        "drift": np.exp(np.cumsum(rng.normal(0, 0.08, shape), axis=1)),
        "steps and bursts": np.exp(changes) * rng.gamma(8, 1 / 8, shape),
        "trend": np.exp(rng.normal(0, 0.15, (sites, 1)) * (t - months / 2) / 12),
        "season": np.exp(0.7 * np.cos(2 * np.pi * (t / 12 + rng.random((sites, 1))))),
    }
    keys = {
        "site": np.repeat(np.arange(sites), months),
        "bin_start": np.tile(pd.date_range("2015-01", periods=months, freq="MS"), sites),
    }
    for name, factor in factors.items():
        counts = rng.poisson(np.geomspace(0.2, 50, sites)[:, None] * factor)
        yield f"Simulated: {name}", pd.DataFrame(keys | {"count": counts.ravel()})


def forecast(frame, horizon):
    return forecast_counts(frame, "site", horizons=[horizon], lead_time_bins=1, service_level=0.95)


def next_month(frame):
    backtest = forecast(frame, 1)[1]
    return {
        method: tuple(np.average(rows[name], weights=rows.origins) for name in ("held", "interval_score"))
        for method, rows in backtest.groupby("method")
    }


def next_year(frame):
    """The 12-month total, from every third origin that has a year before it."""
    months = frame.groupby("site")
    left, seen, tried = months.cumcount(ascending=False), months.cumcount() + 1, []
    for back in range(12, 37, 3):
        past = frame[(left >= back) & (seen + left - back >= 12)]
        actual = frame[(left < back) & (left >= back - 12)].groupby("site")["count"].sum()
        tried.append(forecast(past, 12)[0].join(actual, on="site"))
    actual, low, high = pd.concat(tried)[["count", "low", "high"]].to_numpy(dtype=float).T
    return np.mean((low <= actual) & (actual <= high)), interval_score(actual, low, high).mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for file, *_ in LOGS.values():
        if not (folder / file).is_file():
            parser.error(f"{file} is not in {folder}")
    print("| Series | Sites | Poisson, all | Pólya, all | Pólya, weights 0.85 | awaria | awaria, next year |")
    print("|---|---|---|---|---|---|---|")
    missed = []
    for name, frame in [*((name, monthly(folder, *log)) for name, log in LOGS.items()), *simulated()]:
        month, year = next_month(frame), next_year(frame)
        cells = [f"{held:.1%} / {score:.2f}" for held, score in (*(month[m] for m in METHODS), year)]
        print(f"| {name} | {frame.site.nunique()} | {' | '.join(cells)} |")
        held, score = month["adaptive"]
        beaten = name in MUST_BEAT_WEIGHTED and score > month["polya_weighted"][1]
        if held < LEAST_HELD or beaten or year[0] < LEAST_HELD_YEAR:
            missed.append(name)
    if missed:
        sys.exit(f"Target missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
