import csv
import json

from pytest import approx

from awaria import evaluate_system
from support import ROOT, awaria

SUBSTATION = ROOT / "data" / "systems" / "substation.toml"


def test_json_is_the_python_result_and_no_workspace_is_made(tmp_path):
    done = awaria("system", SUBSTATION, "--format", "json", cwd=tmp_path)
    assert json.loads(done.stdout) == evaluate_system(SUBSTATION)
    assert "1968 to 1974" in done.stderr
    assert not list(tmp_path.iterdir())


def test_csv_has_a_row_for_the_system_and_for_each_variant(tmp_path):
    base, variant = csv.DictReader(
        awaria("system", SUBSTATION, "--format", "csv", cwd=tmp_path).stdout.splitlines()
    )
    lost = [float(row["lost_supply_cost_per_year"]) for row in (base, variant)]
    assert float(variant["saving_per_year"]) == approx(lost[0] - lost[1] - 1500)
    assert (base["name"], variant["verdict"]) == ("Two-level substation", "pays")


def test_a_table_from_a_file_saved_on_windows(tmp_path):
    text = 'top = "Łącznik"\r\n[elements]\r\n"Łącznik" = { rate_per_year = 2, repair_h = 3 }\r\n'
    (tmp_path / "pole.toml").write_bytes(text.encode("utf-8-sig"))
    lines = [line.split() for line in awaria("system", "pole.toml", cwd=tmp_path).stdout.splitlines()]
    assert ["downtime_h_per_year", "6"] in lines
    assert ["Łącznik", "typed", "2", "3", "0.000684932", "1", "1"] in lines


def test_the_table_shows_inner_blocks_path_sets_and_life(tmp_path):
    printed = awaria("system", SUBSTATION, cwd=tmp_path).stdout
    node = next(line.split() for line in printed.splitlines() if line.startswith("node_15_a "))
    assert float(node[-1]) == approx(0.020960, rel=1e-3)
    paths = printed.partition("Minimal path sets, shortest first (4 of 4)")[2].partition(
        "R(t) without repair"
    )
    assert "switchboard" in paths[0] and "/transfer" not in paths[0]
    assert "weakest_link" in paths[2]


def test_a_refusal_exits_with_1(tmp_path):
    done = awaria("system", "gone.toml", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("gone.toml: cannot be read")
