"""Simulated fleets whose truth is known, as the files that a user would load."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from awaria import Workspace

YEAR = pd.Timedelta(days=365)
SITES = ["Ash", "Beech", "Cedar", "Elder", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine"]


@dataclass(frozen=True)
class Fleet:
    """A figure that is a dict gives some sites' values, and under None that of the rest."""

    sites: int = 8
    assets: int | dict = 40
    rate: float = 0.6
    """Failures a year of one unit or km at the age of 20."""
    ratio: float | dict = 1.0
    first: str = "2020-01-01"
    end: str = "2025-01-01"
    ages: tuple | dict | None = (1, 20)
    shape: float = 1.0
    km: float | None = None
    """The median length of a section; None for units."""
    older_longer: float = 1.0
    own_variance: float = 0.0
    worst_asset: float = 1.0
    """The factor of the first site's eighth asset."""
    season: float = 0.0
    """Mid-January has e to twice this power times the rate of mid-July."""
    months: tuple = tuple(range(1, 13))
    storms: int = 0
    """Each hits three sites for a day, and brings as many failures as about two months do."""
    replaced: float | dict = 0.0
    """The chance that a failed unit is swapped. The register keeps only the last date."""
    duty: float | dict = 1.0
    states_duty: bool = False
    logged: dict = field(default_factory=dict)
    """For some sites, the years from the start between which they log."""
    overhauled: bool = False
    """Lives are Weibull from the last failure or yearly overhaul, of scale 1 / rate."""
    coastal: float | dict = 0.0
    """The share of assets marked as coastal in the register. They fail 2.5 times as often."""

    @property
    def years(self):
        return (pd.Timestamp(self.end) - pd.Timestamp(self.first)) / YEAR

    def seasonal(self, moments):
        turn = 2 * np.pi * (moments.dayofyear - 15) / 365
        return np.exp(self.season * np.cos(turn)) / np.i0(self.season) * moments.month.isin(self.months)

    def at(self, years):
        return pd.Timestamp(self.first) + pd.to_timedelta(np.asarray(years, float) * 365, unit="D")


def _of(figure, site):
    return figure.get(site, figure.get(None)) if isinstance(figure, dict) else figure


def _equipment(fleet, rng):
    parts = []
    for site in SITES[: fleet.sites]:
        count = _of(fleet.assets, site)
        age = rng.uniform(*(_of(fleet.ages, site) or (20, 20)), count)
        km = rng.lognormal(np.log(fleet.km or 1), 1.0 * bool(fleet.km), count) * fleet.older_longer ** (
            age / 60 - 0.5
        )
        part = {
            "site": site,
            "asset_id": [f"{site[0]}{number:03}" for number in range(count)],
            "age": age,
            "quantity": np.maximum(km.round(3), 0.002),
            "duty": _of(fleet.duty, site),
            "is_coastal": rng.random(count) < _of(fleet.coastal, site),
            "ratio": _of(fleet.ratio, site),
            "replaced": _of(fleet.replaced, site),
        }
        parts.append(pd.DataFrame(part))
    assets = pd.concat(parts, ignore_index=True)
    own = (
        rng.gamma(1 / fleet.own_variance, fleet.own_variance, len(assets))
        if fleet.own_variance
        else np.ones(len(assets))
    )
    own[7] *= fleet.worst_asset
    factors = assets[["quantity", "duty", "ratio"]].prod(axis=1) * np.where(assets["is_coastal"], 2.5, 1)
    return assets.assign(rate=fleet.rate * own * factors)


def _repaired(fleet, assets, rng):
    """A Poisson process for each asset, by thinning."""

    def ageing(rows, years):
        return ((assets["age"].to_numpy()[rows] + years) / 20) ** (fleet.shape - 1)

    every, peak = np.arange(len(assets)), np.exp(fleet.season) / np.i0(fleet.season)
    most = np.maximum(ageing(every, 0), ageing(every, fleet.years))
    rows = every.repeat(rng.poisson(assets["rate"] * most * peak * fleet.years))
    years = rng.uniform(0, fleet.years, len(rows))
    kept = rng.random(len(rows)) * most[rows] * peak < ageing(rows, years) * fleet.seasonal(fleet.at(years))
    parts = [pd.DataFrame({"row": rows[kept], "years": years[kept]})]
    for _ in range(fleet.storms):
        day, hit = (
            rng.uniform(0, fleet.years - 0.01),
            assets["site"].isin(rng.choice(SITES[: fleet.sites], 3, replace=False)),
        )
        rows = every[rng.random(len(every)) < hit * assets["rate"] * most * rng.gamma(2, 1 / 12)]
        parts.append(pd.DataFrame({"row": rows, "years": day + rng.uniform(0, 0.5 / 365, len(rows))}))
    return pd.concat(parts, ignore_index=True).assign(planned="no")


def _renewed(fleet, assets, rng):
    stops = []
    for row in range(len(assets)):
        now = -3 - rng.random()
        overhaul = now + 1
        while now < fleet.years:
            failure = now + rng.weibull(fleet.shape) / fleet.rate
            now, is_planned = min(failure, overhaul), overhaul < failure
            overhaul += is_planned
            stops.append((row, now, "yes" if is_planned else "no"))
    log = pd.DataFrame(stops, columns=["row", "years", "planned"])
    return log[log["years"].between(0, fleet.years, "left")]


def simulate(fleet, seed):
    """The log and the asset register."""
    rng = np.random.default_rng(seed)
    assets = _equipment(fleet, rng)
    log = (
        (_renewed if fleet.overhauled else _repaired)(fleet, assets, rng)
        .sort_values("years")
        .join(assets, on="row")
    )
    swaps = log[rng.random(len(log)) < log["replaced"]].groupby("row")["years"].max()
    assets.loc[swaps.index, "age"] = -np.minimum(swaps + rng.uniform(2, 10, len(swaps)) / 365, fleet.years)
    for site, (first, last) in fleet.logged.items():
        log = log[(log["site"] != site) | log["years"].between(first, last)]
    kind = {"device_class": "Main" if fleet.km else "Pump"}
    log = log.assign(
        start=fleet.at(log["years"]).floor("min"), duration_h=rng.lognormal(1, 0.7, len(log)).round(2), **kind
    )
    assets = assets.assign(
        unit="km" if fleet.km else "unit",
        in_service=fleet.at(-assets["age"]).date,
        Terrain=np.where(assets["is_coastal"], "coast", "inland"),
        **kind,
    )
    columns = ["asset_id", "site", "device_class", "quantity", "unit"]
    columns += (
        ["in_service"] * bool(fleet.ages) + ["duty"] * fleet.states_duty + ["Terrain"] * bool(fleet.coastal)
    )
    return log[["start", "duration_h", "site", "device_class", "asset_id", "planned"]], assets[columns]


def analysed(folder, tables, settings="", **options):
    """A workspace in `folder`, with the tables loaded as files and analysed."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "awaria.toml").write_text(f"[analysis]\n{settings}\n", encoding="utf-8")
    files = [folder / f"table_{number}.csv" for number in range(len(tables))]
    for table, path in zip(tables, files, strict=True):
        table.to_csv(path, index=False)
    workspace = Workspace(folder)
    workspace.ingest(files)
    workspace.analyse(**options)
    return workspace
