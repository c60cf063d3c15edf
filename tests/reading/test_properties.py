"""Seeded properties: counts add up, loading again changes nothing, and both paths read alike."""

import csv
import datetime as dt
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from awaria.errors import InputError
from awaria.reading.files import sources
from awaria.reading.values import datetime_sql
from awaria.warehouse import loading

HEADER = ["Site", "Asset ID", "Start", "End", "Customers"]
JUNK = [
    "",
    " ",
    "NA",
    "Razem",
    "0",
    "-1",
    "1e999",
    "x",
    '"',
    "a,b",
    "'; --",
    "{0}",
    "31.02.2024",
    "24:00",
    "trwa",
    "\n",
]


def as_csv(rows):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([HEADER, *rows])
    return out.getvalue()


def record(number, spelling="%Y-%m-%d %H:%M"):
    start = dt.datetime(2023, 1, 13) + dt.timedelta(minutes=4099 * number)
    end = start + dt.timedelta(minutes=7 + 13 * number % 900)
    return ["NSE"[number % 3], f"P{number % 7}", start.strftime(spelling), end.strftime(spelling), number]


good = st.integers(0, 40).map(record)
damaged = st.builds(
    lambda row, at, junk: [*row[:at], junk, *row[at + 1 :]], good, st.integers(0, 5), st.sampled_from(JUNK)
)
junk_row = st.lists(st.sampled_from(JUNK), max_size=6)


@given(st.lists(st.one_of(damaged, junk_row, st.just(HEADER)), max_size=8), st.randoms(use_true_random=False))
@settings(max_examples=20)
def test_every_row_is_accounted_for(read, odd_rows, pick):
    sound = [record(number) for number in range(100, 110)]
    rows = [*sound[1:], *odd_rows]
    pick.shuffle(rows)
    rows = [sound[0], *rows, record(99)]
    found = read(as_csv(rows))
    assert len(found) + len(found.rejected) + found.skipped == len(rows)
    by_row = dict(zip(found.all("source_row"), found.starts, strict=True))
    assert all(by_row[number] == row[2] for number, row in enumerate(rows, 2) if row in sound)


@given(st.lists(st.lists(st.integers(0, 8), min_size=1, max_size=8), min_size=2, max_size=3))
@settings(max_examples=4)
def test_exports_add_up_to_their_union_and_loading_again_changes_nothing(new_bench, exports):
    bench = new_bench()
    paths = [bench.write(as_csv(map(record, numbers)), f"{n}.csv") for n, numbers in enumerate(exports)]

    def union(lists):
        return [n for n in range(9) for _ in range(max(numbers.count(n) for numbers in lists))]

    results = bench.ingest(*paths)
    assert bench.outages("customers") == union(exports)
    assert sum(result.rows_loaded for result in results) == len(union(exports))
    before = bench.folder.warehouse.read_bytes()
    assert not any(result.rows_loaded for result in bench.ingest(*paths))
    assert bench.folder.warehouse.read_bytes() == before
    if rest := [numbers for numbers in exports if numbers != exports[0]]:
        loading.forget(bench.folder, paths[0])
        assert bench.outages("customers") == union(rest)


@pytest.mark.parametrize(
    "spelling",
    [
        "%d.%m.%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%d-%b-%y %H:%M",
        "%B %d, %Y %I:%M %p",
        "%d/%m/%Y\u00a0%H:%M",
    ],
)
def test_duckdb_reads_what_the_general_rules_read(read, monkeypatch, spelling):
    pick = random.Random(spelling)
    rows = [record(number, spelling) for number in range(300)]
    for cell in [*JUNK, "5 March 2023 1:00 p.m.", "2023-05-05", "45000.5", rows[9][2].replace("23", "69")]:
        pick.choice(rows)[pick.choice([2, 3])] = cell
    seen = []
    original = datetime_sql._entry
    monkeypatch.setattr(datetime_sql, "_entry", lambda *cell: seen.append(cell) or original(*cell))
    fast = read(as_csv(rows))
    assert len(seen) <= len(JUNK) + 4, "only the odd cells are read in Python"
    monkeypatch.setattr(datetime_sql, "_strptime_form", lambda *_: None)
    general = read(as_csv(rows))
    assert len(seen) > 500
    assert (fast, fast.rejected) == (general, general.rejected)


def test_where_the_blocks_of_a_large_file_end_changes_nothing(read, monkeypatch):
    rows = [record(number) for number in range(400)]
    for place in range(150, 400, 31):
        rows[place][0] = 'Łódź,\n"two" lines'
    rows[200:200] = [[], HEADER, ["N", "P1"]]
    content = as_csv(rows).replace("\n", "\r\n").encode()
    whole = read(content)
    for size in (2001, 3333):
        monkeypatch.setattr(sources, "BLOCK_BYTES", size)
        pieces = read(content)
        assert (pieces, pieces.rejected, pieces.skipped) == (whole, whole.rejected, 2)


@given(st.lists(st.tuples(st.integers(0, 400), st.binary(max_size=3)), min_size=1, max_size=6))
@settings(max_examples=20)
def test_damaged_bytes_are_read_or_refused(read, changes):
    content = bytearray(as_csv(map(record, range(10))).encode())
    for at, new in changes:
        content[at : at + 1] = new
    try:
        assert 4 <= len(read(bytes(content))) <= 10
    except InputError as error:
        assert str(error).endswith((".", "?"))
