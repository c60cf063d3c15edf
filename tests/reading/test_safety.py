"""Kills, full disks, newer warehouses and the stated limits."""

import gzip
import io
import subprocess
import sys
import zipfile

import duckdb
import openpyxl
import pytest
import xlsxwriter

from awaria.errors import InputError
from awaria.reading import limits
from awaria.warehouse import database
from support import awaria

FIRST = "Site,Start\nNorth,2024-01-15\n"
ROWS = 40_000
LARGE = "Event ID,Site,Start\n" + "".join(
    f"E{n * 7919},S{n % 9},2023-05-{1 + n % 28:02}\n" for n in range(ROWS)
)


def capped(**caps):
    resource = pytest.importorskip("resource")

    def apply():
        for name, most in caps.items():
            resource.setrlimit(getattr(resource, name), (most, most))

    return {"preexec_fn": apply}


DIE_AT = """
import os, sys
from importlib import import_module
module, name = sys.argv.pop(1).rsplit(".", 1)
setattr(import_module("awaria." + module), name, lambda *_: os._exit(9))
import_module("awaria.cli.app").main()
"""


@pytest.mark.parametrize(
    "place",
    ["reading.reader.rows_query", "warehouse.loading.matching.match_from", "warehouse.database._publish"],
)
def test_a_killed_load_leaves_nothing_and_the_next_finishes(bench, place):
    bench.load(FIRST, "first.csv")
    path = bench.write(LARGE)
    command = [sys.executable, "-c", DIE_AT, place, "ingest", path, "-w", bench.folder.root]
    assert subprocess.run(command, capture_output=True).returncode == 9
    assert bench.column("select count(*) from outages") == [1]
    assert bench.ingest(path)[0].rows_loaded == ROWS
    assert bench.column("select count(*) from outages") == [ROWS + 1]
    assert not database.drafts(bench.folder).exists()


@pytest.mark.parametrize("room", [-100_000, 100_000], ids=["for no copy", "for no rows"])
def test_a_full_disk_changes_nothing(bench, room):
    bench.load(FIRST, "first.csv")
    path, before = bench.write(LARGE * 4), bench.folder.warehouse.read_bytes()
    done = awaria("ingest", path, "-w", bench.folder.root, **capped(RLIMIT_FSIZE=len(before) + room))
    assert (done.returncode, "disk has room" in done.stderr) == (1, True), done.stderr
    assert bench.folder.warehouse.read_bytes() == before
    assert bench.ingest(path)[0].rows_loaded == 4 * ROWS


def test_two_writers_queue_and_an_open_reader_blocks_neither(bench):
    command = [sys.executable, "-m", "awaria", "ingest", "-w", bench.folder.root]
    paths = [bench.write(FIRST.replace("North", name), f"{name}.csv") for name in ("East", "West")]
    with duckdb.connect(bench.folder.warehouse, read_only=True):
        writers = [subprocess.Popen([*command, path], stdout=subprocess.DEVNULL) for path in paths]
        assert [writer.wait() for writer in writers] == [0, 0]
    assert sorted(bench.outages("site")) == ["East", "West"]


def test_a_warehouse_that_windows_will_not_let_go_of(bench, monkeypatch):
    replace = type(bench.root).replace

    def refuse(source, target):
        if target == bench.folder.warehouse:
            raise PermissionError
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(type(bench.root), "replace", refuse)
        bench.load(FIRST)
        with database.reading(bench.folder) as con:
            assert con.execute("select site from outages").fetchall() == [("North",)]
    assert not bench.load(FIRST).is_new
    with duckdb.connect(bench.folder.warehouse, read_only=True) as con:
        assert con.execute("select site from outages").fetchall() == [("North",)]


def test_a_newer_warehouse_is_refused_untouched(bench):
    with database.writing(bench.folder) as con:
        con.execute("update schema_version set version = 999")
    before = bench.folder.warehouse.read_bytes()
    with pytest.raises(InputError, match="newer awaria"):
        bench.load(FIRST)
    assert bench.folder.warehouse.read_bytes() == before


def edited_workbook(edit):
    book, out, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["Site", "Start"])
    book.active.append(["North", "2024-01-15"])
    book.active["C3"] = 1
    book.save(out)
    with zipfile.ZipFile(out) as old, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if "sheet1" in name else old.read(name))
    return edited.getvalue()


def open_document(more_rows=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>"
        for line in FIRST.split()
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}{more_rows}</table:table>')
    return out.getvalue()


REPEATED = (
    '<table:table-row table:number-rows-repeated="90000">'
    '<table:table-cell table:number-columns-repeated="1000" {}/></table:table-row>'
)


def test_empty_rows_repeated_to_the_edge_of_a_sheet_cost_nothing(read):
    assert read(open_document(REPEATED.format(""))).starts == ["2024-01-15 00:00"]


def one_long_text_many_times():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        book.add_worksheet().write_column(0, 0, ["x" * 32_000] * 40_000)
    return out.getvalue()


def claiming_to_be_huge():
    content = bytearray(edited_workbook(bytes))
    at = content.index(b"PK\x01\x02") + 24
    content[at : at + 4] = (limits.WORKBOOK_BYTES + 1).to_bytes(4, "little")
    return bytes(content)


def test_files_past_the_limits_are_refused_quickly_in_little_memory(bench):
    contents = {
        "wide.csv": ",".join(f"c{n}" for n in range(200_000)) + "\n1\n",
        "cell.csv": FIRST + "x" * 3 * limits.ROW_BYTES + ",2024-01-16\n",
        "name.csv": FIRST + "x" * (limits.NAME_LETTERS + 1) + ",2024-01-16\n",
        "packed.csv.gz": gzip.compress(FIRST.encode()) + gzip.compress(b"North,2024-01-15\n" * 2**20) * 20,
        "far.xlsx": edited_workbook(lambda xml: xml.replace(b'r="C3"', b'r="XFD1048576"')),
        "repeated.ods": open_document(REPEATED.format('office:value-type="float" office:value="1"')),
        "texts.xlsx": one_long_text_many_times(),
        "unpacked.xlsx": claiming_to_be_huge(),
    }
    for name, content in contents.items():
        bench.write(content, f"in/{name}")
    with (bench.root / "in" / "large.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1 if sys.platform != "win32" else 0)
    caps = capped(RLIMIT_DATA=2 * 2**30, RLIMIT_CPU=20)
    done = awaria("ingest", bench.root / "in", "-w", bench.folder.root, **caps)
    refusals = [line for line in done.stderr.splitlines() if "limit of" in line]
    assert (done.returncode, len(refusals)) == (1, len(contents) + 1), done.stderr


def test_odd_characters_in_paths(tmp_path):
    folder = tmp_path / "it's [a] x=1 żółć"
    folder.mkdir()
    (folder / "l'og [1].csv").write_text(FIRST)
    done = awaria("ingest", folder / "l'og [1].csv", "-w", folder)
    assert "1 loaded" in done.stdout, done.stderr
