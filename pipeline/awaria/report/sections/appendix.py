"""The appendix: fits, tests, probability plots, data quality, method, files and settings."""

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from awaria.report.charts import lives
from awaria.report.facts import FEW_FAILURES, Facts, Row
from awaria.report.model import Block, Bullets, Chart, Heading, Text
from awaria.report.sections import outlook, quality
from awaria.report.sections.classes import in_depth
from awaria.report.tables import table
from awaria.report.wording import Wording

_PLOTS_A_CHART = 9
_ByClass = dict[str | None, list[Row]]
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
    lives, counts, tried = (_by_class(facts, name) for name in ("lifetime_fits", "count_fits", "fit_tests"))
    classes = [group["device_class"] for group in in_depth(facts)]
    chosen = [
        fit
        for name in classes
        for quantity in _QUANTITIES
        for fit in lives[name]
        if fit["chosen"] and fit["quantity"] == quantity and fit["failures"] >= FEW_FAILURES
    ]
    laws = [law for name in classes for law in counts[name] if law["chosen"] and law["status"] == "ok"]
    if not chosen and not laws:
        return
    named = "device_class:name" if facts.has_classes else ""
    yield Heading(say("appendix.fits"))
    columns = (
        f"{named} quantity:term family:term failures=events:int shape:est scale=scale_h:est "
        "location=location_h:est rivals"
    )
    yield from table(
        say, "appendix.lifetimes", [fit | {"rivals": _rivals(say, fit, lives)} for fit in chosen], columns
    )
    columns = (
        f"{named} n=bins:int mean:est variance:num dispersion:p family=chosen_law:term textbook:term "
        "v:num a:num"
    )
    yield from table(
        say, "appendix.counts", [_count_row(law, counts, tried) for law in laws], columns, bin=facts.bin
    )
    tests = [row for fit in [*chosen, *laws] if (row := _tests(fit, tried))]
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


def _by_class(facts: Facts, name: str) -> _ByClass:
    found: _ByClass = defaultdict(list)
    for row in facts.own(name):
        found[row["device_class"]].append(row)
    return found


def _alike(rows: _ByClass, fit: Row, *columns: str) -> list[Row]:
    return [row for row in rows[fit["device_class"]] if all(row[name] == fit[name] for name in columns)]


def _rivals(say: Wording, fit: Row, lives: _ByClass) -> str | None:
    others = [row for row in _alike(lives, fit, "quantity", "status") if not row["chosen"]]
    rival = min((row for row in others if row["aicc"] is not None), key=itemgetter("aicc"), default=None)
    if rival is None or fit["aicc"] is None:
        return None
    behind = rival["aicc"] - fit["aicc"]
    return f"{say.as_term(rival['family'])} {'+' * (behind >= 0)}{say.fixed(behind, int(abs(behind) < 10))}"


def _count_row(law: Row, counts: _ByClass, tried: _ByClass) -> Row:
    textbook = next((row["family"] for row in _alike(counts, law) if row["chosen_textbook"]), None)
    dispersion = next((row["p_value"] for row in _alike(tried, law) if row["test"] == "dispersion"), None)
    return law | {"textbook": textbook, "dispersion": dispersion}


def _tests(fit: Row, tried: _ByClass) -> Row | None:
    tests = {
        row["test"]: row
        for row in _alike(tried, fit, "quantity", "family")
        if row["test"] != "dispersion" and row["p_value"] is not None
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
