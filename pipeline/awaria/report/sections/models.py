"""Plain sentences about one class's fitted models, and how well they fit."""

import math
from collections.abc import Iterator

from awaria.fitting.verdicts import DECIDING
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.wording import Wording

# With thousands of rows every model is rejected; one that stays this close to the data still serves.
_TOLERABLE_GAP = 0.05
CLEAR_SHAPE = 1.15


def fit_verdict(facts: Facts, say: Wording, fit: Row) -> str:
    grade, gap, against = _graded(facts, fit)
    return say(f"models.fit_{grade}", fit, gap=100 * gap, tests=[say.as_term(test) for test in against])


def serves(facts: Facts, fit: Row) -> bool:
    """Whether the model is close enough to the data to plan by."""
    return _graded(facts, fit)[0] not in ("none", "untested")


def phase(weibull: Row) -> str:
    """With many data a shape of 0.95 differs from 1, and with many classes one will by chance."""
    low, high = weibull["shape_low"] or 0, weibull["shape_high"] or math.inf
    if not 1 / CLEAR_SHAPE < weibull["shape"] < CLEAR_SHAPE and (low > 1.05 or high < 0.95):
        return weibull["phase"]
    return "flat" if high < 1.6 * low else "unknown"


def is_telling_of_age(facts: Facts, fit: Row) -> bool:
    return fit["quantity"] != "age" or fit["device_class"] not in facts.uneven_lengths


def renewal_advice(facts: Facts, say: Wording, device_class: str, quantity: str) -> Iterator[str]:
    chosen = facts.first("lifetime_fits", device_class, "and quantity = ? and chosen", quantity)
    if chosen and serves(facts, chosen) and not facts.site:
        for plan in facts.rows(
            "from replacement_ages where device_class = ? and quantity = ? and status = 'ok' "
            "and saving >= 0.05",
            device_class,
            quantity,
        ):
            yield say("classes.replace", plan)


def _graded(facts: Facts, fit: Row) -> tuple[str, float, list[str]]:
    """A grade, the largest gap, and the tests that reject."""
    tests = facts.group(
        "fit_tests",
        fit["device_class"],
        "and quantity = ? and family = ? and test in ? and reject is not null order by test",
        fit["quantity"],
        fit["family"],
        list(DECIDING),
    )
    against = [row["test"] for row in tests if row["reject"]]
    gap = max((row["largest_gap"] or 0 for row in tests), default=0)
    if not tests:
        name = "untested"
    elif not against:
        name = "good" if min(fit["failures"], fit["n"]) >= 30 else "weakly_good"
    elif len(against) == 1 and len(tests) > 1:
        name = "disputed"
    else:
        name = "close" if gap <= _TOLERABLE_GAP else "none"
    return name, gap, against


def count_model(facts: Facts, say: Wording, device_class: str | None, trend: Row | None) -> Iterator[str]:
    law = facts.first(
        "count_fits", device_class, "and chosen and status = 'ok' and n >= 5 and failures >= ?", FEW_FAILURES
    )
    if law:
        reason = trend["overdispersion"] if trend and trend["overdispersion"] != "none" else "unknown"
        yield say("models.counts_poisson" if law["family"] == "poisson" else f"models.counts_{reason}")
        yield fit_verdict(facts, say, law)


def durations(facts: Facts, say: Wording, group: Row) -> Iterator[str]:
    if group["repairs"] < FEW_FAILURES:
        return
    yield say("models.durations" if group["median_duration_h"] else "models.durations_mean", group)
    if group["technical_availability"] and group["exposure_unit"] != "site":
        yield say("models.technical", group)
    if fit := _fit(facts, group, "duration", "chosen"):
        yield fit_verdict(facts, say, fit)


def ageing(facts: Facts, say: Wording, group: Row) -> Iterator[str]:
    lead = life_quantities(facts, group)
    if (age := _fit(facts, group, "age", "chosen")) and not is_telling_of_age(facts, age):
        yield say("models.uneven_lengths")
    if not lead:
        return
    times = facts.first(
        "trend_tests",
        group["device_class"],
        "and status = 'ok' and trend <> 'none' and (beta_low > 1 or beta_high < 1)",
    )
    # Bursts can pass for a trend in failure times; the count regression allows for them.
    if (
        times
        and lead[0] != "age"
        and not facts.first("count_trends", group["device_class"], "and trend = 'none'")
    ):
        yield say("models.power_law", times)
    for quantity in lead:
        chosen, weibull = (
            _fit(facts, group, quantity, "chosen"),
            _fit(facts, group, quantity, "family = 'weibull'"),
        )
        if chosen and quantity == "site_gap":
            yield say("models.site_gap")
        elif weibull:
            yield say(f"models.{quantity}_{phase(weibull)}", weibull)
        if chosen:
            yield fit_verdict(facts, say, chosen)
    if lead[0] != "site_gap" and group["device_class"] in facts.much_overhauled:
        yield say("models.overhauled")
    modes = [_fit(facts, group, f"{lead[0]}_{mode}", "family = 'weibull'") for mode in ("sudden", "gradual")]
    if modes[0] and modes[1]:
        yield say(
            "models.modes",
            modes[0],
            **{f"gradual{end}": modes[1][f"shape{end}"] for end in ("", "_low", "_high")},
        )
    yield from _consequences(facts, say, group["device_class"], lead[0])


def life_quantities(facts: Facts, group: Row) -> list[str]:
    """What best tells of a class's ageing.

    Where most assets fail again and again, age at the first logged failure tells little.
    """
    uptime, age = _fit(facts, group, "uptime", "chosen"), _fit(facts, group, "age", "chosen")
    if age and (not is_telling_of_age(facts, age) or (uptime and age["failures"] > 0.5 * age["n"])):
        age = None
    found = [fit["quantity"] for fit in (uptime, age) if fit]
    return found or ["site_gap"] * bool(_fit(facts, group, "site_gap", "chosen"))


def _consequences(facts: Facts, say: Wording, device_class: str, quantity: str) -> Iterator[str]:
    yield from renewal_advice(facts, say, device_class, quantity)
    # The comparison of lives knows nothing of bursts or of lengths, so the ranking must bear it out.
    shorter = facts.rows(
        """from life_comparison semi join (from site_ranking where verdict = 'worse') using (site)
        where device_class = ? and quantity = ? and verdict = 'shorter' and time_ratio_high is not null
        order by time_ratio""",
        device_class,
        quantity,
    )
    for row in [row for row in shorter if facts.site in (None, row["site"])][:1]:
        yield say("models.shorter", row)


def _fit(facts: Facts, group: Row, quantity: str, which: str) -> Row | None:
    rest = f"and quantity = ? and {which} and status = 'ok' and failures >= ?"
    return facts.first("lifetime_fits", group["device_class"], rest, quantity, FEW_FAILURES)
