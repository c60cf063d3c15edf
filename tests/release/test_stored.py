"""A workspace stored by any release opens whole, and work goes on in it. store.py has its rows."""

import shutil
from pathlib import Path

import pytest

from awaria import Workspace
from support import awaria, one

STORED = Path(__file__).with_name("stored")
MIGRATIONS = Path(__file__).parents[2] / "sql" / "migrations"


def test_the_current_format_is_stored():
    assert (STORED / f"format_{len(list(MIGRATIONS.glob('*.sql')))}.zip").exists()


@pytest.mark.parametrize("stored", sorted(STORED.glob("*.zip")), ids=lambda path: path.stem)
def test_a_stored_workspace_opens_whole(stored, tmp_path):
    shutil.unpack_archive(stored, tmp_path)
    workspace = Workspace(tmp_path)
    rows = "select event_id, site, duration_h, source_file from outages order by event_id"
    assert workspace.sql(rows).to_numpy().tolist() == [
        ["T1", "North", 2, "march.csv"],
        ["T2", "Łęka", 3, "march.csv"],
        ["T4", "North", 7, "april.csv"],
        ["T5", "North", 1, "april.csv"],
    ]
    assert one(workspace, "from rejected_rows")["source_row"] == 4
    assert len(workspace.sql("from assets")) == 3
    assert one(workspace, "from sites where site = 'Łęka'")["customers_served"] == 500
    # Formats 2 and 3 allowed for size and class alone, and stored that as `expected`.
    by_size = "select coalesce(expected_by_class, expected) as n from site_ranking where site = 'North'"
    assert one(workspace, by_size)["n"] == pytest.approx(4 * 2 / 3)

    workspace.ingest(tmp_path / "march.csv")
    (tmp_path / "may.csv").write_text(
        "Ticket;Began;Ended;Where;Kit;Tag;Why\nT6;02/05/2024 08:00;;North;Pump;P1;Leak\n"
    )
    workspace.ingest(tmp_path / "may.csv")
    assert one(workspace, "select count(*) as n, month(max(started_at)) as last from outages") == {
        "n": 5,
        "last": 5,
    }
    assert awaria("forget", "april.csv", "-w", tmp_path).returncode == 0
    assert one(workspace, "from outages where event_id = 'T4'")["is_open"]
    assert "Raport niezawodności" in workspace.report()[0].read_text(encoding="utf-8")
