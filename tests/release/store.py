"""Store a small workspace of invented rows, as this version writes it, for later versions to open.

    python tests/release/store.py

Run it when a release adds a migration. A stored file is never replaced.
"""

import tempfile
import zipfile
from pathlib import Path

import duckdb

from awaria import Workspace

SETTINGS = '[aliases]\n"Nth" = "North"\n\n[analysis]\nbin = "week"\n\n[report]\nlang = "pl"\n'
HEADER = "Ticket;Began;Ended;Where;Kit;Tag;Why\n"
FILES = {
    "assets.csv": "asset_id,site,device_class,in_service\n"
    "P1,North,Pump,2019-05-01\nP2,North,Pump,2020-05-01\n"
    "P3,Łęka,Pump,2021-05-01\n",
    "sites.csv": "site,customers_served\nNorth,1000\nŁęka,500\n",
    "march.csv": HEADER + "T1;01/03/2024 08:00;01/03/2024 10:00;North;Pump;P1;Wear\n"
    "T2;02/03/2024 08:00;02/03/2024 11:00;Łęka;Pump;P3;Leak\n"
    "T3;illegible;;North;Pump;P2;Wear\n"
    "T4;09/03/2024 22:00;ongoing;Nth;Pump;P2;Wear\n",
    "april.csv": HEADER + "T4;09/03/2024 22:00;10/03/2024 05:00;Nth;Pump;P2;Wear\n"
    "T5;04/04/2024 08:00;04/04/2024 09:00;North;Pump;P1;Leak\n",
}
MAP = {
    "event_id": "Ticket",
    "start": "Began",
    "end": "Ended",
    "site": "Where",
    "device_class": "Kit",
    "asset_id": "Tag",
}


def store(folder):
    (folder / "awaria.toml").write_text(SETTINGS, encoding="utf-8")
    workspace = Workspace(folder)
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
        workspace.ingest(folder / name, **({"map": MAP, "date_order": "dmy"} if name == "march.csv" else {}))
    workspace.analyse()
    # Copied afresh, so that no block of the file keeps a path of the machine that made it.
    (folder / "warehouse.duckdb").rename(folder / "made")
    with duckdb.connect() as con:
        con.execute(f"attach '{folder / 'made'}' as made (type duckdb)")
        con.execute(f"attach '{folder / 'warehouse.duckdb'}' as warehouse (storage_version 'v1.5.0')")
        con.execute("copy from database made to warehouse")
        (version,) = con.execute("select version from warehouse.schema_version").fetchone()
    with zipfile.ZipFile(
        Path(__file__).with_name("stored") / f"format_{version}.zip", "x", zipfile.ZIP_DEFLATED
    ) as stored:
        for path in [*folder.glob("*.*"), *folder.glob("layouts/*")]:
            if path.is_file():
                stored.write(path, path.relative_to(folder))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        store(Path(name))
