"""Overlapping exports, corrections, saved layouts and forgetting."""

import os
import pickle

import pytest

from awaria.errors import InputError
from awaria.reading.options import ReadOptions
from awaria.warehouse import database, loading

HEAD = "Site,Asset ID,Start,End\n"
ONE = "North,P1,2024-01-15 10:00,2024-01-15 12:00\n"
TWO = "North,P2,2024-01-30 10:00,2024-01-30 13:00\n"
THREE = "South,P3,2024-02-14 10:00,2024-02-14 14:00\n"
WITH_ID = "Event ID,Site,Start,Duration [h]\n"


def counts(result):
    return result.rows_loaded, result.rows_known


def test_the_same_content_under_any_name_writes_nothing(bench):
    bench.load(HEAD + ONE + TWO)
    before = bench.folder.warehouse.stat()
    again = bench.load(HEAD + ONE + TWO, "copy.txt")
    assert (counts(again), again.is_new) == ((0, 2), False)
    after = bench.folder.warehouse.stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_overlapping_exports_add_only_what_is_new_whatever_their_spelling(bench):
    bench.load(HEAD + ONE + TWO, "jan.csv")
    other = "Początek;Czas trwania [h];Rejon;Nr urządzenia\n"
    other += "30.01.2024 10:00;3;NORTH ;p2\n14.02.2024 10:00;4;South;P3\n"
    assert counts(bench.load(other, "feb.csv")) == (1, 1)
    assert bench.outages("source_file, duration_h") == [("jan.csv", 2), ("jan.csv", 3), ("feb.csv", 4)]
    loading.forget(bench.folder, bench.root / "jan.csv")
    assert bench.outages("source_file, duration_h") == [("feb.csv", 3), ("feb.csv", 4)]
    assert bench.rows("select rows_loaded, rows_known from ingest_log") == [(2, 0)]


def test_identical_rows_are_kept_and_the_nth_copy_matches_the_nth(bench):
    bench.load(HEAD + ONE * 2, "a.csv")
    assert counts(bench.load(HEAD + ONE * 3, "b.csv")) == (1, 2)
    assert bench.outages("flags") == ["duplicate"] * 3


def test_a_correction_replaces_and_forget_brings_back(bench):
    bench.load(HEAD + ONE + TWO, "a.csv")
    assert counts(bench.load(HEAD + ONE.replace("12:00", "15:00"), "fix.csv")) == (1, 0)
    bench.load(HEAD + ONE.replace("12:00", "16:00"), "fix2.csv")
    assert bench.outages("duration_h") == [6, 3]
    loading.forget(bench.folder, bench.root / "fix.csv")
    assert bench.outages("duration_h") == [6, 3]
    loading.forget(bench.folder, bench.root / "fix2.csv")
    assert bench.outages("duration_h") == [2, 3]


def test_an_event_id_carries_a_corrected_start(bench):
    bench.load(WITH_ID + "E1,North,2024-01-15 10:00,2\nE2,North,2024-01-20 10:00,2\n", "a.csv")
    bench.load(WITH_ID + "E1,North,2024-01-14 22:00,14\n", "b.csv")
    assert bench.outages("event_id, duration_h") == [("E1", 14), ("E2", 2)]


@pytest.mark.parametrize(
    "later",
    [
        "1,North,2025-01-15 10:00,5\n2,North,2025-01-20 10:00,5\n",
        "1,South,2024-01-15 10:00,5\n2,South,2024-01-20 10:00,5\n",
        "1,North,2024-01-22 10:00,5\n2,North,2024-01-25 10:00,5\n",
        "1,North,2024-01-15 12:00,5\n3,North,2024-01-20 10:00,5\n",
    ],
    ids=["next year", "other site", "next week", "next step, and another id"],
)
def test_ids_that_restart_name_other_outages(bench, later):
    bench.load(WITH_ID + "1,North,2024-01-15 10:00,2\n2,North,2024-01-20 10:00,2\n", "a.csv")
    assert counts(bench.load(WITH_ID + later, "b.csv")) == (2, 0)
    assert bench.outages("count(*) over ()")[0] == 4


def test_a_doubtful_repeat_is_kept_and_flagged(bench):
    bench.load(WITH_ID + "E1,North,2024-01-15 10:00,2\n", "a.csv")
    bench.load(WITH_ID + "X9,North,2024-01-15 10:00,2\n", "b.csv")
    assert bench.outages("flags") == ["", "possible_duplicate"]


@pytest.mark.parametrize("order", [1, -1], ids=["in order", "the old export last"])
def test_an_open_outage_closes(bench, order):
    files = [(HEAD + "North,P1,2024-01-15 10:00,ongoing\n", "jan.csv"), (HEAD + ONE + TWO, "feb.csv")]
    for content, name in files[::order]:
        bench.load(content, name)
    assert bench.outages("is_open, duration_h") == [(False, 2), (False, 3)]


def test_an_outage_still_open_is_censored_at_the_latest_export(bench):
    still = "North,P1,2024-01-30 00:00,still out\n"
    bench.load(HEAD + still + TWO, "a.csv")
    assert bench.outages("open_for_h") == [13, None]
    assert counts(bench.load(HEAD + still + THREE, "b.csv")) == (1, 1)
    assert bench.outages("open_for_h") == [15 * 24 + 14, None, None]


def test_a_folder_loads_oldest_first_and_a_bad_file_stops_no_other(bench):
    for age, (name, content) in enumerate([("april.csv", ONE.replace("12:00", "15:00")), ("march.csv", ONE)]):
        os.utime(bench.write(HEAD + content, f"in/{name}"), (0, 1_700_000_000 - 3600 * age))
    for name in ("~$lock.xlsx", ".hidden", "half.csv.part", "sub/bad.csv"):
        bench.write("?", f"in/{name}")
    results = bench.ingest(bench.root / "in", bench.root / "absent.csv")
    assert [(each.source_file, each.status) for each in results] == [
        ("march.csv", "loaded"),
        ("april.csv", "loaded"),
        ("bad.csv", "refused"),
        ("absent.csv", "refused"),
    ]
    assert bench.outages("duration_h") == [5]


def test_a_refusal_is_on_record_until_the_file_or_the_settings_change(bench):
    path = bench.write("Site,Start\nA,03/04/2024\n")
    first, second = bench.ingest(path) + bench.ingest(path)
    assert (first.is_new, second.is_new, second.message) == (True, False, first.message)
    assert bench.rows("select status, rows_read from ingest_log") == [("refused", 0)]
    bench.settings('[reading]\ndate_order = "mdy"')
    assert bench.ingest(path)[0].status == "loaded"
    assert bench.column("select status from ingest_log") == ["loaded"]


def test_a_later_file_settles_the_date_order_of_an_earlier_one(bench):
    paths = [
        bench.write(f"Site,Start\nA,{date}\n", f"{n}.csv")
        for n, date in enumerate(["03/04/2024", "03/25/2024"])
    ]
    assert [result.status for result in bench.ingest(*paths)] == ["loaded", "loaded"]
    assert bench.outages("day(started_at)") == [4, 25]
    assert not any(result.is_new for result in bench.ingest(*paths))


def test_a_unit_given_for_several_files_spares_those_that_name_their_own(bench):
    names = ("Duration", "Duration [h]")
    bench.ingest(
        *(bench.write(f"Start,{name}\n2024-01-1{n},6\n", f"{n}.csv") for n, name in enumerate(names)),
        duration_unit="min",
    )
    assert bench.outages("duration_h") == [0.1, 6]


ODD = "Foo,Bar,Baz,Qux\n"


def test_next_months_export_needs_no_options(bench):
    options = {
        "map": {"start": "Foo", "duration": "Bar", "site": "Baz"},
        "duration_unit": "min",
        "date_order": "mdy",
    }
    bench.load(ODD + "01/02/2024,90,North,Pit\n", "jan.csv", **options)
    bench.load(ODD + "02/03/2024,30,South,Pit\n", "feb.csv")
    assert bench.outages("month(started_at), duration_h, site") == [(1, 1.5, "North"), (2, 0.5, "South")]


def test_other_options_replace_the_rows_and_bad_ones_leave_them(bench):
    content = ODD + "2024-01-15,90,North,Pit\n"
    bench.load(content, map={"start": "Foo", "site": "Baz"})
    bench.load(content, map={"start": "Foo", "site": "Qux"})
    assert "stay as they were" in bench.refusal(content, map={"start": "Nope"})
    assert not bench.load(content).is_new
    assert (bench.outages("site"), bench.column("select status from ingest_log")) == (["Pit"], ["loaded"])


def test_an_edited_layout_is_obeyed_and_a_broken_one_named(bench):
    content = ODD + "2024-01-15,90,North,Pit\n"
    bench.load(content, map={"start": "Foo", "site": "Baz"})
    [layout] = bench.folder.layouts.glob("*.toml")
    layout.write_text(layout.read_text().replace('site = "Baz"', 'site = "Qux"'))
    bench.load(content)
    assert bench.outages("site") == ["Pit"]
    assert not bench.load(content).is_new
    layout.write_text("map = [")
    assert layout.name in bench.refusal(content)
    assert bench.outages("site") == ["Pit"]


def test_files_given_their_own_site_keep_it(bench):
    paths = [bench.write(f"Start,Cause\n2024-01-1{n},Wear\n", f"{n}.csv") for n in range(3)]
    bench.ingest(paths[0], set={"site": "North"})
    bench.ingest(paths[1], set={"site": "South"})
    first, second, third = bench.ingest(*paths)
    assert not first.is_new and not second.is_new
    assert "--set site" in third.message
    assert bench.outages("site") == ["North", "South"]


def test_a_changed_setting_reads_the_file_again(bench):
    content = HEAD + "North,P1,2024-01-15 10:00,\n" + TWO
    bench.load(content)
    bench.settings('[reading]\nblank_end = "open"')
    bench.load(content)
    assert bench.outages("is_open") == [True, False]


def test_forget_takes_the_last_version_of_a_file_that_was_overwritten(bench):
    bench.load(HEAD + ONE)
    bench.load(HEAD + ONE + TWO)
    _, earlier = loading.forget(bench.folder, bench.root / "log.csv")
    assert (earlier, bench.outages("duration_h")) == (1, [2])
    with pytest.raises(InputError, match=r"Did you mean log\.csv"):
        loading.forget(bench.folder, bench.root / "logg.csv")


def test_the_data_version_follows_the_data(bench):
    def version():
        with database.reading(bench.folder) as con:
            return loading.data_version(con)

    bench.load(HEAD + ONE)
    first = version()
    bench.refusal("", "empty.csv")
    assert version() == first
    bench.load(HEAD + TWO, "b.csv")
    assert version() != first


def test_parsing_elsewhere_gives_the_same_and_needs_no_disk_in_common(new_bench):
    def elsewhere(function, jobs):
        for job in jobs:
            assert isinstance(job.source.content, bytes)
            sent, job = pickle.loads(pickle.dumps((function, job)))
            yield pickle.loads(pickle.dumps(sent(job)))

    contents = [
        HEAD + ONE + TWO + "North,P9,never,\n",
        HEAD + TWO + THREE,
        "?",
        "Asset ID,Site,Quantity\nP1,North,1\n",
    ]
    seen = []
    for parse_many in (None, elsewhere):
        bench = new_bench()
        paths = [bench.write(content, f"{n}.csv") for n, content in enumerate(contents)]
        results = loading.ingest(bench.folder, paths, ReadOptions(), parse_many=parse_many)
        tables = [bench.rows(f"from {view} order by all") for view in ("outages", "assets", "rejected_rows")]
        seen.append(([(each.status, counts(each), each.notes) for each in results], tables))
    assert seen[0] == seen[1]
    assert [len(table) for table in seen[0][1]] == [3, 1, 1]


def test_ids_that_restart_overnight_correct_nothing(bench):
    bench.load("Ticket,Site,Start,End\n1,North,2023-12-31 08:00,2023-12-31 09:00\n")
    bench.load("Ticket,Site,Start,End\n1,North,2024-01-01 07:00,2024-01-01 09:00\n", "next.csv")
    assert bench.outages("duration_h") == [1, 2]


def test_a_moved_start_with_no_id_is_flagged(bench):
    bench.load("Site,Start,End\nNorth,2024-05-02 08:00,2024-05-02 09:00\n")
    bench.load("Site,Start,End\nNorth,2024-05-02 07:30,2024-05-02 09:00\n", "next.csv")
    assert bench.outages("flags") == ["possible_duplicate", ""]


def test_reading_one_file_anew_names_the_others_with_its_header(bench):
    bench.load("Site,Start\nNorth,2024-05-02 08:00\n", "may.csv")
    june = "Site,Start\nNorth,2024-06-02 08:00\n"
    bench.load(june, "june.csv")
    notes = bench.load(june, "june.csv", timezone="Europe/Warsaw").notes
    assert 'Other files with this header stay as they were read: "may.csv".' in notes


def test_a_copy_cut_short_is_replaced_by_the_whole(bench):
    whole = "Start,Site\n2024-05-02 08:00,G-2\n2024-05-03 08:00,Hills\n"
    bench.load(whole[:-3])
    assert bench.load(whole).rows_loaded == 2
    assert bench.outages("site") == ["G-2", "Hills"]
    grown = bench.load(whole + "2024-05-04 08:00,G2\n")
    assert grown.rows_known == 2
    assert '"G2" and "G-2" are counted apart' in " ".join(grown.notes)


@pytest.mark.parametrize("customers", [5, 6])
def test_the_open_step_of_an_event_is_the_one_that_closes(bench, customers):
    head, event = "Event ID,Site,Start,End,Customers\n", "E1,N,2024-01-13 10:00"
    bench.load(f"{head}{event},2024-01-13 11:00,100\n{event},ongoing,5\n")
    bench.load(f"{head}{event},2024-01-14 12:00,{customers}\n", "next.csv")
    assert bench.outages("duration_h, customers") == [(1, 100), (26, customers)]


@pytest.mark.parametrize("order", [1, -1], ids=["fuller last", "fuller first"])
@pytest.mark.parametrize(
    "poorer",
    [
        "Site,Class,Start,End\nN,Pump,2024-01-13 10:00:27,2024-01-13 11:00:45\n",
        "Asset,Start,End\nP1,2024-01-13 10:00:27,2024-01-13 11:00:45\n",
        "Site,Class,Asset,Start,End\nN,Pump,P1,13.01.2024 10:00,13.01.2024 11:00\n",
    ],
    ids=["no asset", "no site", "no seconds"],
)
def test_exports_in_more_and_less_detail_are_one_outage(bench, poorer, order):
    fuller = "Site,Class,Asset,Start,End\nN,Pump,P1,2024-01-13 10:00:27,2024-01-13 11:00:45\n"
    for content, name in [(poorer, "poorer.csv"), (fuller, "fuller.csv")][::order]:
        bench.load(content, name)
    assert bench.outages("source_file") == ["fuller.csv"]


def test_units_that_trip_together_each_match_once(bench):
    bench.load("Site,Start,End\n" + "North,2024-01-15 10:00,2024-01-15 12:00\n" * 2)
    bench.load(HEAD + "".join(ONE.replace("P1", name) for name in ("P1", "P2", "P3")), "next.csv")
    assert bench.outages("asset_id") == ["P1", "P2", "P3"]


@pytest.mark.parametrize(
    ("later", "kept"),
    [("5;taśma", [(2, ""), (5, "possible_duplicate")]), ("5;kabel", [(5, "")]), ("2;taśma", [(2, "")])],
)
def test_a_bare_date_alone_does_not_make_two_outages_one(bench, later, kept):
    head = "Data;Kopalnia;Czas trwania [h];Przyczyna\n13.01.2024;A;"
    bench.load(f"{head}2;kabel\n")
    bench.load(f"{head}{later}\n", "other.csv")
    assert bench.outages("duration_h, flags") == kept


def test_an_unknown_end_is_not_opened_by_the_setting(bench):
    bench.settings('[reading]\nblank_end = "open"')
    ends = ["", "NULL", "Unknown", "brak danych"]
    bench.load(HEAD + "".join(f"North,P1,2024-01-15 10:00,{end}\n" for end in ends) + TWO)
    assert bench.outages("is_open") == [True, True, False, False, False]


def test_files_read_under_another_time_zone_are_named(bench):
    bench.load(HEAD + ONE, "jan.csv")
    bench.settings('[reading]\ntimezone = "Europe/Warsaw"')
    assert 'another time zone: "jan.csv"' in " ".join(bench.load(HEAD + TWO).notes)


@pytest.mark.parametrize(
    "earlier", [",2024-01-15 10:00,ongoing", ",2024-01-15 10:00,", "P1,2024-01-15 10:00:31,ongoing"]
)
def test_an_outage_closes_in_an_export_of_other_detail(bench, earlier):
    bench.load(f"{HEAD}North,{earlier}\n")
    bench.load(HEAD + ONE, "next.csv")
    assert bench.outages("asset_id, duration_h") == [("P1", 2)]


def test_another_end_in_other_detail_is_flagged(bench):
    bench.load(HEAD + "North,,2024-01-15 10:00,2024-01-15 11:00\n")
    bench.load(HEAD + ONE, "next.csv")
    assert bench.outages("flags") == ["", "possible_duplicate"]


@pytest.mark.parametrize(("column", "hours"), [("Maszyna", 3), ("Uwagi", 4)])
def test_a_log_of_bare_dates_gains_a_column(bench, column, hours):
    bench.load("Data;Kopalnia;Czas [h]\n14.03.2024;A;2\n20.03.2024;A;3\n")
    bench.load(f"Data;Kopalnia;Czas [h];{column}\n14.03.2024;A;2;K-1\n20.03.2024;A;{hours};K-2\n", "next.csv")
    assert bench.outages("duration_h") == [2, hours]


@pytest.mark.parametrize("order", [1, -1])
def test_more_detail_goes_to_the_outage_that_it_agrees_with(bench, order):
    hours = "North,2024-01-15 10:00,2024-01-15 12:00"
    bench.load("Site,Start,End,Cause\n" + "".join([f"{hours},Wind\n", f"{hours},Tree\n"][::order]))
    bench.load(f"Site,Start,End,Cause,Asset ID\n{hours},Tree,T1\n{hours},Flood,T2\n", "next.csv")
    assert bench.rows("select cause, asset_id from outages order by 1") == [
        ("Flood", "T2"),
        ("Tree", "T1"),
        ("Wind", None),
    ]


def test_a_correction_goes_to_the_outage_of_its_cause(bench):
    head, start = "Site,Start,End,Cause\n", "North,2024-01-15 10:00"
    bench.load(f"{head}{start},2024-01-15 11:00,Tree\n{start},ongoing,Flood\n")
    bench.load(f"{head}{start},2024-01-15 11:30,Tree\n", "next.csv")
    assert bench.outages("cause, duration_h") == [("Flood", None), ("Tree", 1.5)]


def test_one_row_in_common_does_not_make_two_logs_one(bench):
    bench.load("Date,Site,Hours,Cause\n2024-01-13,A,1,Power cut\n2024-01-15,A,2,Cable\n")
    bench.load("Date,Mine,Hours,Reason\n2024-01-13,A,1,Power cut\n2024-01-15,A,9,Bearing\n", "other.csv")
    assert bench.outages("duration_h") == [1, 2, 9]
