"""Moments, durations and numbers, as people spell them."""

import datetime as dt

import pytest

from awaria.errors import InputError


def log(header, *rows):
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-15 13:05",
        "2024/03/15 13:05:00",
        "2024-03-15T13:05:00.000",
        "2024-03-15T13:05:00Z",
        "2024-03-15 13:05:00+01:00",
        "15.03.2024 13:05",
        "15.3.24 13:05",
        "15.03.2024 r. godz. 13:05",
        "15.03.2024 13.05",
        "15/03/2024 13:05",
        "3/15/2024 1:05 PM",
        "3/15/24 1:05 p.m.",
        "3/15/2024\u00a01:05\u202fPM",
        "15-Mar-24 13:05",
        "15MAR2024:13:05:00",
        "Friday, March 15, 2024 1:05 PM",
        "Mar 15, 2024 1:05 PM",
        "15 March 2024 13:05",
        "15 marca 2024 13:05",
        "15 III 2024 13:05",
        "15. März 2024 13:05",
        "15 de marzo de 2024 13:05",
        "15 mars 2024 13h05",
        "15 maart 2024 13:05",
        "15 марта 2024 г. 13:05",
        "2024年3月15日 13時05分",
        "2024. 3. 15. 오후 1:05:00",
        "2024-3-15 13:5:0",
        "15/03/2024, 1.05 pm",
        "15/03/2024 1305 hrs",
        "15/03/2024 às 13h05min",
        "2024-03-15 13:05:00 +0000 UTC",
        "2024-03-15 13:05 (CET)",
        "45366.5451388889",
        "45366,5451388889",
        "202403151305",
        "1710507900",
        "1710507900000",
    ],
)
def test_spellings_of_one_moment(read, cell):
    assert read(log("Site;Start", f"A;{cell}", f"B;{cell}")).starts == ["2024-03-15 13:05"] * 2


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1.5", 1.5),
        ("1,5", 1.5),
        ("1:30", 1.5),
        ("01:30:36", 1.51),
        ("49:15", 49.25),
        ("8 hours, 39 minutes", 8.65),
        ("0 days 00:20:00", 0.3333),
        ("1 day, 2:00:00", 26),
        ("2 godz. 15 min", 2.25),
        ("2h30", 2.5),
        ("2h:30m", 2.5),
        ("2小时30分钟", 2.5),
        ("90 min", 1.5),
        ("PT2H30M", 2.5),
        ("1 234,5", 1234.5),
        ("brak", None),
        ("-", None),
        ("Unknown", None),
        ("-2", None),
        ("1e400", None),
    ],
)
def test_spellings_of_durations(read, cell, hours):
    assert read(log("Start;Duration [h]", f"2024-03-15 13:05;{cell}", "2024-03-16 13:05;2")).hours == [
        hours,
        2,
    ]


def test_one_date_with_two_clocks_rolls_over_midnight(read):
    found = read(
        log("Data;Od;Do", "15.03.2024;23:30;01:00", "16.03.2024;22:00;24:00", "17.03.2024;24:00;0:30")
    )
    assert found.starts == ["2024-03-15 23:30", "2024-03-16 22:00", "2024-03-18 00:00"]
    assert found.hours == [1.5, 2, 0.5]


def test_a_stated_duration_tells_how_many_midnights_passed(read):
    assert read(log("Date,From,To,Hours", "2024-03-15,10:00,12:00,26", "2024-03-17,10:00,12:00,2")).hours == [
        26,
        2,
    ]


def test_times_as_fractions_of_a_day(read):
    found = read(log("Date,Start time,End time", "2024-03-15,0.25,0.5", "2024-03-16,0.75,0.875"))
    assert (found.starts, found.hours) == (["2024-03-15 06:00", "2024-03-16 18:00"], [6, 3])


def test_order_is_decided_once_for_the_column(read):
    assert read(log("Start", "03/04/2024", "03/25/2024")).starts == ["2024-03-04 00:00", "2024-03-25 00:00"]
    assert read(log("Start", "03/04/2024", "25/04/2024")).starts == ["2024-04-03 00:00", "2024-04-25 00:00"]
    assert read(log("Start", "03.04.2024")).starts == ["2024-04-03 00:00"]


def test_the_one_telling_date_may_be_anywhere_in_a_long_file(read):
    rows = ["A,03/04/2024"] * 5000
    rows[2501] = "A,03/25/2024"
    assert read(log("Site,Start", *rows)).starts[0] == "2024-03-04 00:00"


def test_dates_that_fit_both_orders_are_refused(read):
    text = log("Site,Start", "A,03/04/2024", "A,05/06/2024")
    with pytest.raises(InputError, match=r"03/04/2024.*row 2.*--date-order"):
        read(text)
    assert read(text, date_order="mdy").starts[0] == "2024-03-04 00:00"


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(InputError, match="--date-order"):
        read(log("Site,Start", "A,25/04/2024", "A,04/26/2024", "A,05/06/2024"))


def test_a_wrong_order_given_is_refused(read):
    with pytest.raises(InputError, match="--date-order dmy"):
        read(log("Site,Start", "A,25/04/2024", "A,05/06/2024", "A,06/06/2024"), date_order="mdy")


@pytest.mark.parametrize("typed", ["{}/03/2024", "03/{}/2024"])
def test_days_and_months_swapped_by_a_spreadsheet_are_swapped_back(read, typed):
    swapped = [f"A,2024-{day:02}-03 00:00:00" for day in range(4, 10)]
    content = log("Site,Start", *swapped, *(f"A,{typed.format(day)}" for day in range(14, 20)))
    found = read(content)
    assert found.starts == [f"2024-03-{day:02} 00:00" for day in [*range(4, 10), *range(14, 20)]]
    assert found.notes.startswith('Warning: In "Start", dates after the 12th are text')
    as_they_are = read(content, date_order="dmy" if typed.startswith("{") else "mdy")
    assert as_they_are.starts[0] == "2024-04-03 00:00"


def test_one_ambiguous_date_among_many_plain_ones_is_flagged(read):
    found = read(log("Start,End", *["2024-03-13,2024-03-14"] * 80, "2024-03-01,6/5/24"))
    assert found.hours == [24] * 80 + [None]
    assert found[-1]["flags"] == "bad_end"


@pytest.mark.parametrize("cell", ["T uesday 14.05.2024", "Tuesday 1 4.05.2024", "14.0 5.2024", "14.05.202 4"])
def test_a_space_that_a_pdf_left_in_a_date(read, cell):
    assert read(log("Site,Date", "A,13.05.2024", f"A,{cell}")).starts[1] == "2024-05-14 00:00"


def test_a_bare_duration_takes_its_unit_from_the_timestamps_or_is_asked_for(read):
    found = read(log("Start,End,Duration", "2024-03-15 10:00,2024-03-15 12:00,120", "2024-03-16 10:00,,30"))
    assert found.hours == [2, 0.5]
    with pytest.raises(InputError, match="--duration-unit"):
        read(log("Start,Duration", "2024-03-15 10:00,120"))
    assert read(log("Start,Duration", "2024-03-15 10:00,120"), duration_unit="min").hours == [2]


def test_customer_minutes_give_the_duration(read):
    assert read(log("Start,Customers,Customer minutes", '2024-03-15 10:00,"1,200","36,000"')).hours == [0.5]


def test_odd_ends_keep_the_outage_and_flag_it(read):
    ends = ["2024-03-15 12:00,3", "2024-03-14 12:00,", "soon,", "2204-03-15 12:00,", "Unknown,", ",", "trwa,"]
    found = read(log("Start,End,Duration [h]", *(f"2024-03-15 10:00,{end}" for end in ends)))
    assert found.hours == [2, None, None, None, None, None, None]
    assert found.all("flags") == [
        "duration_mismatch",
        "end_before_start",
        "bad_end",
        "implausible_end",
        "",
        "",
        "",
    ]
    assert found.all("is_open") == [False] * 6 + [True]


def test_unreadable_and_future_starts_are_rejected_with_their_text(read):
    later = dt.date.today() + dt.timedelta(days=40)
    found = read(log("Site,Start", *["A,2024-03-15"] * 3, "B,2024-02-30", f"C,{later}"))
    assert [(row["source_row"], row["reason_code"], row["raw"]) for row in found.rejected] == [
        (5, "bad_start", "B,2024-02-30"),
        (6, "future_start", f"C,{later}"),
    ]


def test_a_file_with_most_rows_rejected_is_refused(read):
    with pytest.raises(InputError, match="2 of its 3 rows"):
        read(log("Site,Start", "A,2024-03-15", "B,2024-02-30", "C,2024-02-31"))


def test_durations_are_elapsed_time_in_a_time_zone(read):
    text = log("Start,End", "2024-03-31 01:00,2024-03-31 04:00", "2024-10-27 01:00,2024-10-27 04:00")
    assert read(text).hours == [3, 3]
    assert read(text, timezone="Europe/Warsaw").hours == [2, 4]


def test_offsets_count_and_are_moved_into_the_zone(read):
    text = log(
        "Start,End", "2024-03-31T01:00+01:00,2024-03-31T04:00+02:00", "2024-07-01T10:00Z,2024-07-01T11:00Z"
    )
    assert read(text).hours == [2, 1]
    assert read(text, timezone="Europe/Warsaw").starts == ["2024-03-31 01:00", "2024-07-01 12:00"]


@pytest.mark.parametrize(
    ("planned", "unplanned"),
    [
        ("planowa", "nieplanowa"),
        ("Programada", "Não Programada"),
        ("Planned", "Unplanned"),
        ("geplant", "nicht geplant"),
        ("TAK", "NIE"),
        ("1", "0"),
    ],
)
def test_planned_minds_negations(read, planned, unplanned):
    found = read(log("Start,Planned", f"2024-03-15,{planned}", f"2024-03-16,{unplanned}", "2024-03-17,"))
    assert found.all("planned") == [True, False, False]


def test_ids_keep_leading_zeros_and_lose_placeholders(read):
    cells = ["007", "501.0", " 501 ", "0", "NA", "-", "PUMP-A"]
    found = read(log("Start,Asset ID", *(f"2024-03-15,{cell}" for cell in cells)))
    assert found.all("asset_id") == ["007", "501", "501", None, None, None, "PUMP-A"]


def test_thousands_separators(read):
    found = read(log("Start;Customers;Cost", "2024-03-15;1.200;1.234,50 zł", "2024-03-16;1 200;12 000"))
    assert (found.all("customers"), found.all("cost")) == ([1200, 1200], [1234.5, 12000])


@pytest.mark.parametrize("name", ["Lp.", "No.", "OBS", "Nr", "ID", "Nr xyz"])
def test_a_row_counter_is_no_event_id(read, name):
    assert read(log(f"{name},Start", "1,2024-03-15", "2,2024-03-16")).all("event_id") == [None, None]


def test_only_set_and_an_empty_map(read):
    text = log(
        "Start,Status,Cause", "2024-03-15,Stop,Wear", "2024-03-16,Warning,Wear", "2024-03-17,STOP,Wear"
    )
    found = read(text, only={"Status": ["stop"]}, set={"site": "O'Hare"}, map={"cause": ""})
    assert (found.all("source_row"), found.skipped) == ([2, 4], 1)
    assert (found.all("site"), found.all("cause")) == (["O'Hare"] * 2, [None] * 2)


def test_a_misspelt_column_is_named_with_the_nearest(read):
    with pytest.raises(InputError, match='Did you mean "District"'):
        read(log("Start,District", "2024-03-15,A"), map={"site": "Distrct"})


def test_a_duration_in_parts_is_added_up(read):
    assert read(log("Date,Days,Hours,Minutes", "2024-01-15,0,2,30", "2024-01-16,1,3,15")).hours == [
        2.5,
        27.25,
    ]
    assert read(log("Data;Czas trwania;", ";godz.;min.", "15.01.2024;2;30", "16.01.2024;;15")).hours == [
        2.5,
        0.25,
    ]
    assert read(log("Date,Duration (h),Duration (min)", "2024-01-15,2,120")).hours == [2]


def test_a_status_says_that_a_blank_end_is_open(read):
    rows = [
        "2024-01-15 10:00,2024-01-15 12:00,Ongoing",
        "2024-01-16 10:00,,Ongoing",
        "2024-01-17 10:00,,Closed",
    ]
    assert read(log("Start,End,Status", *rows)).all("is_open") == [False, True, False]


def test_rows_for_down_and_up_are_not_two_outages(read):
    text = log("Timestamp,Asset,State", "2024-01-15 10:00,P1,DOWN", "2024-01-15 12:00,P1,UP")
    with pytest.raises(InputError, match='--only "State=DOWN"'):
        read(text)
    assert read(text, only={"State": ["DOWN"]}).all("site") == [None]


def test_a_possible_end_that_was_not_used_is_named(read):
    assert '--map end="Qux"' in read(log("Start,Qux", "2024-01-15 10:00,2024-01-15 12:00")).notes


def test_what_may_be_a_register_is_not_taken_for_a_log(read):
    with pytest.raises(InputError, match="--kind"):
        read(log("Asset,Date", *(f"P{n},{1990 + n}-01-15" for n in range(25))))


def test_causes_that_name_upkeep_are_planned(read):
    found = read("Data;Przyczyna\n13.03.2024;przegląd\n14.03.2024;Konserwacja\n15.03.2024;zła konserwacja\n")
    assert found.all("planned") == [True, True, False]


def test_july_in_roman_numerals(read):
    assert read("Data;Rejon\n1 VII 2025;A\n2 VIII 2025;A\n").starts == [
        "2025-07-01 00:00",
        "2025-08-02 00:00",
    ]


def test_ditto_marks_repeat_the_name_above(read):
    names = ["Janina", "j.w.", "-||-", "Piast", "jw."]
    found = read("Data;Kopalnia\n" + "".join(f"13.03.2024;{name}\n" for name in names))
    assert found.all("site") == ["Janina"] * 3 + ["Piast"] * 2


def test_a_unit_column_headed_by_initials(read):
    found = read("Oddział;Urządzenie;Ilość;J.m.\nG-1;Kabel;2,5;km\nG-1;Pompa;3;szt.\n")
    assert found.all("unit") == ["km", "unit"]


def test_a_site_register_by_year_gives_the_latest(read):
    found = read(
        "District,Year,Customers Served\nNorth,2025,120\nNorth,2024,100\nSouth,2024,40\n", kind="sites"
    )
    assert (found.all("customers_served"), found.skipped) == ([120, 40], 1)


@pytest.mark.parametrize("end", [",00:00", "00.00.0000,00:00:00", "00.00.0000,23:59", "31.12.9999,23:59"])
def test_an_end_that_was_never_filled_in_gives_no_duration(read, end):
    rows = ["13.01.2024,10:00,13.01.2024,12:00", "14.01.2024,10:00,,13:00", f"15.01.2024,10:00,{end}"]
    found = read(log("Start date,Start time,End date,End time", *rows))
    assert found.hours == [2, 3, None]
    assert found.all("flags")[2] == "bad_end"


def test_a_zero_among_timestamps_is_no_midnight(read):
    ends = ["2024-01-13 12:00", "0", "00:00:00"]
    assert read(log("Start,End", *(f"2024-01-13 10:00,{end}" for end in ends))).hours == [2, None, None]


@pytest.mark.parametrize(
    ("header", "rows", "start", "hours"),
    [
        ("Start,Duration (dd:hh:mm)", ["2024-01-13 10:00,01:12:30"], "10:00", [36.5]),
        ("Start,Czas trwania [dd:gg:mm]", ["2024-01-13 10:00,00:02:30"], "10:00", [2.5]),
        ("Start,Restoration Time", ["2024-01-13 10:00,9 Hours"], "10:00", [9]),
        ("Date,Time", ["1/13/2024,1:00-2:30 PM", "1/14/2024,11:00-12:15 PM"], "13:00", [1.5, 1.25]),
        ("Date,Time", ["1/13/2024,11:30-1:00 AM", "1/14/2024,9:00 AM-3:00 PM"], "23:30", [1.5, 6]),
        ("Date,Time", ["13.01.2024,9.00 A.M. – 5.00 P.M.", "14.01.2024,1.00 - 2.30 P.M."], "09:00", [8, 1.5]),
        ("Date,Time,amPm,Hours", ["2024-01-13,4:15,PM,1", "2024-01-14,19:13,,2"], "16:15", [1, 2]),
        ("Out of service,In service", ["2024-01-13 10:00,2024-01-13 12:00"], "10:00", [2]),
        (
            "Data;Od;Do",
            ["13.01.2024;6:00;7:00", *["14.01.2024;6:00;00:00:00"] * 3],
            "06:00",
            [1, *[None] * 3],
        ),
        ("Data;Od;Do", [*["13.01.2024;22:00;00:00"] * 3, "14.01.2024;6:00;7:00"], "22:00", [2, 2, 2, 1]),
        (
            "Date,Down,Up,Down Hrs",
            ["2024-01-13,08:00,09:30,1.5", "2024-01-14,10:00,12:15,2.25"],
            "08:00",
            [1.5, 2.25],
        ),
        ("Date,Time off,Time on", ["2024-01-13,17:00,09:00"], "17:00", [16]),
        (
            "Date,Downtime reason,Hrs,Min",
            ["2024-01-13,Wear,1,30", "2024-01-14,Wear,2,15"],
            "00:00",
            [1.5, 2.25],
        ),
        (
            "Start,Customers,Customer interruption duration (min)",
            ["2024-01-13 10:00,300,36000"],
            "10:00",
            [2],
        ),
        ("Start,Customers,Customer interruption duration (min)", ["2024-01-13 10:00,300,120"], "10:00", [2]),
        ("Date,Hrs Off", ["2024-01-13,1.50", "2024-01-14,2.25"], "00:00", [1.5, 2.25]),
        (
            "Data pocz.;Godz. pocz.;Data końc.;Godz. końc.",
            ["13.01.2024;08:00;13.01.2024;09:30"],
            "08:00",
            [1.5],
        ),
        ("Data;Od;Do", ["13.01.2024;8:15;9:45", "14.01.2024;10:15;11.45"], "08:15", [1.5, 1.5]),
        ("Data;Godz.;Min.;Czas trwania [h]", ["13.01.2024;8;5;2", "14.01.2024;10;30;1"], "08:05", [2, 1]),
        (
            "time_on,time_off",
            ["2024-01-13 10:00,2024-01-13 10:30", *["2024-01-13 11:00,2024-01-13 11:00"] * 2],
            "10:00",
            [0.5, 0, 0],
        ),
    ],
)
def test_rarer_spellings_of_start_and_length(read, header, rows, start, hours):
    found = read(log(header, *rows))
    assert (found.starts[0], found.hours) == (f"2024-01-13 {start}", hours)


@pytest.mark.parametrize(
    ("header", "start", "hours"),
    [
        ("Start (UTC),End (UTC)", "01:00", 4),
        ("Start (UTC),End", "01:00", 4),
        ("Start (GMT/BST),End", "00:00", 3),
    ],
)
def test_a_zone_in_the_header_counts(read, header, start, hours):
    found = read(log(header, "2024-03-31 00:00,2024-03-31 04:00"), timezone="Europe/Warsaw")
    assert (found.starts, found.hours) == ([f"2024-03-31 {start}"], [hours])


@pytest.mark.parametrize(
    "header",
    [
        "Liczba odbiorców [tys.];Koszt [tys. zł]",
        "Customers (thousands);Cost (kEUR)",
        "Customers ('000);Cost $000",
    ],
)
def test_thousands_in_the_header_count(read, header):
    found = read(log(f"Start;{header}", "2024-01-13;1,5;12"))
    assert (found.all("customers"), found.all("cost")) == ([1500], [12000])


def test_customers_served_in_thousands(read):
    assert read(log("Rejon;Liczba odbiorców [tys.]", "A;120,5", "B;80")).all("customers_served") == [
        120_500,
        80_000,
    ]


def test_tables_side_by_side_are_refused(read):
    with pytest.raises(InputError, match="side by side"):
        read(log("Site,Start,Hours,,Site,Start,Hours", "A,2024-01-13,2,,B,2024-01-15,4"))


def test_an_asset_listed_twice_is_one(read):
    found = read(log("Asset ID,Site,Class", "P1,N,Pump", "P1,N,Pump", "P1,S,Pump", "P2,N,Pump"))
    assert (found.all("source_row"), found.skipped) == ([2, 4, 5], 1)


def test_two_machines_of_one_model_are_two(read):
    assert len(read(log("Kopalnia;Urządzenie;Rok produkcji", "A;OS-200;2015", "A;OS-200;2015"))) == 2


def test_a_bare_duration_takes_the_unit_that_most_cells_spell_out(read):
    cells = ["15 min", "30MINS", "1 hour", "45", "90 minutes"]
    rows = "".join(f"2024-03-1{day} 08:00,{cell}\n" for day, cell in enumerate(cells))
    assert read("Start,Delay\n" + rows).hours == [0.25, 0.5, 1, 0.75, 1.5]
