import pandas as pd
import pytest
from pytest import approx

from awaria import AwariaError
from awaria.analysis.reference import own_reference, reference_rates
from awaria.files import Folder
from support import ROOT

HEADER = "key,description,unit,failures_per_100_year,outage_h\n"


def test_the_bundled_table_is_used_unless_the_workspace_has_its_own(tmp_path):
    assert own_reference(Folder(tmp_path)) is None
    for folder in (None, Folder(tmp_path)):
        pd.testing.assert_frame_equal(
            reference_rates(folder), pd.read_csv(ROOT / "data" / "reference_rates.csv")
        )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + "kabel,Kabel żółty,km,2.5,8\n", "utf-8"),
        (HEADER.replace(",", ";") + "kabel;Kabel żółty;km;2,5;8\r\n;;;;\r\n", "utf-8-sig"),
        ("Unit\tKey\toutage_h\tfailures_per_100_year\nKM\tkabel\t8\t2.5", "utf-16"),
    ],
)
def test_a_table_of_ones_own(solve, tmp_path, text, encoding):
    (tmp_path / "reference_rates.csv").write_bytes(text.encode(encoding))
    result = solve({"x": {"reference": "kabel", "quantity": 2}}, workspace=tmp_path)
    assert result["downtime_h_per_year"] == approx(0.025 * 2 * 8)
    assert result["notes"] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: key, unit, failures_per_100_year, outage_h not found"),
        (HEADER, "has no rates"),
        (HEADER + "a,,km,1,1\na,,km,1,1", 'line 3: the key "a" is used twice'),
        (HEADER + "a,,mile,1,1", 'line 2: the unit is "mile"'),
        (HEADER + "a,,km,-1,1", 'line 2: failures_per_100_year is "-1"'),
        (HEADER + "a,,km,1", 'line 2: outage_h is ""'),
        (HEADER + "a,,km,1,5,12", "line 2: there are more cells than columns"),
        (HEADER + ",,km,1,1", "line 2: the key is empty"),
    ],
)
def test_mistakes_in_a_table(tmp_path, text, message):
    (tmp_path / "reference_rates.csv").write_text(text, encoding="utf-8")
    with pytest.raises(AwariaError, match=rf"reference_rates\.csv.*{message}"):
        reference_rates(Folder(tmp_path))
