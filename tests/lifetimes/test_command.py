"""`awaria fit`. One run is a real process; the rest share this one, which spares them the imports."""

import io
import json
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from awaria.cli.app import main
from support import awaria


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    """Runs the command on a path, or on the text of a file."""

    def run(table, *options):
        if isinstance(table, str):
            (tmp_path / "lives.csv").write_text(table, encoding="utf-8")
            table = "lives.csv"
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["awaria", "fit", str(table), *options])
        monkeypatch.setattr("awaria.cli.app.show_progress", lambda: None)
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return run


@pytest.fixture
def rows(fit):
    def run(table, *options):
        done = fit(table, *options, "--format", "json")
        assert done.code == 0, done.err
        return json.loads(done.out)

    return run


def column(name, values):
    return "\n".join([name, *map(str, values)])


def test_groups_come_back_under_their_own_name(table_path):
    done = awaria(
        "fit", table_path("hard_lifetimes"), "--by", "case", "--family", "weibull", "--format", "json"
    )
    fits = {row["case"]: row for row in json.loads(done.stdout)}
    assert done.returncode == 0
    assert fits["ties"]["shape"] == approx(1.340010)
    assert (fits["all_tied"]["status"], fits["all_tied"]["shape"]) == ("no_spread", None)


def test_a_polish_table_with_mapped_columns(rows):
    text = "Rejon;Czas [h];Awaria\nŁódź;1,5;tak\nŁódź;2,5;tak\nŁódź;6;nie\n"
    options = ["--map", "time=Czas [h]", "--map", "event=Awaria", "--by", "rejon", "--family", "exponential"]
    (row,) = rows(text, *options)
    assert (row["Rejon"], row["failures"], row["scale"]) == ("Łódź", 2, approx(5))


def test_the_screen_shows_estimates_and_then_limits(fit, table_path):
    estimates, limits = fit(table_path("outage_durations_301"), "--family", "weibull").out.split("95% limits")
    assert {"1.1538", "5.88401", "wear_out"} <= set(estimates.split())
    assert "shape_low" in limits


def test_csv_has_every_column(fit, table_path):
    fits = pd.read_csv(io.StringIO(fit(table_path("insulators"), "--format", "csv").out))
    limited = [name + end for name in ("shape", "scale", "location") for end in ("", "_low", "_high")]
    assert {"family", "status", *limited, "mean", "loglik", "aic", "chosen"} <= set(fits.columns)
    assert (len(fits), fits["chosen"].sum()) == (10, 1)


@pytest.mark.parametrize(
    ("name", "show", "expected"),
    [
        ("insulators", "life-table", {"upper": 3000, "failed": 80, "reliability": 0.92}),
        ("insulators", "survival", {"time": 3000, "at_risk": 1000, "cumulative_hazard": 0.08}),
        ("line_outages_15kv", "summary", {"n": 47, "mean": 18.032}),
    ],
)
def test_descriptions(rows, table_path, name, show, expected):
    first = rows(table_path(name), "--show", show)[0]
    assert {name: first[name] for name in expected} == approx(expected, abs=5e-4)


def test_disagreeing_tests_are_reported(fit, table_path):
    done = fit(table_path("outage_durations_301"), "--family", "exponential", "--method", "textbook")
    assert "the tests disagree on exponential, which is rejected by chi2, but not by ks, ad" in done.err


def test_it_is_said_when_nothing_fits(fit):
    humps = np.random.default_rng(1).normal([10, 30, 70], 1, (100, 3)).ravel()
    assert "no standard model fits" in fit(column("time", humps), "--show", "tests").err
    assert "is rejected by ks, chi2, ad" in fit(column("time", humps)).err


def test_a_good_fit_needs_no_note(fit):
    assert fit(column("time", -np.log((np.arange(50) + 0.5) / 50))).err == ""


def test_an_unread_event_column_is_pointed_out(fit):
    assert '--map "event=status"' in fit("time,status\n3,1\n5,0\n9,1\n", "--family", "exponential").err


def test_a_plan(rows):
    (row,) = rows("time,event,count\n100,1,1\n400,1,1\n1000,0,10\n", "--plan", "time-replaced")
    assert (row["rate"], row["rate_high"]) == approx((2 / 10_000, 14.449 / 20_000), rel=1e-4)


def test_counts(rows):
    text = column("count", [0, 9, 1, 0, 14, 2, 0, 0, 11, 3, 0, 8])
    assert [row["family"] for row in rows(text, "--counts") if row["chosen"]] == ["polya"]
    assert rows(text, "--counts", "--show", "summary")[0]["mean"] == 4
    dispersion = rows(text, "--counts", "--show", "tests", "--family", "poisson")[0]
    assert (dispersion["test"], dispersion["statistic"]) == ("dispersion", approx(284 / 4))


def test_trend_and_mean_cumulative_function(rows):
    (trend,) = rows("time,end\n10,100\n30,100\n50,100\n70,100\n90,100\n", "--show", "trend")
    assert trend["laplace"] == approx(0)
    curve = rows("unit,time,event\na,2,1\na,9,0\nb,4,1\nb,5,1\nb,9,0\n", "--show", "mcf")
    assert [row["mcf"] for row in curve] == approx([0.5, 1, 1.5])


def test_renewals_and_replacement(rows):
    text = column("time", [8, 9, 9.5, 10, 10.5, 11, 12])
    last = rows(text, "--show", "renewal", "--family", "exponential")[-1]
    assert last["renewals"] == approx(last["time"] / 10, rel=1e-3)
    options = ["--show", "replacement", "--cost-ratio", "5", "--family", "exponential", "--family", "weibull"]
    never, worn = rows(text, *options)
    assert (never["status"], worn["status"]) == ("none_pays", "ok")
    assert 6 < worn["replacement_age"] < 9


@pytest.mark.parametrize(
    ("text", "options", "shown"),
    [
        (
            "site,time\n$a_{$,0\n$a_{$,4\n$a_{$,5\n$a_{$,9\nb,0\n",
            ["--by", "site"],
            ["$a_{$: n = 4", "No estimate"],
        ),
        ("lower,upper,count\n0,3,80\n3,4,50\n4,,870\n", [], ["Probability plot", "Reliability R", "Hazard"]),
        ("count\n1\n0\n4\n2\n2\n", ["--counts"], ["poisson (chosen)"]),
    ],
)
def test_plots(fit, tmp_path, text, options, shown):
    assert fit(text, *options, "--plot", "charts/fit.svg").code == 0
    drawing = (tmp_path / "charts" / "fit.svg").read_text(encoding="utf-8")
    assert [words for words in shown if words not in drawing] == []


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time\n4\n-1\n", [], '"time" is negative on row 3'),
        ("time,event\n4,1\nsoon,1\n", [], "is not a number on row 3 (soon)"),
        ("time,event\n", [], "no rows"),
        ("", [], "empty"),
        ("id,hours\n1,4\n", [], "--map time=COLUMN"),
        ("time\n4\n", ["--by", "site"], 'no column "site"'),
        ("time\n4\n", ["--map", "event=state"], 'no column "state"'),
        ("time\n4\n", ["--plan", "time-replaced"], "needs a row with event 0"),
        ("time,event\n4,0\n", ["--show", "renewal"], "no lifetime could be fitted"),
        ("count\n4\n1.5\n", ["--counts"], "not a whole number"),
    ],
)
def test_bad_files_are_named(fit, text, options, message):
    done = fit(text, *options)
    assert (done.code, done.out) == (1, "")
    assert done.err.startswith("lives.csv: ")
    assert message in done.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--family", "weibul"], "Choose from"),
        (["--map", "age=time"], "FIELD=COLUMN"),
        (["--counts", "--show", "life-table"], "With --counts"),
        (["--show", "replacement"], "--cost-ratio"),
        (["--show", "replacement", "--cost-ratio", "0.5"], "above 1"),
        (["--plan", "time", "--family", "weibull"], "exponential only"),
        (["--plot", "fit.docx"], ".png"),
    ],
)
def test_wrong_usage(fit, options, message):
    done = fit("time\n4\n5\n7\n", *options)
    assert done.code == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("table", "options", "fix"),
    [
        ("lower,upper,failures\n0,5,3\n5,9,8\n9,12,2\n", [], "count=failures"),
        ("count,km\n3,10\n8,20\n9,30\n", ["--counts"], "exposure=km"),
    ],
)
def test_an_unread_count_or_exposure_is_named(tmp_path, table, options, fix):
    (tmp_path / "t.csv").write_text(table)
    assert f'--map "{fix}"' in awaria("fit", tmp_path / "t.csv", "--show", "summary", *options).stderr


def test_a_b10_beyond_the_data_is_said_to_be(fit):
    done = fit(Path(__file__).with_name("weak_few.csv"))
    assert "0.6% had failed by the last time seen: B10 and the mean life lie beyond the data" in done.err
    assert "b10" not in done.out


def test_a_normal_law_with_negative_lives_gives_no_b10_and_no_renewal_age(fit):
    times = column("time", np.random.default_rng(0).gamma(1.3, 10, 200))
    assert json.loads(fit(times, "--family", "normal", "--format", "json").out)[0]["b10"] is None
    [plan] = json.loads(
        fit(
            times, "--family", "normal", "--show", "replacement", "--cost-ratio", "20", "--format", "json"
        ).out
    )
    assert (plan["status"], plan["replacement_age"]) == ("negative_lives", None)
