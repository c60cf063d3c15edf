"""Rolling backtest of the forecasts on public logs, through `ingest` and `analyse`.

    python benchmarks/forecast_backtest.py FOLDER [MONTHS]

FOLDER holds the logs, which may not be redistributed. Each log is analysed up to each of its last 36 months,
and the next month and the next year are set against what came. A series counts from 50 events and 24 months,
while it is still being logged. Cells are the share of 90% intervals that held and the mean interval score,
where lower is better. The other two methods see the same months of the same series. The one without a season
is the first release's, taken from git.
"""

import subprocess
import sys
import tempfile
import types
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from awaria import Workspace
from awaria.stats.rates.forecast_backtest import interval_score

# Name: file, its start and the field that tells its series apart, and that field's column.
LOGS = {
    "Kitchener by material": ("kitchener_main_breaks.csv", "INCIDENT_DATE", "device_class", "ASSET_MATERIAL"),
    "Kitchener, all": ("kitchener_main_breaks.csv", "INCIDENT_DATE", None, None),
    "Syracuse": ("syracuse_main_breaks.csv", "fullDate", None, None),
    "LANL by system": ("lanl_failures_1996_2005.csv", "Prob Started", "site", "System"),
    "CNDC by area": ("cndc_bolivia_major_events.csv", "fecha", "site", "area"),
}
SEASONAL = ("Kitchener by material", "Kitchener, all", "Syracuse")
LEAST_HELD = 0.85
ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "7732a42:pipeline/awaria/stats/forecast.py"


def loaded(root, path, start, field, column):
    """A workspace with only those columns of the log."""
    columns = {start: "start"} | ({column: field} if field else {})
    pd.read_csv(path, usecols=list(columns), dtype=str).rename(columns=columns).to_csv(
        root / "log.csv", index=False
    )
    workspace = Workspace(root)
    workspace.ingest(root / "log.csv")
    workspace.analyse(bin="month")
    return workspace


def monthly(workspace, key):
    """Each series' counts, from its first month with an event to its last.

    The log's last month is not whole.
    """
    table = workspace.sql(
        f"select {key} as name, bin_start, sum(failures) as n from failure_counts group by all"
    )
    table = table[table["bin_start"] < table["bin_start"].max()].pivot(
        index="bin_start", columns="name", values="n"
    )
    hit = table.fillna(0).gt(0)
    series = {name: table[name][hit[name].cummax() & hit[name][::-1].cummax()].fillna(0) for name in table}
    return {name: counts for name, counts in series.items() if counts.sum() >= 50 and len(counts) >= 24}


@cache
def first_forecaster():
    source = subprocess.run(["git", "show", FIRST_RELEASE], capture_output=True, check=True, cwd=ROOT).stdout
    module = sys.modules["first_forecaster"] = types.ModuleType("first_forecaster")
    exec(source, vars(module))
    return module.outlooks


def without_season(past, _):
    counts = past.to_numpy(float)[None]
    return np.ravel(first_forecaster()(counts, np.ones(counts.shape)).at(-1).interval())


def seasonal_polya(past, month):
    """The last three years' level, times each month's share of all years, with a variance by moments."""
    shares = past.groupby(past.index.month).mean() + 0.5 / (len(past) / 12)
    season = (shares / shares.mean()).reindex(past.index.month).to_numpy()
    level = (past[-36:].sum() + 0.5) / season[-36:].sum()
    fitted, mean = level * season[-36:], level * shares.get(month.month, shares.mean()) / shares.mean()
    v = 1 / max(1e-6, (((past[-36:] - fitted) ** 2).sum() - fitted.sum()) / (fitted**2).sum())
    return stats.nbinom.ppf([0.05, 0.95], v, v / (v + mean))


def backtest(workspace, field, months=36):
    """For each method, and for awaria's year, the share held and the mean score."""
    key = field or "'all'"
    others = " and ".join(f"{name} is {'not ' * (name == field)}null" for name in ("site", "device_class"))
    series, rows = monthly(workspace, key), []
    last = max(counts.index[-1] for counts in series.values())
    for month in pd.date_range(end=last, periods=months, freq="MS"):
        workspace.analyse(bin="month", to=(month - pd.Timedelta(days=1)).date())
        found = workspace.sql(f"select {key} as name, * from forecasts where {others}").set_index(
            ["name", "horizon_bins"]
        )
        for name, counts in series.items():
            past, coming = counts[counts.index < month], counts[month:]
            if len(past) < 12 or coming.empty:
                continue
            rows += [
                (method.__name__, coming.iloc[0], *method(past, month))
                for method in (without_season, seasonal_polya)
            ]
            for method, bins in (("month", 1), ("year", 12)):
                if len(coming) >= bins:
                    # A series that awaria takes to have stopped is forecast as nothing.
                    limits = (
                        found.loc[(name, bins), ["low", "high"]] if (name, bins) in found.index else (0, 0)
                    )
                    rows.append((method, coming[:bins].sum(), *limits))
    table = pd.DataFrame(rows, columns=["method", "came", "low", "high"]).set_index("method").astype(float)
    held = table["came"].between(table["low"], table["high"])
    scores = pd.DataFrame({"held": held, "score": interval_score(*(table[name] for name in table))})
    return scores.groupby("method").mean()


def main(folder, months):
    print("| Series | Without the season | Plain seasonal Pólya | awaria | awaria, next year |")
    print("|---|---|---|---|---|")
    missed = []
    for name, (file, start, field, column) in LOGS.items():
        with tempfile.TemporaryDirectory() as root:
            found = backtest(loaded(Path(root), folder / file, start, field, column), field, months)
        order = ("without_season", "seasonal_polya", "month", "year")
        print(
            f"| {name} |", *(f"{found['held'][m]:.1%} / {found['score'][m]:.2f} |" for m in order), flush=True
        )
        bare, plain, own, _ = (found["score"][method] for method in order)
        if (
            own > (max(0.8 * bare, plain) if name in SEASONAL else bare)
            or min(found["held"][["month", "year"]]) < LEAST_HELD
        ):
            missed.append(name)
    return f"Target missed: {', '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 36))
