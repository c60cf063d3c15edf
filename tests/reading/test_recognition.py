"""Layouts in the manner of many publishers, filled with invented outages, are read with no options."""

import csv
import datetime as dt
import io
import random
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("headers.txt").read_text(encoding="utf-8").splitlines()
LAYOUTS = [line for line in LINES if line and not line.startswith("#")]
FIELDS = {
    "site": "site",
    "class": "device_class",
    "asset": "asset_id",
    "event": "event_id",
    "cause": "cause",
    "cust": "customers",
    "cost": "cost",
    "rep": "repair_h",
}


def invented_outages(count=40):
    pick = random.Random(1)
    for number in range(count):
        start = dt.datetime(2023, 1, 5) + dt.timedelta(days=8 * number, minutes=pick.randrange(1440))
        minutes = 15 * pick.randrange(1, 40)
        yield {
            "S": start,
            "E": start + dt.timedelta(minutes=minutes),
            "X": start + dt.timedelta(days=pick.randrange(2, 9), minutes=pick.randrange(1440)),
            "h": minutes / 60,
            "min": minutes,
            "s": minutes * 60,
            "clock": f"{minutes // 60}:{minutes % 60:02}",
            "span": f"{minutes} min",
            "site": pick.choice(["North", "South", "Harbour"]),
            "class": pick.choice(["Pump", "Cable", "Fan"]),
            "asset": f"A-{pick.randrange(100, 115)}",
            "event": str(500100 + 7 * number),
            "cause": pick.choice(["Wear", "Storm", "Overload"]),
            "cust": pick.randrange(900),
            "cost": pick.randrange(9000),
            "kw": pick.randrange(90),
            "rep": pick.randrange(1, 9),
            "n": number + 1,
            "num": pick.randrange(1000, 9000),
            "id": pick.randrange(1000, 9000),
            "text": f"Seen by crew {pick.randrange(99)}, who reset it",
            "planned": number % 5 == 0,
        }


def cell(what, outage, number):
    kind, _, choices = what.partition(":")
    if what[0] in "SEX":
        moment = outage[what[0]]
        if what[1:] == "ms":
            return int(moment.replace(tzinfo=dt.UTC).timestamp() * 1000)
        return moment.strftime(what[1:] or "%Y-%m-%d %H:%M:%S")
    if kind == "plan":
        return choices.split("/")[not outage["planned"]]
    return choices.split("/")[number % len(choices.split("/"))] if kind == "any" else outage[what]


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout[:40])
def test_layout_is_read_unaided(read, layout):
    names, whats = zip(*(column.split("=") for column in layout.split(" | ")), strict=True)
    outages = list(invented_outages())
    text = io.StringIO()
    rows = [[cell(what, outage, number) for what in whats] for number, outage in enumerate(outages)]
    csv.writer(text).writerows([names, *rows])

    found = read(text.getvalue())

    timed = any(what == "S" or what == "Sms" or (what[0] == "S" and "%M" in what) for what in whats)
    lasts = any(what[0] == "E" or what in ("h", "min", "s", "clock", "span") for what in whats)
    expected = {
        "started_at": [o["S"] if timed else o["S"].replace(hour=0, minute=0) for o in outages],
        "duration_s": [o["s"] if lasts else None for o in outages],
        "planned": [o["planned"] and any(what.startswith("plan") for what in whats) for o in outages],
    }
    for what, field in FIELDS.items():
        if what in whats:
            expected[field] = [outage[what] for outage in outages]
        elif what in ("cust", "cost", "rep") or not any(each.startswith("any") for each in whats):
            expected[field] = [None] * len(outages)
    if "kw" not in whats:
        expected["power_kw"] = [None] * len(outages)
    wrong = [field for field, values in expected.items() if found.all(field) != values]
    assert not wrong, f"{wrong}: {found.notes}"
