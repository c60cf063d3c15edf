"""Fleets that mislead a naive analysis, and how often the whole path gets each right.

    python benchmarks/right_answers.py [RUNS [CASE...]]

Each case is a simulated fleet, and a check of the views against its known truth. The tests run each once.
"""

import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from fleets import Fleet, analysed, simulate

FLEET = "site is null and device_class is null"
CASES = {}


@dataclass(frozen=True)
class Case:
    fleet: Fleet
    is_right: object
    settings: str = ""
    options: dict = field(default_factory=dict)

    def run(self, folder, seed):
        return analysed(folder, simulate(self.fleet, seed), self.settings, **self.options)


def case(settings="", options=None, **fleets):
    def add(check):
        CASES.update({name: Case(fleet, check, settings, options or {}) for name, fleet in fleets.items()})
        return check

    return add


def first(workspace, query):
    rows = workspace.sql(query).to_dict("records")
    return rows[0] if rows else {}


def verdicts(workspace):
    return dict(workspace.sql("select site, verdict from site_ranking where verdict <> 'typical'").to_numpy())


def holds(workspace, site, truth):
    row = first(workspace, f"from site_ranking where site = '{site}'")
    return row["ratio_low"] <= truth <= row["ratio_high"]


def findings(workspace):
    return set(
        map(tuple, workspace.sql("select kind, coalesce(asset_id, site, '') from findings").to_numpy())
    )


def shows(workspace, phase):
    return not workspace.sql(f"from replacement_ages where phase = '{phase}'").empty


def near(value, truth, share):
    return abs(value / truth - 1) <= share


def only(site, ratio):
    return {site: ratio, None: 1}


AGED = Fleet(assets=200, rate=0.13, shape=2.5, ages={"Ash": (30, 45), "Beech": (8, 18), None: (10, 30)})


@case(old_site=replace(AGED, ratio=only("Beech", 1.6)))
def the_young_site_is_worse_and_the_old_one_only_old(workspace):
    is_old = ("site_old", "Ash") in findings(workspace)
    return (
        verdicts(workspace) == {"Beech": "worse"}
        and is_old
        and holds(workspace, "Ash", 1)
        and holds(workspace, "Beech", 1.6)
    )


@case(options={"allow_for": "none"}, old_site_by_class=AGED)
def without_age_the_old_site_is_worse(workspace):
    ranking = workspace.sql("from site_ranking")
    return verdicts(workspace).get("Ash") == "worse" and np.allclose(
        ranking["expected"], ranking["expected_by_class"]
    )


@case(
    bad_old_site=Fleet(
        sites=6, assets=300, rate=0.03, ratio=only("Ash", 3), ages={"Ash": (30, 45), None: (5, 30)}
    )
)
def one_bad_site_and_no_wear(workspace):
    return verdicts(workspace) == {"Ash": "worse"} and not shows(workspace, "wear_out")


@case(options={"allow_for": "terrain"}, coastal_site=Fleet(assets=80, coastal={"Ash": 0.8, None: 0.2}))
def the_named_column_explains_the_site(workspace):
    ratios = workspace.sql("from rate_factors where factor = 'Terrain'").set_index("level")["ratio"]
    is_explained = ("site_explained", "Ash") in findings(workspace)
    return not verdicts(workspace) and is_explained and near(ratios["coast"] / ratios["inland"], 2.5, 0.12)


@case(like_sites=Fleet(), unlike_assets=Fleet(own_variance=1))
def no_verdict(workspace):
    return not verdicts(workspace)


@case(bad_actor=Fleet(worst_asset=23))
def the_asset_is_the_finding_and_not_its_site(workspace):
    marked = workspace.sql("from asset_risk where is_bad_actor")["asset_id"].tolist()
    on_top = first(workspace, "from findings where position = 1").get("asset_id")
    return marked == ["A007"] and on_top == "A007" and not verdicts(workspace)


MOTORS = Fleet(assets=150, rate=1 / 8, ratio=only("Ash", 2))


@case(survivors_policy=replace(MOTORS, replaced={"Ash": 0.9, None: 0.1}))
def replacing_failed_units_hides_nothing(workspace):
    return verdicts(workspace) == {"Ash": "worse"}


@case(survivors_half=replace(MOTORS, replaced=0.5), survivors_all=replace(MOTORS, replaced=1))
def the_mtbf_is_that_of_all_units(workspace):
    return near(first(workspace, f"from reliability_indicators where {FLEET}")["mtbf_h"] / 8760, 64 / 9, 0.1)


@case(
    half_join=Fleet(logged=dict.fromkeys(("Ash", "Beech", "Cedar", "Elder"), (3, 5))),
    half_stop=Fleet(logged=dict.fromkeys(("Ash", "Beech"), (0, 4))),
)
def no_trend(workspace):
    return first(workspace, f"from count_trends where {FLEET}")["trend"] == "none"


VALVES = Fleet(sites=6, assets=100, ages=None, season=1)


def expected_ahead(end, days):
    """The true mean of the valves' failures in the days after `end`."""
    return 360 / 365 * VALVES.seasonal(pd.date_range(end, periods=days)).to_numpy().sum()


def until(end):
    return replace(VALVES, first=str(pd.Timestamp(end) - pd.DateOffset(years=5)), end=end)


@case(season_january=until("2025-01-01"), season_july=until("2024-07-01"))
def next_month_follows_the_season(workspace):
    ahead = first(workspace, f"from forecast_bins where {FLEET} order by bin_start")
    return near(ahead["expected"], expected_ahead(ahead["bin_start"], 31), 0.3)


@case(season_before_peak=until("2024-10-01"), season_before_trough=until("2024-04-01"))
def spares_follow_the_season(workspace):
    end = first(workspace, f"from forecast_bins where {FLEET} order by bin_start")["bin_start"]
    spares = first(workspace, f"from forecasts where {FLEET}")["spares"]
    return near(spares, stats.poisson.ppf(0.95, expected_ahead(end, 90)), 0.2)


@case(season_one_year=replace(VALVES, first="2023-04-01", end="2024-04-01"))
def one_year_shows_no_change(workspace):
    moved = workspace.sql("from site_movement")
    is_steady = (moved["verdict"] == "steady").all() and not moved["is_same_season"].any()
    return is_steady and no_trend(workspace)


MAINS = Fleet(sites=6, assets=400, km=0.15, rate=0.25, ages=(2, 65))


@case(linear_none=MAINS, heating=Fleet(sites=6, rate=3, months=(11, 12, 1, 2)))
def no_repeat_faults_and_no_wear(workspace):
    return not shows(workspace, "early") and not shows(workspace, "wear_out")


WORN_MAINS = replace(MAINS, rate=0.11, shape=2.5)


@case(linear_wear=WORN_MAINS, linear_wear_older_longer=replace(WORN_MAINS, older_longer=2))
def wear_is_per_km(workspace):
    wear = first(workspace, "from replacement_ages where quantity = 'age'")
    band = first(workspace, "from rate_factors where factor = 'age' and level = '40–50'")
    is_per_km = band["exposure_unit"] == "km" and near(band["rate_per_100_year"], 11 * (45 / 20) ** 1.5, 0.2)
    return (
        wear["phase"] == "wear_out"
        and near(wear["shape"], 2.5, 0.12)
        and is_per_km
        and wear["status"] != "ok"
    )


@case(
    'planned_work_renews = ["pump"]',
    overhauled=Fleet(sites=6, assets=60, rate=1 / 1.5, shape=3, overhauled=True),
)
def overhauls_renew(workspace):
    plain = "from lifetime_fits where site is null and quantity = 'uptime' and family = 'weibull'"
    fits = (first(workspace, query) for query in (plain, "from replacement_ages where quantity = 'uptime'"))
    return all(near(fit["shape"], 3, 0.12) and fit["phase"] == "wear_out" for fit in fits)


DUTY = Fleet(
    rate=1.46, ratio=only("Beech", 2), duty={"Ash": 0.95, "Beech": 0.1, None: 0.45}, states_duty=True
)


@case(duty=replace(DUTY, assets=60))
def the_idle_bad_site_is_worse_and_the_busy_one_not(workspace):
    return verdicts(workspace) == {"Beech": "worse"}


@case(two_unequal=Fleet(sites=2, assets={"Ash": 200, None: 20}, ratio=only("Ash", 2)))
def one_fails_twice_as_often_as_the_other(workspace):
    return verdicts(workspace) == {"Ash": "worse", "Beech": "better"} and holds(workspace, "Ash", 2)


@case(three_one_good=Fleet(sites=3, ratio=only("Ash", 0.4)))
def the_good_site_is_the_news(workspace):
    on_top = first(workspace, "from findings where position = 1")
    return verdicts(workspace) == {"Ash": "better"} and (on_top["kind"], on_top["site"]) == (
        "site_better",
        "Ash",
    )


def main(runs, names):
    print("| Case | Right means | Right |\n|---|---|---|")
    for name in names or CASES:
        right = 0
        for seed in range(runs):
            with tempfile.TemporaryDirectory() as folder:
                right += bool(CASES[name].is_right(CASES[name].run(Path(folder), seed)))
        print(
            f"| {name} | {CASES[name].is_right.__name__.replace('_', ' ')} | {right} of {runs} |", flush=True
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20, sys.argv[2:])
