"""Outlook: forecasts, spares, and how such forecasts have fared on this very log."""

import math
from collections.abc import Iterator

from awaria.report.charts import timelines
from awaria.report.facts import Facts, Row
from awaria.report.model import Block, Chart, Heading, Text
from awaria.report.tables import table
from awaria.report.wording import Wording

_HOLDS = 0.85


def in_short(facts: Facts, say: Wording) -> Iterator[str]:
    """The forecast for the whole, with its dates, where the history can carry one."""
    rows = facts.group("forecasts", None, "order by horizon_bins")
    if not rows or not facts.scope["horizon"]:
        return
    ahead = rows[-1 if facts.scope["horizon"] == "year" else 0]
    step = 10 ** max(0, len(str(ahead["high"] - ahead["low"])) - 2)
    yield say(
        "outlook.in_short",
        _dates(facts, ahead["horizon_bins"]),
        expected=float(f"{ahead['expected']:.{2 + (ahead['high'] < 1.1 * ahead['low'])}g}"),
        low=ahead["low"] // step * step,
        high=math.ceil(ahead["high"] / step) * step,
    )


def _dates(facts: Facts, bins: int) -> Row:
    return facts.rows(
        "select min(bin_start) as first, min(bin_start) + ?::interval - interval 1 day as last "
        "from forecast_bins",
        f"{bins} {facts.bin}",
    )[0]


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    if not any(in_short(facts, say)):
        return
    yearly = facts.scope["horizon"] == "year"
    seasonal = facts.rows("select 1 from rate_factors where factor = 'month' limit 1")
    about = say("outlook.about", _dates(facts, 1), bin=facts.bin)
    yield Text(f"{about} {say('outlook.season' if seasonal else 'outlook.no_season')}")
    ahead = f"next:ahead p_any:chance {'year=next_year:ahead' if yearly and facts.bin != 'year' else ''}"
    words = {"horizon": f"next_{facts.bin}", **facts.settings, "bin": facts.bin}
    wanted = {row["device_class"] for row in facts.classes} if facts.has_classes else set()
    by_class = [row for row in _side_by_side(facts.own("forecasts")) if row["device_class"] in wanted]
    # Spares need a class, and a log at least as long as the lead time.
    stocked = facts.total["observed_years"] * 365 >= facts.settings["lead_time_days"]
    name, spares = ("by_class_spares", "spares:int") if stocked else ("by_class", "")
    yield from table(
        say, f"outlook.{name}", by_class, f"device_class:name {ahead} {spares}", printed=8, **words
    )
    if facts.site or not by_class or len(facts.ranking) > 1:
        ranked = {row["site"] for row in facts.ranking if facts.site in (None, row["site"])}
        by_site = [
            row
            for row in _side_by_side(facts.rows("from forecasts where device_class is null"))
            if row["site"] in ranked
        ]
        yield from table(say, "outlook.by_site", by_site, f"site:name {ahead}", printed=8, **words)
    yield from _backtest(facts, say)


def _side_by_side(forecasts: list[Row]) -> list[Row]:
    """One row a group, with the next bin and the next year as columns."""
    groups: dict[tuple[str, str], Row] = {}
    for row in forecasts:
        name = "next" if row["horizon_bins"] == 1 else "year"
        group = groups.setdefault((row["site"], row["device_class"]), {})
        group |= (row if name == "next" else {}) | {
            name: row["expected"],
            f"{name}_from": row["low"],
            f"{name}_to": row["high"],
        }
    return sorted(
        groups.values(), key=lambda row: (-(row["next"] or 0), row["site"] or "", row["device_class"] or "")
    )


def _methods(facts: Facts) -> list[Row]:
    table_name, parameters = facts.within("forecast_backtest")
    return facts.rows(
        f"""
        select
            method, sum(origins) as origins,
            sum(held * origins) / sum(origins) as held,
            sum(interval_score * origins) / sum(origins) as interval_score
        from {table_name} where site is not null and device_class is null and origins > 0
        group by method order by method""",
        *parameters,
    )


def methods(facts: Facts, say: Wording) -> Iterator[Block]:
    """For the appendix."""
    if facts.scope["horizon"]:
        yield from table(
            say, "outlook.methods", _methods(facts), "method:term origins:int held:pct interval_score:num"
        )


def _backtest(facts: Facts, say: Wording) -> Iterator[Block]:
    methods = _methods(facts)
    yield Heading(say("outlook.backtest"))
    if not methods or methods[0]["origins"] < 10:
        yield Text(say("outlook.no_backtest"))
        return
    yield Text(
        say(
            "outlook.backtest_good" if methods[0]["held"] >= _HOLDS else "outlook.backtest_poor",
            methods[0],
            bin=facts.bin,
        )
    )
    points = [] if facts.site else facts.rows("from results.backtest_points order by bin_start")
    if len(points) > 3:
        held = sum(row["low"] <= row["actual"] <= row["high"] for row in points)
        caption = say("outlook.chart_caption", held=held, n=len(points))
        yield Chart(timelines.backtest(say, points), caption, caption)
