"""The findings on page one, most important first. Each gives a number and its uncertainty."""

import math
from collections.abc import Iterator

import numpy as np

from awaria.names import NO_CLASS
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Finding
from awaria.report.sections.models import CLEAR_SHAPE, is_telling_of_age, renewal_advice, serves
from awaria.report.sections.outlook import headline_forecast
from awaria.report.sections.standing import is_vague, other_measures, per_customer, standing
from awaria.report.wording import Wording
from awaria.stats.empirical import poisson_limits
from awaria.stats.shares import share_limits

_MOST = 6
_BURSTY = 2.0
_MUCH_LEFT_OUT = 0.2


def findings(facts: Facts, say: Wording) -> list[Finding]:
    kinds = (
        standing,
        other_measures,
        per_customer,
        _wear,
        _forecast,
        _trend,
        _biggest_class,
        _supply,
        _bursts,
        _cause,
        _duration,
        _rate,
        _steady,
        _busiest,
    )
    found: list[Finding] = []
    for kind in kinds:
        found += list(kind(facts, say))[: _MOST - len(found)]
        if len(found) == _MOST:
            break
    return found


def _wear(facts: Facts, say: Wording) -> Iterator[Finding]:
    worn = facts.own(
        "lifetime_fits",
        """and family = 'weibull' and status = 'ok' and quantity in ('uptime', 'age') and shape_low > ?
        and failures >= 20
        order by quantity = 'age', failures desc""",
        CLEAR_SHAPE,
    )
    for fit in [fit for fit in worn if is_telling_of_age(facts, fit)][:1]:
        name = "wear" if facts.has_classes else "wear_all"
        chosen = facts.first(
            "lifetime_fits", fit["device_class"], "and quantity = ? and chosen", fit["quantity"]
        )
        detail = [say(f"findings.b10_{fit['quantity']}", chosen)] if chosen and serves(facts, chosen) else []
        detail += renewal_advice(facts, say, fit["device_class"], fit["quantity"])
        yield Finding(say(f"findings.{name}", fit), " ".join(detail))


def _forecast(facts: Facts, say: Wording) -> Iterator[Finding]:
    if (ahead := headline_forecast(facts)) and facts.total["failures"] >= FEW_FAILURES:
        step = 10 ** max(0, len(str(ahead["high"] - ahead["low"])) - 2)
        rough = {
            "expected": float(f"{ahead['expected']:.{2 + (ahead['high'] < 1.1 * ahead['low'])}g}"),
            "low": ahead["low"] // step * step,
            "high": math.ceil(ahead["high"] / step) * step,
        }
        lead = say("findings.forecast", rough, horizon=f"next_{ahead['horizon']}")
        detail = [say("findings.forecast_short")] if ahead["status"] == "short_history" else []
        if facts.unmodelled_share > _MUCH_LEFT_OUT:
            detail.append(say("findings.forecast_part", share=facts.unmodelled_share))
        yield Finding(lead, " ".join(detail))


def _trend(facts: Facts, say: Wording) -> Iterator[Finding]:
    trend = facts.first("count_trends")
    if trend and trend["trend"] in ("rising", "falling") and _shows_trend(facts):
        yield Finding(trend_sentence(facts, say, trend), "" if facts.sized else say("findings.trend_unsized"))


def _shows_trend(facts: Facts) -> bool:
    return facts.total["observed_years"] >= 2 and facts.unmodelled_share <= _MUCH_LEFT_OUT


def trend_sentence(facts: Facts, say: Wording, trend: Row) -> str:
    sign = -1 if trend["trend"] == "falling" else 1
    change, *limits = (sign * 100 * (trend[f"yearly_ratio{end}"] - 1) for end in ("", "_low", "_high"))
    # Within two years a slope may be a season, and as a yearly figure it would mislead.
    short = "_short" if facts.total["observed_years"] < 2 else ""
    return say(
        f"findings.trend_{trend['trend']}{short}",
        trend,
        change=change,
        change_low=min(limits),
        change_high=max(limits),
    )


def _share(part: float, whole: float, dispersion: float) -> Row:
    low, high = share_limits(np.array(part / dispersion), np.array((whole - part) / dispersion))
    return {"share": 100 * part / whole, "share_low": 100 * float(low), "share_high": 100 * float(high)}


def _leads(rows: list[Row]) -> bool:
    """Whether the first has more failures than the second by more than chance."""
    first, second = rows[0]["failures"], rows[1]["failures"]
    return first - second >= 2 * math.sqrt(first + second)


def _biggest_class(facts: Facts, say: Wording) -> Iterator[Finding]:
    named = [row for row in facts.classes if row["device_class"] != NO_CLASS and row["failures"]]
    if len(named) < 2 or facts.total["failures"] < FEW_FAILURES:
        return
    if not _leads(named):
        return
    top, detail = named[0], ""
    if facts.total["downtime_h"]:
        longest = max(named, key=lambda row: row["downtime_h"] or 0)
        name = "class_downtime_same" if longest is top else "class_downtime"
        detail = say(
            f"findings.{name}", longest, share=(longest["downtime_h"] or 0) / facts.total["downtime_h"]
        )
    yield Finding(
        say(
            "findings.biggest_class",
            top | _share(top["failures"], facts.total["failures"], top["dispersion"]),
        ),
        detail,
    )


def _supply(facts: Facts, say: Wording) -> Iterator[Finding]:
    years = facts.own(
        "supply_indices", "and scope = 'unplanned' and saidi_min > 0 order by is_part_year, year desc"
    )
    if not years:
        return
    latest, rules = years[0], facts.settings["rules"]
    earlier = [row["saidi_min"] for row in years[1:6] if not row["is_part_year"]]
    detail = (
        say("findings.saidi_range", low=min(earlier), high=max(earlier), n=len(earlier))
        if len(earlier) > 1
        else say("findings.saidi_alone", latest)
    )
    normal = facts.own("supply_indices", "and scope = 'unplanned_normal_days' and year = ?", latest["year"])
    if normal and (normal[0]["saidi_min"] or 0) < 0.9 * latest["saidi_min"]:
        detail = f"{detail} {say(f'findings.saidi_normal_{rules}', normal[0])}"
    if latest["interruptions_incomplete"] > 0.05 * latest["interruptions"]:
        detail = f"{say('findings.saidi_incomplete', latest)} {detail}"
    yield Finding(say("findings.saidi_part" if latest["is_part_year"] else "findings.saidi", latest), detail)


def _bursts(facts: Facts, say: Wording) -> Iterator[Finding]:
    for group in sorted(facts.classes[:10], key=lambda row: -row["dispersion"]):
        name = group["device_class"]
        trend = facts.first("count_trends", name)
        law = facts.first("count_fits", name, "and chosen and family = 'polya' and mean >= 1")
        if group["dispersion"] > _BURSTY and law and trend and trend["overdispersion"] == "bursts":
            peak = _peak(facts, name, law)
            lead = say("findings.bursts_all" if name == NO_CLASS else "findings.bursts", group)
            yield Finding(lead, say("findings.bursts_detail", peak, bin=facts.bin))
            return


def _cause(facts: Facts, say: Wording) -> Iterator[Finding]:
    causes = facts.group("results.causes", None, "order by failures desc, cause")
    if len(causes) > 1 and causes[0]["share"] >= 0.1 and causes[0]["failures"] >= FEW_FAILURES:
        if is_vague(causes[0]["cause"]):
            yield Finding(say("findings.vague_cause", causes[0]), say("findings.vague_cause_detail"))
            return
        if not _leads(causes):
            return
        share = _share(causes[0]["failures"], facts.total["failures"], facts.total["dispersion"])
        yield Finding(say("findings.cause", causes[0] | share | {"cause": causes[0]["cause"][:120]}))


def _duration(facts: Facts, say: Wording) -> Iterator[Finding]:
    total = facts.total
    if total["repairs"] >= FEW_FAILURES and total["mttr_h"]:
        # On the log scale, as durations are skewed; widened for bursts, whose outages last alike.
        spread = np.exp(
            1.96 * total["mttr_sd_h"] / total["mttr_h"] * np.sqrt(total["dispersion"] / total["repairs"])
        )
        lead = say("findings.duration", total, low=total["mttr_h"] / spread, high=total["mttr_h"] * spread)
        yield Finding(lead, say("findings.duration_detail", total) if total["median_duration_h"] else "")


def _steady(facts: Facts, say: Wording) -> Iterator[Finding]:
    trend = facts.first("count_trends", None, "and status = 'ok' and trend = 'none'")
    if trend and _shows_trend(facts):
        yield Finding(trend_sentence(facts, say, trend))


def _busiest(facts: Facts, say: Wording) -> Iterator[Finding]:
    law = facts.first("count_fits", None, "and chosen and mean_low is not null and n > 2")
    is_whole = facts.modelled[None] == facts.total["failures"] >= FEW_FAILURES
    if law and is_whole and facts.total["dispersion"] <= _BURSTY:
        yield Finding(say("findings.busiest", _peak(facts, None, law), bin=facts.bin))


def _peak(facts: Facts, device_class: str | None, law: Row) -> Row:
    """The busiest bin, and the mean as it was; the law's is for the fleet at its latest size."""
    series = facts.group("results.series", device_class, "order by count desc, bin_start")
    scale = sum(row["count"] for row in series) / sum(row["coverage"] for row in series) / law["mean"]
    return series[0] | {name: law[name] and law[name] * scale for name in ("mean", "mean_low", "mean_high")}


def _rate(facts: Facts, say: Wording) -> Iterator[Finding]:
    total = facts.total
    unit, years = ("year", 1) if total["observed_years"] >= 0.95 else ("week", 7 / 365)
    scale = total["dispersion"] * years / total["observed_years"]
    low, high = poisson_limits(np.array(total["failures"] / total["dispersion"]))
    rate = total["failures_per_year"] * years
    yield Finding(
        say(f"findings.rate_{unit}", rate=rate, rate_low=float(low) * scale, rate_high=float(high) * scale)
    )
