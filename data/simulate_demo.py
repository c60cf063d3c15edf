"""Make the demo's data in data/demo. All of it is simulated: no site, asset or outage is real.

    python data/simulate_demo.py [FOLDER]

What is planted, for the analysis to find:

- Kamienna is the one bad site: its equipment fails 1.6 times as often as the same equipment
  elsewhere, its 6 kV cables 3.5 times. All other sites are alike but for size and equipment.
- South is old, and well run: its equipment is 30 to 45 years old where the others' is under 25.
  Transformers, breakers and 15 kV cables fail more with age, with a Weibull shape of 2.2.
- One conveyor at Jasna is a bad actor: it fails nine times as often as the others.
- Pumps wear out: the time from one repair to the next failure is Weibull with shape 2.5.
- Overhead lines fail most in winter, and in bursts, when a storm crosses a district.
"""

import csv
import datetime as dt
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xlsxwriter

SEED = 1976
START, END = dt.datetime(2020, 1, 1), dt.datetime(2026, 1, 1)
YEAR = dt.timedelta(hours=8760)
BAD_SITE, BAD_FACTOR, BAD_CABLE_FACTOR = "Kamienna", 1.6, 3.5
OLD_SITE, AGE_SHAPE, USUAL_AGE_YEARS = "South", 2.2, 18
AGEING = ("Transformer", "Breaker", "Cable 15 kV")
BAD_ACTOR, BAD_ACTOR_FACTOR = "JAS-CV004", 9
WINTER = 0.9  # mid-January has e to twice this power times the failures of mid-July
PUMP_SHAPE, PUMP_SCALE_YEARS = 2.5, 1.6
STORMS_A_YEAR, STORM_FAILURES_PER_KM = 2.5, 0.02


@dataclass(frozen=True)
class Kind:
    code: str
    rate_per_year: float  # for a unit, or for a km
    median_h: float
    causes: tuple[str, ...]  # commonest first
    section_km: float | None = None


KINDS = {
    "Conveyor": Kind("CV", 1.1, 2.5, ("Belt damage", "Bearing", "Gearbox", "Control fault")),
    "Pump": Kind("PU", 0, 7, ("Impeller wear", "Seal leak", "Bearing")),
    "Fan": Kind("FA", 0.35, 5, ("Bearing", "Motor winding", "Control fault")),
    "Cable 6 kV": Kind("C6", 0.24, 14, ("Mechanical damage", "Joint failure", "Insulation"), 1.2),
    "Transformer": Kind("TR", 0.05, 16, ("Insulation", "Oil leak", "Overload")),
    "Breaker": Kind("BR", 0.13, 4, ("Mechanism", "Control fault", "Insulation")),
    "Overhead line 15 kV": Kind("OL", 0.06, 2.5, ("Tree contact", "Birds", "Insulation"), 9),
    "Cable 15 kV": Kind("CA", 0.2, 5, ("Joint failure", "Mechanical damage", "Insulation"), 2.5),
}
MINE = {"Conveyor": 14, "Pump": 16, "Fan": 6, "Cable 6 kV": 16, "Transformer": 12, "Breaker": 26}
DISTRICT = {"Overhead line 15 kV": 26, "Cable 15 kV": 24, "Transformer": 50, "Breaker": 36}
MINES = {"Borowa": 3.0, "Jasna": 1.7, "Kamienna": 0.9, "Orla": 0.2, "Sosnowa": 1.1, "Wilcza": 0.5}
DISTRICTS = {"Central": 2.6, "East": 1.0, "Lakeside": 0.2, "North": 1.8, "South": 1.2, "West": 0.55}


@dataclass(frozen=True)
class Asset:
    site: str
    kind: str
    name: str
    quantity: float
    in_service: dt.datetime


@dataclass(frozen=True)
class Outage:
    asset: Asset
    start: dt.datetime
    hours: float
    cause: str
    planned: bool = False

    @property
    def end(self) -> dt.datetime:
        return self.start + dt.timedelta(minutes=max(1, round(self.hours * 60)))


def equip(rng: np.random.Generator, sizes: dict[str, float], usual: dict[str, int]) -> Iterator[Asset]:
    for site, size in sizes.items():
        for kind, number in usual.items():
            for index in range(max(1, round(number * size * rng.uniform(0.6, 1.4)))):
                km = KINDS[kind].section_km
                quantity = round(km * rng.uniform(0.5, 1.5), 2) if km else 1
                oldest_days = 300 if kind == "Pump" else 9000
                in_service = START - dt.timedelta(days=int(rng.integers(-oldest_days // 12, oldest_days)))
                if site == OLD_SITE:
                    in_service = START - rng.integers(30 * 365, 45 * 365) * dt.timedelta(days=1)
                name = f"{site[:3].upper()}-{KINDS[kind].code}{index + 1:03}"
                yield Asset(site, kind, name, quantity, in_service)


def outage(rng: np.random.Generator, asset: Asset, start: dt.datetime, cause: str | None = None) -> Outage:
    kind = KINDS[asset.kind]
    weights = 0.5 ** np.arange(len(kind.causes))
    cause = cause or str(rng.choice(kind.causes, p=weights / weights.sum()))
    hours = kind.median_h * rng.lognormal(0, 0.7) * (2.5 if cause == "Storm" else 1)
    return Outage(asset, start.replace(second=0, microsecond=0), hours, cause)


def season(moment: dt.datetime) -> float:
    return float(np.exp(WINTER * np.cos(2 * np.pi * (moment.timetuple().tm_yday - 15) / 365)) / np.i0(WINTER))


def relative_rate(asset: Asset, moment: dt.datetime) -> float:
    if asset.kind in AGEING:
        return ((moment - asset.in_service) / YEAR / USUAL_AGE_YEARS) ** (AGE_SHAPE - 1)
    return season(moment) if asset.kind == "Overhead line 15 kV" else 1


def failures(rng: np.random.Generator, asset: Asset) -> Iterator[Outage]:
    factor = BAD_ACTOR_FACTOR if asset.name == BAD_ACTOR else 1.0
    if asset.site == BAD_SITE:
        factor = BAD_CABLE_FACTOR if asset.kind == "Cable 6 kV" else BAD_FACTOR
    # Failures are drawn at the highest rate that the asset reaches, and then thinned.
    highest = max(relative_rate(asset, END), relative_rate(asset, END + dt.timedelta(days=14)))
    now = asset.in_service if asset.kind == "Pump" else max(START, asset.in_service)
    while True:
        if asset.kind == "Pump":
            years = PUMP_SCALE_YEARS * rng.weibull(PUMP_SHAPE) / factor
        else:
            years = rng.exponential(1 / (KINDS[asset.kind].rate_per_year * asset.quantity * factor * highest))
        if years >= (END - now) / YEAR:
            return
        now += years * YEAR
        if rng.random() * highest <= relative_rate(asset, now):
            failure = outage(rng, asset, now)
            if failure.start >= START:
                yield failure
            now = failure.end


def storms(rng: np.random.Generator, lines: list[Asset]) -> Iterator[Outage]:
    highest = season(START + dt.timedelta(days=14))
    for _ in range(rng.poisson(highest * STORMS_A_YEAR * ((END - START) / YEAR))):
        begins, force = START + rng.uniform(0, 0.999) * (END - START), rng.gamma(2, 0.5)
        if rng.random() * highest > season(begins):
            continue
        for line in lines:
            if line.in_service < begins and rng.random() < STORM_FAILURES_PER_KM * force * line.quantity:
                yield outage(rng, line, begins + dt.timedelta(hours=rng.uniform(0, 8)), "Storm")


def planned_work(rng: np.random.Generator, asset: Asset) -> Iterator[Outage]:
    since = max(START, asset.in_service)
    for _ in range(rng.poisson(0.06 * ((END - since) / YEAR))):
        day = since + dt.timedelta(days=int(rng.integers((END - since).days)))
        yield Outage(asset, day.replace(hour=7), float(rng.integers(3, 9)), "Overhaul", planned=True)


def history(rng: np.random.Generator, assets: list[Asset]) -> list[Outage]:
    outages = [item for asset in assets for source in (failures, planned_work) for item in source(rng, asset)]
    for site in DISTRICTS:
        outages += storms(rng, [a for a in assets if a.site == site and a.kind == "Overhead line 15 kV"])
    return sorted(outages, key=lambda item: (item.start, item.asset.name))


def write_csv(path: Path, header: list[str], rows: list[list[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write_mine_log(rng: np.random.Generator, path: Path, outages: list[Outage]) -> None:
    rows: list[list[object]] = []
    for number, item in enumerate(outages, start=1):
        hours = (item.end - item.start) / dt.timedelta(hours=1)
        start = "illegible" if number % 900 == 0 else f"{item.start:%Y-%m-%d %H:%M}"
        end = "" if number % 211 == 0 else f"{item.end:%Y-%m-%d %H:%M}"
        mode = "gradual" if item.cause in ("Impeller wear", "Bearing", "Oil leak", "Seal leak") else "sudden"
        rows.append(
            [
                *(
                    f"WO-{number:05}",
                    item.asset.site,
                    item.asset.kind,
                    item.asset.name,
                    start,
                    end,
                    item.cause,
                ),
                "yes" if item.planned else "no",
                "" if item.planned else mode,
                round(hours * rng.uniform(0.4, 0.9), 2),
                int(round((400 + 260 * hours) * rng.lognormal(0, 0.4), -1)),
            ]
        )
    header = ["Event ID", "Site", "Device class", "Asset ID", "Start", "End", "Cause", "Planned"]
    write_csv(path, [*header, "Mode", "Repair time [h]", "Cost"], rows)


def write_network_log(rng: np.random.Generator, path: Path, outages: list[Outage]) -> None:
    header = ["Event ID", "District", "Device class", "Asset ID", "Start", "End", "Cause", "Planned"]
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        book.set_properties({"title": "Simulated outages", "created": END})
        sheet = book.add_worksheet("Outages")
        sheet.set_column(0, 9, 19)
        sheet.write(0, 0, "Simulated outage log of six network districts")
        sheet.write_row(2, 0, [*header, "Customers interrupted", "Power [kW]"])
        for number, item in enumerate(outages, start=1):
            customers = 1 + int(rng.lognormal(4.2 if item.planned else 5.4, 0.7))
            reclosed = item.cause == "Birds" and rng.random() < 0.7
            end = item.start + dt.timedelta(minutes=2) if reclosed else item.end
            cells = [f"N{number:05}", item.asset.site, item.asset.kind, item.asset.name, item.start, end]
            cells += [item.cause, "yes" if item.planned else "no", customers, round(customers * 0.6)]
            sheet.write_row(2 + number, 0, cells)


def main(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    mines, network = list(equip(rng, MINES, MINE)), list(equip(rng, DISTRICTS, DISTRICT))
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(
        folder / "assets.csv",
        ["asset_id", "site", "device_class", "quantity", "unit", "in_service"],
        [
            [
                a.name,
                a.site,
                a.kind,
                a.quantity,
                "km" if KINDS[a.kind].section_km else "unit",
                a.in_service.date(),
            ]
            for a in mines + network
        ],
    )
    period = [START.date(), END.date() - dt.timedelta(days=1)]
    write_csv(
        folder / "sites.csv",
        ["site", "customers_served", "observed_from", "observed_to", "cost_per_kwh"],
        [[site, "", *period, ""] for site in MINES]
        + [
            [site, round(size * rng.uniform(11, 16)) * 1000, *period, 3.5] for site, size in DISTRICTS.items()
        ],
    )
    write_mine_log(rng, folder / "outages_mines.csv", history(rng, mines))
    write_network_log(rng, folder / "outages_network.xlsx", history(rng, network))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "demo")
