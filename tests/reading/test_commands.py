"""ingest, inspect, init and forget, as a user runs them."""

import re
import tomllib

import pytest

from awaria.errors import InputError
from awaria.reading.files.dataframes import read_table
from awaria.settings.file import Settings, load_settings
from support import awaria

LOG = "Rejon;Data awarii;Czas trwania [h]\nPółnoc;15.01.2024 06:30;1,5\nPółnoc;kiedyś;2\n"


def test_ingest_says_how_it_read_and_forget_undoes_it(bench):
    path = bench.write(LOG.encode("cp1250"))
    done = awaria("ingest", path, bench.root / "absent.csv", "-w", bench.folder.root)
    assert done.returncode == 1
    assert "2 rows read: 1 loaded, 0 known, 1 rejected, 0 skipped" in done.stdout
    assert 'site = "Rejon"' in done.stdout
    assert "absent.csv: there is no such file" in done.stderr
    assert awaria("forget", "log.csv", "-w", bench.folder.root).returncode == 0
    assert bench.rows("from ingest_log") == bench.rows("from rejected_rows") == bench.outages("site") == []


@pytest.mark.parametrize("option", [["--map", "start"], ["--map", "begin=Data"], ["--timezone", "Mars"]])
def test_wrong_usage_exits_with_2(tmp_path, option):
    assert awaria("ingest", "log.csv", *option, cwd=tmp_path).returncode == 2


def test_inspect_explains_and_stores_nothing(tmp_path):
    (tmp_path / "log.csv").write_text(LOG, encoding="utf-8")
    done = awaria("inspect", "log.csv", cwd=tmp_path)
    assert re.search(r"Data awarii +start +header and values fit", done.stdout)
    assert "2024-01-15 08:00:00" in done.stdout
    assert "kiedyś" in done.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]


def test_init_writes_every_setting_and_templates_that_load(bench):
    assert awaria("init", "-w", bench.folder.root).returncode == 0
    assert load_settings(bench.folder.settings) == Settings()
    text = bench.folder.settings.read_text(encoding="utf-8")
    changed = tomllib.loads(re.sub(r"(?m)^# (?=\S.* = |  |\])", "", text))
    Settings.model_validate(changed)
    for section, values in Settings().model_dump(by_alias=True).items():
        assert changed[section].keys() >= values.keys()
    rows = {
        "outages": "2024-01-15 10:00,,2,North,,P1,,,,,1.5,,,,,",
        "assets": "P1,Pump,North,,,2001-01-01,",
        "sites": "North,1200,,,",
    }
    for kind, row in rows.items():
        header = (bench.folder.root / "templates" / f"{kind}.csv").read_text()
        assert bench.load(header + row, f"{kind}.csv").kind == kind
    assert bench.outages("device_class, duration_h, repair_h") == [("Pump", 2, 1.5)]
    bench.settings("# mine")
    awaria("init", "-w", bench.folder.root)
    assert bench.folder.settings.read_text() == "# mine"


def test_a_plain_table(tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text(
        "Próba\n\nunit;time;event;kind\n007;1 234,5;TRUE;F\n\n008;2;false;M\n009;;true;F\nRazem;1236,5;;\n",
        "cp1250",
    )
    table = read_table(path)
    assert list(table.index) == [4, 6, 7]
    assert table.fillna(-1).to_dict("list") == {
        "unit": ["007", "008", "009"],
        "time": [1234.5, 2, -1],
        "event": [1, 0, 1],
        "kind": ["F", "M", "F"],
    }


@pytest.mark.parametrize(
    ("text", "values"),
    [("time\n1,5\n2,25\n", [1.5, 2.25]), ("time\n3\n4\n", [3, 4]), ("time\n3\nx\n", ["3", "x"])],
)
def test_a_plain_column(tmp_path, text, values):
    (tmp_path / "t.csv").write_text(text)
    assert list(read_table(tmp_path / "t.csv")["time"]) == values


@pytest.mark.parametrize(
    ("text", "cause"), [("1\n2\n", "no table with a header"), ("a,b\n1,2\n3\n4,5\n", "row 3")]
)
def test_a_bad_plain_table_is_named(tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=f"t.csv: .*{cause}"):
        read_table(tmp_path / "t.csv")
