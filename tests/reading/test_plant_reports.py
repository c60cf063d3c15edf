"""Daily and shift reports, and the ticks and units of work-order exports. All rows are invented."""

import datetime as dt

import pytest

FIRST = dt.date(2024, 3, 13)


def report(header, *rows, first=FIRST):
    """The rows in turn, on twelve days."""
    lines = [f"{first + dt.timedelta(n)},{rows[n % len(rows)]}" for n in range(12)]
    return "\n".join([f"Date,{header}", *lines])


@pytest.mark.parametrize(
    ("header", "stop", "quiet"),
    [
        ("Downtime (min)", "90", "0"),
        ("Downtime (min)", "90", ""),
        ("Downtime (min)", "90", "-"),
        ("Downtime", "1:30", "0:00"),
        ("Breakdown hours,Reason", "1.5,Jam", "0.0,None"),
        ("Przestój [h],Przyczyna", '"1,5",Zator', '"0,0",'),
    ],
)
def test_days_with_no_stop_are_warned_of_and_can_be_left_out(read, header, stop, quiet):
    text, column = report(header, stop, quiet, quiet), header.split(",")[0]
    notes = read(text).notes
    assert notes.startswith(f'Warning: 67% of the rows have zero or nothing under "{column}"')
    assert f'--only "{column}=nonzero"' in notes
    kept = read(text, only={column: ["nonzero"]})
    assert (kept.hours, kept.skipped, "Warning" in kept.notes) == ([1.5] * 4, 8, False)
    assert "Warning" not in read(text, only={column: []}).notes


def test_the_next_export_is_filtered_too_though_its_lengths_are_others(bench):
    bench.load(report("Downtime (min)", "90", "0", "0"), only={"Downtime (min)": ["nonzero"]})
    bench.load(report("Downtime (min)", "0", "15", "0", "0", first=dt.date(2024, 5, 13)), "may.csv")
    assert bench.outages("duration_h") == [1.5] * 4 + [0.25] * 3


def test_nonzero_is_an_ordinary_value_for_planned(bench):
    assert "matches no row" in bench.refusal(report("Hours,Qux", "2,0", "2,4"), planned={"Qux": ["nonzero"]})


def test_leaving_out_zeros_does_not_silence_other_warnings(read):
    text = report("Hours,Reason", "2,Jam", "0,", "3,Inspection")
    assert '"Reason" is "Inspection"' in read(text, only={"Hours": ["nonzero"]}).notes


@pytest.mark.parametrize(
    "text",
    [
        report("Delay (min),Cause", "5,Door", "0,Door"),
        report("Days out", "2", "0"),
        "Start,Minutes\n" + "\n".join(f"2024-03-13 {n:02}:17,{n % 2 * 9}" for n in range(12)),
    ],
)
def test_a_short_stop_is_no_quiet_day(read, text):
    assert "Warning" not in read(text).notes


@pytest.mark.parametrize(
    ("header", "failure", "planned"),
    [
        ("Unplanned downtime (h),Planned downtime (h)", "2,", ",0.5"),
        ("Scheduled downtime (min),Unscheduled downtime (h)", "0,2", "30,0"),
        ("Breakdown hours,Maintenance hours", "2,0", "0,0.5"),
        ("Breakdown hours,Planned hours", "2,4", "0,0.5"),
        ("Unplanned downtime,Planned downtime", "2:00,0:00", "0:00,0:30"),
    ],
)
def test_planned_hours_in_a_column_of_their_own(read, header, failure, planned):
    found = read(report(header, failure, failure, planned))
    assert (found.hours, found.all("planned")) == ([2, 2, 0.5] * 4, [False, False, True] * 4)
    assert "Warning" not in found.notes


def test_planned_hours_may_be_only_an_estimate(read):
    found = read(report("Cause,Actual duration (h),Planned duration (h)", "Jam,2,3", "Jam,,3", "Jam,2,"))
    assert (found.hours[:3], any(found.all("planned"))) == ([2, None, 2], False)


def test_ones_and_zeros_under_planned_downtime_are_answers(read):
    found = read(report("Hours,Planned downtime", "2,1", "3,0"))
    assert (found.hours[:2], found.all("planned")[:2]) == ([2, 3], [True, False])


@pytest.mark.parametrize(("header", "planned"), [("Unplanned", [False, True]), ("Planned", [True, False])])
def test_a_blank_beside_ticks_says_no(read, header, planned):
    assert read(report(f"Site,{header}", "A,x", "A,")).all("planned") == planned * 6


def test_rows_with_no_tick_for_a_breakdown_are_warned_of(read):
    text = report("Site,Breakdown", "A,X", "A,")
    assert '--only "Breakdown=X"' in read(text).notes
    assert read(text, map={"planned": "Breakdown"}).all("planned") == [False, True] * 6


@pytest.mark.parametrize(
    ("header", "rows", "hours"),
    [
        ("Breakdown duration,Unit", ("2,H", "30,MIN"), [2, 0.5]),
        ("Downtime hours,Unit", ("2,h", "30,min"), [2, 0.5]),
        ("Ausfalldauer,Einheit", ('"2,5",STD', "1,STD"), [2.5, 1]),
        ("Duration (min),Unit", ("120,H", "30,H"), [2, 0.5]),
    ],
)
def test_a_unit_in_the_next_column(read, header, rows, hours):
    assert read(report(header, *rows)).hours == hours * 6


def test_downtime_that_is_split_among_columns_can_be_added_up(read):
    text = report("Machine,Mechanical (min),Electrical (min)", "A,30,0", "A,0,60", "A,30,60", "A,0,0")
    parts = "Mechanical (min)+Electrical (min)"
    assert "Warning: The downtime seems to be split" in read(text).notes
    assert f'--map duration="{parts}"' in read(text).notes
    assert f'--only "{parts}=nonzero"' in read(text, map={"duration": parts}).notes
    found = read(text, map={"duration": parts}, only={parts: ["nonzero"]})
    assert (found.hours, "Warning" in found.notes) == ([0.5, 1, 1.5] * 3, False)


def test_two_measures_of_one_stop_are_not_its_parts(read):
    rows = ["A,2,3"] * 10 + ["A,0,3", "A,2,0"]
    assert "split" not in read(report("Machine,Downtime (h),Labour (h)", *rows)).notes


@pytest.mark.parametrize("header", ["Stops", "Count", "Frequency", "Times", "No. of times"])
def test_a_count_of_stops_in_a_daily_report_is_warned_of(read, header):
    found = read(report(f"Machine,{header},Downtime (min)", "A,1,20", "A,3,45"))
    assert f'Warning: "{header}" seems to count outages' in found.notes
    assert not any(found.all("has_start_time"))


def test_the_frequency_of_the_grid_is_no_count(read):
    assert "Warning" not in read(report("Machine,Frequency,Downtime (min)", "A,50,20", "A,49,45")).notes


@pytest.mark.parametrize(("minutes", "is_warned"), [(lambda n: 60 * n, True), (lambda n: 7 * n * n, False)])
def test_readings_in_equal_steps_are_no_failures(read, minutes, is_warned):
    starts = [dt.datetime(2024, 3, 13) + dt.timedelta(minutes=minutes(n)) for n in range(30)]
    rows = [f"{start},{pump},{60.5 + n},{n / 7:.2f}" for n, start in enumerate(starts) for pump in "AB"]
    notes = read("\n".join(["Time,Machine,Temperature,Vibration", *rows])).notes
    assert ("rises in equal steps" in notes) == is_warned


@pytest.mark.parametrize("label", ["No fault found", "Duplicate", "False alarm"])
def test_calls_that_found_no_fault_can_be_left_out(read, label):
    text = report("Machine,Cause,Result", "A,Jam,Repaired", f"A,Jam,{label}")
    assert f'Warning: Rows whose "Result" is "{label}" count as outages.' in read(text).notes
    assert '--only "Result=Repaired"' in read(text).notes


def test_one_hint_names_all_causes_that_are_no_failures(read):
    causes = ["Breakdown", "Changeover", "Lunch", "No material"]
    notes = read(report("Machine,Minutes,Reason", *(f"A,20,{cause}" for cause in causes))).notes
    [hint] = [line for line in notes.splitlines() if "--planned" in line]
    assert '--planned "Reason=Changeover,Lunch,No material"' in hint


@pytest.mark.parametrize(("late", "hours"), [("3:00,4:00", 1.5), ("15:00,16:00", 13.5)])
def test_a_clock_of_twelve_hours_with_no_am_or_pm(read, late, hours):
    rows = [f"2024-03-{13 + n // 2},{late if n % 2 else '11:30,1:00'}" for n in range(20)]
    found = read("\n".join(["Date,From,To", *rows]))
    assert (found.hours, "12-hour clock" in found.notes) == ([hours, 1] * 10, hours == 1.5)


def test_one_time_in_the_afternoon_shows_a_clock_of_24_hours(read):
    times = ["11:00,7:00", "8:00,9:00", "8:00,10:00"] * 70
    times[101] = "13:00,15:00"
    rows = [f"{FIRST + dt.timedelta(n)},{clocks}" for n, clocks in enumerate(times)]
    found = read("\n".join(["Date,From,To", *rows]))
    assert found.hours == [20, 1, 2] * 70
    assert "Warning: Few times are later than 12:59" in found.notes


@pytest.mark.parametrize(
    ("header", "days", "hours", "taken"),
    [
        ("Days out", "13", [26, 74], "so many days later"),
        ("Days", "13", [2, 2], "within a day"),
        ("Days", ["1.0", "3.0"], [2, 2], "within a day"),
        ("Days", "11", [2, 2], None),
        ("Day of month", "13", [2, 2], None),
        ("Days since last service", "13", [2, 2], None),
    ],
)
def test_whole_days_beside_an_end_with_no_date_are_warned_of(read, header, days, hours, taken):
    text = report(f"From,To,{header}", *(f"8:00,10:00,{n}" for n in days))
    found = read(text)
    assert found.hours == hours * 6
    assert f"were taken to end {taken}" in found.notes if taken else "Warning" not in found.notes
    assert "Warning" not in read(text, map={"end": "To"}).notes


@pytest.mark.parametrize(("divider", "is_warned"), [("Planned maintenance", True), ("Unplanned", False)])
def test_planned_work_under_a_divider_is_warned_of(read, divider, is_warned):
    lines = report("Machine,Cause,Hours", "A,Belt,2", "B,Motor,3").splitlines()
    text = "\n".join([*lines[:8], f"{divider},,,", *lines[8:]])
    assert (f'Warning: The rows under "{divider}" count as failures' in read(text).notes) == is_warned
    assert "Warning" not in read(text, planned={"Cause": []}).notes


def orders(*ends):
    """Thirty stops of one to three hours on their own machines, and one more for each end."""
    starts = [dt.datetime(2024, 3, 13, 8, 17) + dt.timedelta(n) for n in range(30 + len(ends))]
    short = [start + dt.timedelta(hours=1 + n % 3) for n, start in enumerate(starts[:30])]
    rows = [f"{start},{end},M{n}" for n, (start, end) in enumerate(zip(starts, [*short, *ends], strict=True))]
    return "\n".join(["Start,End,Machine", *rows])


@pytest.mark.parametrize(
    ("ends", "warning"),
    [
        (["2024-04-22 08:17:00"], "One row of 240 h holds 80% of the unplanned downtime"),
        (["2024-04-18 08:17:00"] * 3, "3 rows with the same end or length, of 120 h on average, hold 86%"),
        (["2024-04-14 08:17:00"], None),
        (["2024-04-18 08:17:00", "2024-04-18 20:17:00", "2024-04-19 09:17:00"], None),
    ],
)
def test_a_few_long_rows_that_hold_most_of_the_downtime(bench, ends, warning):
    notes = "\n".join(bench.load(orders(*ends)).notes)
    assert f"Warning: {warning}" in notes if warning else "Warning" not in notes
