"""Columns that only look like a field are left alone. All rows are invented."""

import datetime as dt
import random

import pytest

from awaria.reading.recognition.choice import choose
from awaria.reading.recognition.evidence import Evidence
from awaria.reading.recognition.profile import Column

PICK = random.Random(1)
STARTS = [dt.datetime(2023, 1, 5) + dt.timedelta(days=8 * n, minutes=PICK.randrange(1440)) for n in range(40)]
NUMBERS = [str(PICK.randrange(1, 400)) for _ in STARTS]


def moments(hours=0):
    return [f"{start + dt.timedelta(hours=hours):%Y-%m-%d %H:%M}" for start in STARTS]


def fields_of(**columns):
    """The header of each field that is found."""
    given = [Column(name, f"c{n}", cells) for n, (name, cells) in enumerate(columns.items())]
    return {field: found[0].name for field, found in choose(Evidence("outages", given), {}).fields.items()}


def headers(text):
    return [name.strip() for name in text.replace("\n", "|").split("|") if name.strip()]


@pytest.mark.parametrize(
    "header",
    headers("""
        distance_m | H (m) | Length (m) | Break length (m) | D | Wind (m/s) | Flow m3/h | Tonnes per hour
        hours_since_maintenance | time_since_failure | Time to failure (h) | TBF (h) | Travel time (min)
        Engine hours | Machine hours | Service hours | Production time (min)
        Hour meter | Cycle time (s) | Days in service | Rainfall 24h | Time on site (min)
        Głębokość [m] | Czas do awarii [h] | Betriebsstunden | Laufzeit [h] | Tiempo entre fallas (h)
        Customer calls | Customer ID | Customer Number | Medical Baseline Customers | Nr klienta
        Kundennummer | Cost per hour | Unit cost | Peak MW | Motor power (kW) | Moc silnika [kW]
        Machine speed | Pump pressure | Temperatura silnika | Purchase order"""),
)
def test_other_numbers_are_no_field(header):
    assert fields_of(Start=moments(), **{header: NUMBERS}) == {"start": "Start"}


@pytest.mark.parametrize(
    "header",
    headers("""
        Duration (m) | Minutes | Hrs | Outage hours | Forced outage hours | Time (min)
        Lost minutes | DT (min)
        Stop minutes | Restoration hours | Time to resolve (h) | Czas [h] | Czas niedostępności [h]
        Horas perdidas | Störzeit [min] | Minutes perdues | Down Hrs | Minutes Off Supply
        Czas braku wody [h] | Czas awarii ściany [min] | Czas zatrzymania [min] | Equipment Outage Hours
        Customer Outage Duration (min) | Czas wyłączenia odbiorców [min]"""),
)
def test_plain_durations_are_found(header):
    assert fields_of(Start=moments(), **{header: NUMBERS})["duration"] == header


@pytest.mark.parametrize(
    "header", headers("Liczba odbiorców bez prądu | Max Customers Out | CUST_AFF | Properties Affected")
)
def test_the_customers_interrupted_are_told_from_all_customers(header):
    found = fields_of(Start=moments(), **{header: NUMBERS, "Total Customers": ["50000"] * 40})
    assert (found["customers"], found["customers_served"]) == (header, "Total Customers")


@pytest.mark.parametrize("header", headers("Prace planowe | Planned Stop | Remont planowy | Pre-arranged"))
def test_plain_flags_of_planned_work_are_found(header):
    assert fields_of(Start=moments(), **{header: ["Yes", "No"] * 20})["planned"] == header


@pytest.mark.parametrize(
    "header",
    headers("""
        Shift End Time | Contract end | Projected end | Likely restoration time | Final report date
        Pavement restored | Follow up | Called in | Koniec zmiany | Ważne do | Gültig bis"""),
)
def test_other_dates_are_no_end(header):
    assert "end" not in fields_of(Start=moments(), **{header: moments(30)})


@pytest.mark.parametrize("header", headers("Batch start | Job start | Work started | Początek zmiany"))
def test_the_failures_date_wins_over_another_start(header):
    assert fields_of(**{header: moments(-50), "Failure date": moments()})["start"] == "Failure date"


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Operator", ["Mac", "Dee"]),
        ("Site manager", ["Mac", "Dee"]),
        ("Equipment condition", ["Good", "Worn"]),
        ("Dommage matériel", ["0", "1"]),
        ("Repair scheduled", ["Yes", "No"]),
        ("Type", ["awaria"]),
        ("Location", [f"-102.76{n:02} 32.99{n:02}" for n in range(40)]),
        ("Meldung", [f"Linie {n} ist wegen Bauarbeiten gesperrt" for n in range(40)]),
    ],
)
def test_other_labels_are_no_field(header, labels):
    assert fields_of(Start=moments(), **{header: (labels * 40)[:40]}) == {"start": "Start"}


def test_a_cost_centre_is_no_cost_and_an_alarm_code_no_event():
    codes = [str(5000 + n % 15) for n in range(40)]
    found = fields_of(Start=moments(), **{"Cost center": codes, "Alarm code": codes})
    assert not found.keys() & {"cost", "event_id"}


def test_fewer_served_than_interrupted_are_not_the_served():
    found = fields_of(Start=moments(), Customers=["900"] * 40, **{"Connected customers": NUMBERS})
    assert "customers_served" not in found


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("Start,Qux (min)", "45", '--map duration="Qux (min)"'),
        ("Start,Qux customers", "45", '--map customers="Qux customers"'),
        ("Start,Labour cost,Parts cost", "4,5", '--map cost="Labour cost+Parts cost"'),
        ("Start,ACTLABCOST,ACTMATCOST", "4,5", '--map cost="ACTLABCOST+ACTMATCOST"'),
        ("Start,Liczba odbiorców SN,Liczba odbiorców nN", "4,5", "To add up the parts"),
        ("Qux start,Date", "2024-03-20 10:00", '--map start="Date"'),
        ("Start,Qux", "x", "Every row counts as a failure"),
    ],
)
def test_what_is_passed_over_is_offered(read, header, row, said):
    assert said in read(f"{header}\n2024-03-15 10:00,{row}\n").notes


def test_a_time_of_day_that_cannot_be_read_is_named(read):
    assert 'Warning: "Time" was not used' in read("Date,Time\n2024-03-15,around 9 or so\n").notes


@pytest.mark.parametrize(
    "cause",
    ["Lack of preventive maintenance", "Brak planowego przeglądu", "Falta de mantenimiento preventivo"],
)
def test_upkeep_left_undone_is_no_planned_work(read, cause):
    found = read(f"Start,Cause\n2024-03-15,{cause}\n2024-03-16,Planned\n")
    assert found.all("planned") == [False, True]


@pytest.mark.parametrize(
    "row",
    [
        "Razem;31.01.2024;5",
        "Razem A;31.01.2024;5",
        "Daily total;31.01.2024;5",
        "Sporządził: Jan;05.02.2024;",
        "Data wydruku:;05.02.2024;",
        "Report generated;05.02.2024;",
    ],
)
def test_a_total_or_a_footer_with_a_date_is_no_outage(read, row):
    found = read(f"Rejon;Data;Czas [h]\nA;13.01.2024;2\nTotal Leuna;14.01.2024;3\n{row}\n")
    assert (found.all("site"), found.skipped) == (["A", "Total Leuna"], 1)


def test_a_total_among_the_assets_is_none(read):
    assert read("Data;Maszyna;Czas [h]\n13.03.2024;K1;2\n13.03.2024;Razem;2\n").all("asset_id") == ["K1"]


def test_a_total_loss_is_an_outage(read):
    assert len(read("Type,Date\nTotal,2024-01-13\nPartial,2024-01-14\n")) == 2


def test_a_few_planned_rows_are_found_in_a_long_file(read):
    rows = ["2024-03-15 10:00,Fault"] * 5000
    rows[1] = rows[2502] = "2024-03-15 10:00,Planned"
    assert sum(read("\n".join(["Start,Type", *rows])).all("planned")) == 2


def test_other_customers_are_not_offered_as_a_part(read):
    assert "To add up" not in read("Start,Customers affected,Res customers\n2024-03-15,4,5000\n").notes


@pytest.mark.parametrize("name", ["Export Pump A", "Total"])
def test_names_that_sound_like_footers_are_kept(read, name):
    assert len(read(f"Station,Date\n{name},2024-03-15\nShell,2024-03-16\n{name},2024-03-17\n")) == 3


def test_a_fleet_is_a_class():
    found = fields_of(Start=moments(), Fleet=["793F"] * 40, Unit=[f"DT{n % 9}" for n in range(40)])
    assert (found["device_class"], found["asset_id"]) == ("Fleet", "Unit")


@pytest.mark.parametrize("header", ["MAIN_ST", "PIPELINE_COVERED", "Number_Of_Students_On_The_Bus"])
def test_a_header_that_only_mentions_equipment_names_no_asset(header):
    cells = NUMBERS if "Number" in header else [f"{number} Elm" for number in NUMBERS]
    assert "asset_id" not in fields_of(start=moments(), **{header: cells})


def test_an_end_in_the_future_is_a_deadline():
    assert "end" not in fields_of(created=moments(), end_date=moments(24 * 365 * 15))


@pytest.mark.parametrize(
    ("labels", "field"),
    [(["Pump", "Fan"], "device_class"), (["Track fault", "Storm"], "cause"), (["Aa", "Bb"], None)],
)
def test_a_bare_type_is_what_its_values_say(labels, field):
    found = fields_of(start=moments(), type=labels * 20)
    assert [name for name in found if found[name] == "type"] == [field] * bool(field)


def test_whole_degrees_are_no_point():
    assert fields_of(start=moments(), lat_deg=["29", "36.0"] * 20, long_deg=["91", "88"] * 20).keys() == {
        "start"
    }
    assert {"x", "y"} < fields_of(start=moments(), lat_deg=["29.71"] * 40, long_deg=["-91.25"] * 40).keys()


def test_kinds_of_fault_are_no_sites_and_ratings_no_causes():
    found = fields_of(
        start=moments(), system=["Hydraulic", "Electrical"] * 20, problem_type=["minor", "major"] * 20
    )
    assert found == {"start": "start", "cause": "system"}


@pytest.mark.parametrize(
    ("header", "labels", "field"),
    [
        ("Xyz", ["Pump", "Fan"], "device_class"),
        ("Xyz", ["Pump 1", "Pump 2", "Fan 1", "Fan 7"], "asset_id"),
        ("Xyz", ["Track fault", "Storm", "Wear", "Flood"], "cause"),
        ("Xyz", ["Grade 1", "Grade 2"], None),
        ("Line ID", ["L1", "L2"], "site"),
        ("Valve ID", ["V1", "V2"], "asset_id"),
        ("Title", ["Leak at the seal", "Motor tripped again"], "cause"),
        ("Remarks", ["Seen to", "Nothing more to do"], None),
        ("Problem", [f"Belt {n} would not run" for n in range(40)], "cause"),
    ],
)
def test_values_tell_what_the_header_does_not(header, labels, field):
    found = fields_of(start=moments(), **{header: labels * (40 // len(labels))})
    assert [name for name in found if found[name] == header and name != "description"] == [field] * bool(
        field
    )


@pytest.mark.parametrize(
    ("field", "worse", "better"),
    [
        ("site", {"State": ["MA"]}, {"City": ["Ash", "Elm"]}),
        ("site", {"Owner state": ["TX", "OH"]}, {"Location state": ["OH", "TX"]}),
        ("site", {"Stations": ["Ash, Elm, Oak", "Fir, Yew, Ash"]}, {"Line": ["Red", "Blue"]}),
        ("site", {"Building number": ["1", "2", "3"]}, {"Estate": [f"Park {n}" for n in range(26)]}),
        ("device_class", {"Brand": ["Acme", "Zenit"]}, {"Product category": ["Lamp", "Water pump"]}),
        ("device_class", {"Form type": ["Main"]}, {"Pipe type": ["CI", "PVC"]}),
        ("device_class", {"Q5 class": ["Missed", "Met"]}, {"Material": ["CI", "PVC"]}),
        ("device_class", {"Classification": ["Tank maintenance", "Repair"]}, {"Model": ["A", "B2"]}),
        ("asset_id", {"Machine room ID": ["21", "22"]}, {"Disk ID": NUMBERS}),
        ("cause", {"Symptom": ["Noise", "Smoke"]}, {"Reason / present status": ["Wear", "Ice"]}),
    ],
)
def test_the_column_that_sorts_rows_better_wins(field, worse, better):
    columns = {name: (cells * 40)[:40] for name, cells in (worse | better).items()}
    assert [fields_of(Start=moments(), **columns)[field]] == list(better)
