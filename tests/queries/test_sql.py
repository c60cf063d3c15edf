"""Ad-hoc SQL."""

import datetime as dt
import json
import subprocess
import sys

import duckdb
import openpyxl
import pandas as pd
import pytest

from awaria import AwariaError, Workspace
from awaria.files import Folder
from awaria.warehouse import database
from awaria.warehouse.queries import export, named_queries
from support import awaria, one, random_log, write_table


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    rows = [
        ("2022-03-01 08:00", "2022-03-01 10:00", "North", "P1", "Wear", "no"),
        ("2022-03-11 10:00", "2022-03-11 11:00", "North", "P1", "Wear", "no"),
        ("2022-09-01 08:00", "2022-09-01 17:00", "North", "P1", "=1+1", "no"),
        ("2022-09-01 09:00", "2022-09-01 10:00", "South", "P7", "Wear", "no"),
        ("2023-02-01 08:00", "2023-02-01 12:00", "North", "P2", "Overhaul", "yes"),
        ("2024-01-05 08:00", "ongoing", "North", "P2", "Storm", "no"),
    ]
    Workspace(folder).ingest(write_table(folder / "log.csv", "start,end,site,asset_id,cause,planned", rows))
    return folder


@pytest.mark.parametrize(
    ("name", "params", "column", "expected"),
    [
        ("worst_assets", {"limit": 1}, "failures", [3]),
        ("worst_assets", {"site": "South"}, "asset_id", ["P7"]),
        ("worst_assets", {"site": "' or 1=1 --"}, "asset_id", []),
        ("repeat_failures", {}, "days_since_last", [10]),
        ("cause_pareto", {}, "running_share", [0.6, 0.8, 1]),
        ("year_on_year", {"site": "North"}, "failures", [3, 0, 1]),
        ("longest_outages", {"limit": "2"}, "duration_h", [9, 2]),
        ("open_outages", {}, "asset_id", ["P2"]),
        ("planned-share", {}, "planned_share_of_hours", [0.25, 0]),
        ("asset_history", {"asset_id": "P2"}, "source_row", [6, 7]),
        ("worst_days", {"limit": 1}, "sites", [2]),
        ("failures_by_hour", {}, "failures", [0] * 8 + [3, 1, 1] + [0] * 13),
    ],
)
def test_named_queries(small, name, params, column, expected):
    assert Workspace(small).sql(name, params)[column].tolist() == expected


def test_every_named_query_is_listed_and_runs(demo):
    listed = json.loads(awaria("sql", "--list", "--format", "json").stdout)
    assert len(listed) >= 12
    for name, _, purpose in named_queries():
        assert purpose
        assert (
            len(Workspace(demo).sql(name, {"asset_id": "x"} if name == "asset_history" else {}).columns) > 1
        )


def test_the_dictionary_explains_every_view_and_column(small):
    dictionary = Workspace(small).sql("dictionary")
    assert dictionary[dictionary["meaning"].isna()].empty
    grains = Workspace(small).sql("select comment from duckdb_views() where not internal")["comment"]
    assert len(grains) == dictionary["view"].nunique()
    assert grains.str.startswith("One row per").all()


@pytest.mark.parametrize(
    "statement",
    [
        "delete from log_records",
        "select 1; drop view outages",
        "alter table log_records add column x int default random(); select 1",
        "create table kept as select 1; select 1",
        "create or replace view outages as select 1; select 1",
        "explain analyze delete from log_records",
        "copy (select 1) to '{folder}/warehouse.duckdb'",
        "attach '{folder}/other.duckdb'; select 1",
        "set enable_external_access = true; select 1",
    ],
)
def test_sql_changes_nothing(small, statement):
    before = {path: path.read_bytes() for path in small.rglob("*") if path.is_file()}
    with pytest.raises(AwariaError):
        Workspace(small).sql(statement.format(folder=small.as_posix()))
    assert {path: path.read_bytes() for path in small.rglob("*") if path.is_file()} == before


def test_formats_files_and_mistakes(small, tmp_path):
    (tmp_path / "q.sql").write_text("select started_at, duration_h from outages where cause = $cause;")
    done = awaria("sql", tmp_path / "q.sql", "--param", "cause=Storm", "--format", "json", "-w", small)
    assert json.loads(done.stdout) == [{"started_at": "2024-01-05T08:00:00", "duration_h": None}]
    assert awaria("sql", "select 'a,b' as x", "--format", "csv", "-w", small).stdout == 'x\n"a,b"\n'
    for query, code, words in [
        ("worst_asset", 1, "Did you mean worst_assets"),
        ("from nowhere", 1, "dictionary"),
        (tmp_path / "q.sql", 2, "--param cause="),
    ]:
        done = awaria("sql", query, "-w", small)
        assert (done.returncode, words in done.stderr) == (code, True)


def test_exports(small, tmp_path):
    query = "select cause, duration_h from outages where duration_h = 9"
    for kind in ("csv", "parquet", "xlsx"):
        export(Folder(small), query, {}, print, tmp_path / f"out.{kind}")
    assert pd.read_csv(tmp_path / "out.csv").to_numpy().tolist() == [["=1+1", 9]]
    assert duckdb.read_parquet(str(tmp_path / "out.parquet")).fetchall() == [("=1+1", 9)]
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (9, "n")]
    with pytest.raises(AwariaError, match="could not be written"):
        export(Folder(small), query, {}, print, tmp_path / "out.csv" / "inside.csv")


def test_dates_and_moments_reach_a_workbook_as_they_are(small, tmp_path):
    query = "select date '2024-02-29', timestamp '2024-02-29 23:59:58.5', date '1899-01-01'"
    export(Folder(small), query, {}, print, tmp_path / "out.xlsx")
    _, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert row == (dt.datetime(2024, 2, 29), dt.datetime(2024, 2, 29, 23, 59, 58, 500_000), "1899-01-01")


def test_sql_answers_during_a_write_from_the_last_complete_state(tmp_path):
    Workspace(tmp_path).ingest(random_log(tmp_path / "log.csv", ["North"], 7))
    with database.writing(Folder(tmp_path)) as con:
        con.execute("delete from log_records")
        assert (
            awaria(
                "sql", "select count(*) from outages", "--format", "csv", "-w", tmp_path, timeout=60
            ).stdout.split()[1]
            == "7"
        )


def test_an_open_reader_does_not_block_two_writers_and_they_queue(tmp_path):
    logs = [random_log(tmp_path / f"{site}.csv", [site], 7) for site in ("North", "South", "East")]
    Workspace(tmp_path).ingest(logs[0])
    with duckdb.connect(tmp_path / "warehouse.duckdb", read_only=True) as analyst:
        writers = [
            subprocess.Popen([sys.executable, "-m", "awaria", "ingest", log, "-w", tmp_path])
            for log in logs[1:]
        ]
        assert [writer.wait(120) for writer in writers] == [0, 0]
        assert analyst.sql("select count(*) from outages").fetchall() == [(7,)]
        assert one(Workspace(tmp_path), "select count(*) as n from outages")["n"] == 21


def test_results_older_than_the_data_are_said_to_be(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.ingest(random_log(tmp_path / "north.csv", ["North"], 7))
    assert "awaria analyse" in awaria("sql", "from site_ranking", "-w", tmp_path).stderr
    assert awaria("sql", "from outages", "-w", tmp_path).stderr == ""
    workspace.analyse()
    assert awaria("sql", "from site_ranking", "-w", tmp_path).stderr == ""
    workspace.ingest(random_log(tmp_path / "south.csv", ["South"], 7))
    assert "awaria analyse" in awaria("sql", "class_rates", "-w", tmp_path).stderr


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], {"duckdb", "pandas", "numpy", "scipy", "prefect"}),
        (["sql", "worst_assets"], {"pandas", "scipy", "prefect"}),
        (["sql", "from site_ranking", "--format", "json"], {"pandas", "scipy", "prefect"}),
    ],
)
def test_quick_commands_import_nothing_heavy(small, arguments, absent):
    command = [sys.executable, "-X", "importtime", "-m", "awaria", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, cwd=small, check=True)
    assert not absent & {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_pivot_is_a_query(small):
    table = Workspace(small).sql(
        "pivot (select site, planned from outages) on site using count(*) order by planned"
    )
    assert table[["North", "South"]].to_numpy().tolist() == [[4, 1], [1, 0]]
