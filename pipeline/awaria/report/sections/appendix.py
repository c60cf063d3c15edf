"""The appendix: fits, tests, probability plots, data quality, method, files and settings."""

from collections.abc import Iterator

from awaria.report.charts import lives
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Block, Bullets, Chart, Heading, Text
from awaria.report.sections import outlook, quality
from awaria.report.sections.classes import in_depth
from awaria.report.tables import table
from awaria.report.wording import Wording

_PLOTS_A_CHART = 9
_QUANTITIES = ("duration", "uptime", "age", "site_gap")
_METHODS = ("failures", "exposure", "model", "ranking", "counts", "lifetimes", "tests", "forecasts")


def blocks(facts: Facts, say: Wording) -> Iterator[Block]:
    yield from _fits(facts, say)
    yield from _wear(facts, say)
    yield from outlook.methods(facts, say)
    yield from quality.account(facts, say)
    yield Heading(say("method.title"))
    yield Bullets([say(f"method.{name}", facts.settings) for name in _METHODS])
    yield Heading(say("appendix.provenance"))
    columns = (
        "source_file kind:term status:term rows_read:int rows_loaded:int rows_known:int rows_rejected:int "
        "rows_skipped:int checksum"
    )
    yield from table(say, "appendix.files", facts.files, columns, printed=15)
    yield Text(
        say("appendix.settings", facts.settings | facts.run | facts.scope, last_day=facts.last_day), "note"
    )


def _fits(facts: Facts, say: Wording) -> Iterator[Block]:
    chosen = [
        fit
        for group in in_depth(facts)
        for quantity in _QUANTITIES
        for fit in facts.group(
            "lifetime_fits",
            group["device_class"],
            "and chosen and quantity = ? and failures >= ?",
            quantity,
            FEW_FAILURES,
        )
    ]
    laws = [
        law
        for group in in_depth(facts)
        for law in facts.group("count_fits", group["device_class"], "and chosen and status = 'ok'")
    ]
    if not chosen and not laws:
        return
    named = "device_class:name" if facts.has_classes else ""
    yield Heading(say("appendix.fits"))
    columns = (
        f"{named} quantity:term family:term failures=events:int shape:est scale=scale_h:est "
        "location=location_h:est rivals"
    )
    yield from table(
        say, "appendix.lifetimes", [fit | {"rivals": _rivals(facts, say, fit)} for fit in chosen], columns
    )
    columns = (
        f"{named} n=bins:int mean:est variance:num dispersion:p family=chosen_law:term textbook:term "
        "v:num a:num"
    )
    yield from table(say, "appendix.counts", [_count_row(facts, law) for law in laws], columns, bin=facts.bin)
    tests = [row for fit in [*chosen, *laws] if (row := _tests(facts, fit))]
    yield from table(
        say,
        "appendix.tests",
        tests,
        f"{named} quantity:term family:term ks:p ks_textbook:p ad:p chi2:p sign:p gap:num grade:term",
    )
    if not facts.site:
        yield from _plots(facts, say, chosen)


def _wear(facts: Facts, say: Wording) -> Iterator[Block]:
    names = [group["device_class"] for group in in_depth(facts)]
    named = "device_class:name" if facts.has_classes else ""
    shown = "where list_contains(?, device_class)"
    rows = facts.rows(f"from replacement_ages {shown} order by device_class, quantity", names)
    columns = (
        f"{named} quantity=clock:term failures:int shape:est phase:term status=renewal:term "
        "replacement_age_h:hours saving:pct"
    )
    yield from table(say, "appendix.wear", rows, columns, **facts.settings)
    modes = facts.own(
        "lifetime_fits",
        "and list_contains(?, device_class) and family = 'weibull' and status = 'ok' and failures >= ? "
        "and regexp_matches(quantity, '_(sudden|gradual)$') order by device_class, quantity",
        names,
        FEW_FAILURES,
    )
    yield from table(say, "appendix.modes", modes, f"{named} quantity:term failures:int shape:est", printed=8)
    rows = [
        (facts.first("trend_tests", name) or {}) | trend
        for name in names
        for trend in facts.group("count_trends", name, "and status = 'ok'")
    ]
    columns = f"{named} yearly_ratio:est trend:term season_p:p overdispersion:term beta:est"
    yield from table(say, "appendix.trends", rows, columns)
    lives = facts.rows(f"from life_comparison {shown} and verdict <> 'typical' order by time_ratio", names)
    lives = [row for row in lives if facts.site in (None, row["site"])]
    yield from table(
        say, "appendix.lives", lives, f"{named} quantity:term site:name time_ratio:est", printed=6
    )


def _rivals(facts: Facts, say: Wording, fit: Row) -> str | None:
    rest = "and quantity = ? and not chosen and status = 'ok' and aicc is not null order by aicc limit 1"
    rival = facts.first("lifetime_fits", fit["device_class"], rest, fit["quantity"])
    if rival is None or fit["aicc"] is None:
        return None
    behind = rival["aicc"] - fit["aicc"]
    return f"{say.as_term(rival['family'])} {'+' * (behind >= 0)}{say.fixed(behind, int(abs(behind) < 10))}"


def _count_row(facts: Facts, law: Row) -> Row:
    textbook = facts.first("count_fits", law["device_class"], "and chosen_textbook") or {}
    dispersion = facts.first("fit_tests", law["device_class"], "and test = 'dispersion'") or {}
    return law | {"textbook": textbook.get("family"), "dispersion": dispersion.get("p_value")}


def _tests(facts: Facts, fit: Row) -> Row | None:
    rest = "and quantity = ? and family = ? and test <> 'dispersion' and p_value is not null"
    tests = {
        row["test"]: row
        for row in facts.group("fit_tests", fit["device_class"], rest, fit["quantity"], fit["family"])
    }
    if not tests:
        return None
    ks = tests.get("ks", {})
    return (
        fit
        | {name: row["p_value"] for name, row in tests.items()}
        | {"ks_textbook": ks.get("p_textbook"), "gap": 100 * (ks.get("largest_gap") or 0) or None}
    )


def _plots(facts: Facts, say: Wording, chosen: list[Row]) -> Iterator[Block]:
    panels = []
    for fit in chosen:
        points = facts.rows(
            """from survival_curves
            where device_class = ? and quantity = ? and time_h > 0 and reliability between 1e-9
            and 1 - 1e-9 order by time_h""",
            fit["device_class"],
            fit["quantity"],
        )
        if len(points) > 2:
            panels.append(
                (say.as_name(fit["device_class"]) if facts.has_classes else say("classes.all"), fit, points)
            )
    if panels:
        yield Heading(say("appendix.plots"))
    for start in range(0, len(panels), _PLOTS_A_CHART):
        page = panels[start : start + _PLOTS_A_CHART]
        listed = "; ".join(
            f"{title}, {say.as_term(fit['quantity'])}: {say.as_term(fit['family'])}" for title, fit, _ in page
        )
        yield Chart(
            lives.probability_plots(say, page),
            f"{say('appendix.plots')}. {listed}.",
            say("appendix.plots_caption"),
        )
