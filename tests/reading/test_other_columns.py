"""Columns that are no field are kept; the fields description, x, y and duty. All rows are invented."""

import zipfile

import pytest

from awaria import Workspace
from support import ROOT, random_log

LOG = (
    'Start,End,Asset ID,Crew\'s "boss",Depth,Description,Longitude,Latitude\n'
    "2024-03-15 10:00,2024-03-15 12:00,P1,Ann O'Neil, 1.5 ,Seal leaks,19.25,50.5\n"
    "2024-03-15 11:00,2024-03-15 13:00,P1, ,,Seal changed,19.75,50.75\n"
)


def test_a_log_keeps_every_column(bench):
    bench.load(LOG)
    assert bench.outages("other") == [{'Crew\'s "boss"': "Ann O'Neil", "Depth": "1.5"}, {}]
    assert bench.outages("description, x, y") == [("Seal leaks", 19.25, 50.5), ("Seal changed", 19.75, 50.75)]
    assert bench.rows("select description, x, y, records from failures") == [("Seal leaks", 19.25, 50.5, 2)]


def test_registers_keep_every_column_and_a_site_its_latest_values(bench):
    bench.load("asset_id,device_class,in_service,PIPE_SIZE\nP1,Main,1990,150\n", "assets.csv")
    bench.load("site,customers_served,Soil,Head\nNorth,10,clay,Ann\n", "old.csv")
    bench.load("site,customers_served,Soil,Head\nNorth,12,,Bob\n", "new.csv")
    assert bench.column("select other['PIPE_SIZE'] from assets") == ["150"]
    assert bench.column("select other from sites") == [{"Soil": "clay", "Head": "Bob"}]


def test_a_setting_leaves_them_unstored(bench):
    bench.load(LOG)
    bench.settings("[reading]\nkeep_other_columns = false\n")
    bench.load(LOG)
    assert bench.outages("other") == [None, None]


def test_a_released_workspace_gains_them_when_its_file_is_ingested_again(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "release" / "stored" / "format_3.zip") as stored:
        stored.extractall(tmp_path)
    workspace = Workspace(tmp_path)
    query = "select event_id, duration_h, other is not null as kept from outages order by 1"
    before = workspace.sql(query)
    workspace.ingest(tmp_path / "march.csv", tmp_path / "april.csv")
    after = workspace.sql(query)
    assert (list(before.pop("kept")), list(after.pop("kept"))) == ([False] * 4, [True] * 4)
    assert after.equals(before)


def test_they_reach_no_report(tmp_path):
    lines = random_log(tmp_path / "log.csv", ["North"], 3).read_text().splitlines()
    (tmp_path / "log.csv").write_text(
        "\n".join([lines[0] + ",Fitter", *(f"{row},Zofia" for row in lines[1:])])
    )
    workspace = Workspace(tmp_path)
    workspace.ingest(tmp_path / "log.csv")
    workspace.report()
    assert list(workspace.sql("select other['Fitter'] as name from outages")["name"]) == ["Zofia"] * 3
    with zipfile.ZipFile(tmp_path / "reports" / "report.xlsx") as book:
        assert not any(b"Zofia" in book.read(name) for name in book.namelist())
    assert "Zofia" not in (tmp_path / "reports" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("header", "cells", "shares"),
    [
        ("duty", ["0.25", "1", ""], [0.25, 1, None]),
        ("Duty cycle", ["25%", "100 %", "n/a"], [0.25, 1, None]),
        ("Utilisation", ["25", "1", "0"], [0.25, 0.01, None]),
        ("Utilization (%)", ["0.5", "1", "140"], [0.005, 0.01, None]),
        ("duty", ["4380", "876", "8784"], [0.5, 0.1, 1]),
        ("Running hours per year", ["4,380", "87.6", "9000"], [0.5, 0.01, None]),
        ("Annual operating hours", ["4380", "876", "-1"], [0.5, 0.1, None]),
        ("Hours per day", ["6", "24", "12"], [0.25, 1, 0.5]),
        ("Czas pracy [h/rok]", ["2190", "8760", ""], [0.25, 1, None]),
        ("Running hours", ["4380", "876", "12"], [None] * 3),
        ("Duty", ["Standby", "Duty", "Assist"], [None] * 3),
    ],
)
def test_duty(read, header, cells, shares):
    rows = "".join(f"P{n};Pump;2001-01-01;{cell}\n" for n, cell in enumerate(cells, 1))
    assert read(f"asset_id;device_class;in_service;{header}\n{rows}").all("duty") == pytest.approx(shares)
