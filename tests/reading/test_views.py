"""Names, registers, and records merged into failures."""

import pytest

HEAD = "Event ID,Site,Asset ID,Start,End,Planned\n"


def log(*rows):
    lines = [
        f"{event},{site},{asset},2024-01-15 {start},2024-01-15 {end},{planned}"
        for event, site, asset, start, end, planned in (row.split(",") for row in rows)
    ]
    return HEAD + "\n".join(lines)


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        (["1,N,P1,06:00,14:00,no", "2,N,P1,14:00,16:00,no"], [10]),
        (["1,N,P1,06:00,14:00,no", "2,N,P1,07:00,08:00,no", "3,N,P1,13:00,15:00,no"], [9]),
        (["1,N,P1,06:00,07:00,no", "2,N,P1,07:01,08:01,no"], [1, 1]),
        (["1,N,P1,06:00,08:00,no", "2,N,P2,06:00,08:00,no", "3,S,P1,06:00,08:00,no"], [2, 2, 2]),
        (["1,N,,06:00,07:00,no", "1,N,,06:00,09:00,no", "1,S,,06:00,07:00,no"], [1, 3]),
        (["1,N,,06:00,07:00,no", "2,N,,06:00,09:00,no"], [1, 3]),
        (["1,N,P1,06:00,08:00,no", "1,N,P2,07:00,10:00,no", "2,N,P2,09:00,11:00,no"], [5]),
        (["1,N,P1,06:00,08:00,no", "2,N,P1,07:00,20:00,yes"], [2]),
    ],
    ids=["shift change", "nested", "apart", "other assets", "steps", "no asset", "chain", "planned"],
)
def test_records_merge_into_failures(bench, rows, hours):
    bench.load(log(*rows), map={"event_id": "Event ID"})
    assert bench.column("select duration_h from failures order by 1") == pytest.approx(hours)


def sites(*names):
    return "Site,Start\n" + "".join(f'"{name}",2024-01-{day:02}\n' for day, name in enumerate(names, 1))


def test_spellings_are_one_name_shown_in_the_commonest(bench):
    bench.load(sites("Łęczna", "LECZNA", "Łęczna", " łęczna. ", "Eczna", "501", "501.0", "brak", ""))
    assert bench.outages("site") == [*["Łęczna"] * 4, "Eczna", "501", "501", "(no site)", "(no site)"]


def test_near_misses_are_suggested_and_merged_only_by_an_alias(bench):
    content = sites("Kamienna", "Kamienna", "Kamiena", "Sector 1", "Sector 2")
    suggestions = [note for note in bench.load(content).notes if "[aliases]" in note]
    assert len(suggestions) == 1
    assert '"Kamiena" = "Kamienna"' in suggestions[0]
    assert bench.outages("site")[2] == "Kamiena"
    bench.settings('[aliases]\nkamiena = "Kamienna"')
    bench.load(content)
    assert bench.outages("site")[:3] == ["Kamienna"] * 3


def test_an_alias_makes_two_exports_overlap(bench):
    bench.load(sites("Nth"), "a.csv")
    bench.load(sites("North"), "b.csv")
    bench.settings('[aliases]\nNth = "North"')
    bench.load(sites("North"), "b.csv")
    assert bench.outages("site") == ["North"]


def test_the_register_gives_site_and_class_and_flags_what_does_not_fit(bench):
    bench.load("Asset ID,Start\nC1,2024-01-15\nC2,2024-01-16\nC9,2024-01-17\n")
    register = "Nr ewidencyjny;Rejon;Rodzaj;Długość [m];Rok budowy\n"
    register += "c1;Północ;Kabel;1 500;1999\nC2;Wschód;Linia;250,5;2025\nRazem;;;1750,5;\n"
    assert bench.load(register, "register.csv").kind == "assets"
    assert bench.rows("select quantity, unit from assets order by 1") == [
        (pytest.approx(0.2505), "km"),
        (1.5, "km"),
    ]
    assert bench.outages("site, device_class, flags") == [
        ("Północ", "Kabel", ""),
        ("Wschód", "Linia", "before_installation"),
        ("(no site)", "(no class)", "unknown_asset"),
    ]


def test_a_later_register_replaces_what_it_covers(bench):
    head = "site,device_class,quantity,unit\n"
    bench.load(head + "North,Pump,4,unit\nNorth,Cable,2000,m\nSouth,Pump,x,unit\n", "a.csv")
    bench.load(head + "North,Pump,5,unit\n", "b.csv")
    assert bench.rows("select device_class, quantity from assets order by 1") == [("Cable", 2), ("Pump", 5)]
    assert bench.column("select reason_code from rejected_rows") == ["bad_quantity"]


def test_a_site_register(bench):
    assert bench.load("Rejon;Liczba odbiorców\nPółnoc;12 500\nWschód;8.200\n").kind == "sites"
    assert bench.rows("select site, customers_served from sites order by 1") == [
        ("Północ", 12500),
        ("Wschód", 8200),
    ]


def test_a_record_left_open_does_not_swallow_later_failures(bench):
    rows = ["01-13 10:00,ongoing", "01-13 14:00,2023-01-13 15:00", "05-13 10:00,2023-05-13 12:00"]
    bench.load("Asset ID,Start,End\n" + "".join(f"P1,2023-{row}\n" for row in rows))
    assert bench.rows("select records, duration_h from failures order by started_at") == [(2, None), (1, 2)]


@pytest.mark.parametrize(("retired", "sites"), [("2023-06-30", ["N", "S"]), ("", ["(no site)"] * 2)])
def test_an_asset_that_moved_is_at_each_site_in_turn(bench, retired, sites):
    bench.load("Asset ID,Start\nP1,2023-01-13 10:00\nP1,2023-09-13 10:00\n")
    register = f"Asset ID,Site,In service,Retired\nP1,N,2010-01-01,{retired}\nP1,S,2023-07-01,\n"
    bench.load(register, "register.csv")
    assert bench.outages("site") == sites
