"""`awaria fit` on counts and on repair histories."""

import json

import pytest

from support import awaria

COUNTS = [0, 9, 1, 0, 14, 2, 0, 0, 6, 1, 22, 0]


@pytest.fixture
def table(tmp_path):
    rows = [
        f"{site},2024-{month + 1:02}-01,{n * (site != 'quiet')}"
        for site in ("$a_{$", "quiet")
        for month, n in enumerate(COUNTS)
    ]
    (tmp_path / "months.csv").write_text("\n".join(["Site,bin_start,Failures", *rows]), encoding="utf-8")
    return tmp_path / "months.csv"


def test_counts_are_fitted_and_drawn(table):
    chart = table.with_suffix(".svg")
    done = awaria(
        "fit",
        table,
        "--counts",
        "--map",
        "count=Failures",
        "--by",
        "Site",
        "--plot",
        chart,
        "--format",
        "json",
    )
    chosen = [(row["Site"], row["family"], row["mean"]) for row in json.loads(done.stdout) if row["chosen"]]
    assert chosen == [("$a_{$", "polya", pytest.approx(sum(COUNTS) / 12)), ("quiet", "poisson", 0)]
    drawn = chart.read_text(encoding="utf-8")
    for text in ("$a_{$: 55 failures in 12 bins", "polya (chosen)", "No estimate: no failures"):
        assert text in drawn


def test_a_refusal_names_the_file_the_row_and_the_fix(table):
    done = awaria("fit", table, "--counts", "--map", "count=Failures", "--show", "trend")
    assert done.returncode == 1
    for text in ("months.csv", "row 14", "--by"):
        assert text in done.stderr


def test_the_mean_cumulative_function_is_shown(tmp_path):
    (tmp_path / "repairs.csv").write_text("unit,time,event\na,2,1\na,3,0\nb,1,1\nb,5,1\nb,6,0\n")
    done = awaria("fit", tmp_path / "repairs.csv", "--show", "mcf", "--format", "json")
    assert [row["mcf"] for row in json.loads(done.stdout)] == [0.5, 1, 2]
