"""One invented log in many containers, encodings and layouts gives the same rows."""

import csv
import datetime as dt
import gzip
import io

import duckdb
import pytest

from awaria.errors import InputError
from reading.books import workbook

HEADER = ["Lp.", "Kopalnia", "Data awarii", "Czas trwania [h]", "Przyczyna"]
ROWS = [
    ["1", "Bełchatów", "15.01.2024 06:30", "1,5", "Zużycie taśmy"],
    ["2", "Śląsk", "03.02.2024 14:05", "12,25", "Pęknięcie; łańcuch"],
    ["3", "Łęczna", "27.02.2024 23:50", "0,75", 'Zwarcie, "silnik"'],
]
STARTS = ["2024-01-15 06:30", "2024-02-03 14:05", "2024-02-27 23:50"]
SITES = ["Bełchatów", "Śląsk", "Łęczna"]
MOMENTS = [dt.datetime.fromisoformat(start) for start in STARTS]
HOURS = [1.5, 12.25, 0.75]


def text(rows=(HEADER, *ROWS), separator=";", end="\r\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end).writerows(rows)
    return out.getvalue()


def check(found, rows=None):
    assert (found.starts, found.hours, found.all("site")) == (STARTS, HOURS, SITES), found.notes
    assert not found.rejected
    assert rows in (None, found.all("source_row"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso8859-2", "cp852"]
)
def test_encodings(read, encoding):
    check(read(text().encode(encoding)))


@pytest.mark.parametrize("name", ["São João", "Müller Straße", "Besançon", "Peñón"])
def test_western_code_page(read, name):
    assert read(f"Site,Start\n{name},2024-01-15\n".encode("cp1252")).all("site") == [name]


def test_a_few_words_in_another_script_ask_for_the_encoding(read):
    content = "Site,Start\nСеверная,2024-01-15\n".encode("cp1251")
    with pytest.raises(InputError, match="--encoding"):
        read(content)
    assert read(content, encoding="cp1251").all("site") == ["Северная"]


@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), ("\t", "\r"), ("|", "\r\n"), (";", "\r\r\n")])
def test_separators_and_line_ends(read, separator, end):
    found = read(text(separator=separator, end=end))
    check(found, [2, 3, 4])
    assert found.all("cause") == [row[4] for row in ROWS]


def test_a_separator_after_every_cell(read):
    check(read(text([HEADER, *([*row, ""] for row in ROWS)])), [2, 3, 4])


def test_declared_separator_and_gzip(read):
    check(read(gzip.compress(("sep=;\n" + text()).encode())))


def test_parquet(read, tmp_path):
    path = tmp_path / "log.parquet"
    values = ", ".join(f"('{a}', timestamp '{b}', {c})" for a, b, c in zip(SITES, STARTS, HOURS, strict=True))
    duckdb.connect().execute(f"copy (from (values {values}) t(site, start, duration_h)) to '{path}'")
    check(read(path.read_bytes()))


def test_a_web_page_saved_as_xls(read):
    rows = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in (HEADER, *ROWS))
    check(read(f"<html><body><table>{rows}</table></body></html>"))


def test_quoted_line_ends_and_stray_quotes(read):
    found = read(
        'Start,Cause,Site\n2024-01-15,"two\nlines",A\n2024-01-16,"a 3\\" pipe",B\n2024-01-17,5" hose,C\n'
    )
    assert (found.all("site"), found.all("source_row")) == (["A", "B", "C"], [2, 3, 4])


def test_a_quote_never_closed_costs_at_most_its_row(read):
    rows = [f"2024-01-{day},{'never closed' if day == 16 else 'x'},A" for day in range(13, 23)]
    found = read("Start,Cause,Site\n" + "\n".join(rows).replace("never", '"never').replace("20,x", '20,"y"'))
    assert len(found) + len(found.rejected) == 10
    assert len(found) >= 9


def test_titles_dividers_totals_notes_and_filler(read):
    found = read(
        text(
            [
                ["Rejestr awarii za 2024 r."],
                ["Wydruk:", "01.03.2024"],
                [],
                HEADER,
                ["Styczeń 2024", "", "", "", ""],
                ROWS[0],
                ["Razem styczeń", "", "", "1,5", ""],
                [],
                HEADER,
                ["LUTY"],
                *ROWS[1:],
                ["", "Razem", "", "14,5", ""],
                ["0", "0", "0", "0", "0"],
                ["* dane wstępne, bez postojów planowych"],
                ["Sporządził:", "J. Nowak", "", "", ""],
            ]
        )
    )
    check(found, [6, 11, 12])
    assert found.skipped == 9


def test_short_and_long_rows_are_rejected(read):
    found = read(text([HEADER, ROWS[0], ROWS[0][:3], ROWS[1], [*ROWS[1], "extra"], ROWS[2]]))
    assert found.starts == STARTS
    assert [(row["source_row"], row["reason_code"]) for row in found.rejected] == [
        (3, "short_row"),
        (5, "long_row"),
    ]


def test_a_header_repeated_with_a_column_added(read):
    wider = [
        [row[0], extra, *row[1:]]
        for row, extra in zip([HEADER, *ROWS[1:]], ["Zmiana", "I", "II"], strict=True)
    ]
    check(read(text([HEADER, ROWS[0], *wider])), [2, 4, 5])


def test_a_row_of_units(read):
    rows = [[site, start, hours * 60] for site, start, hours in zip(SITES, STARTS, HOURS, strict=True)]
    check(read(text([["Site", "Start", "Duration"], ["", "", "min"], *rows])), [3, 4, 5])


def test_repeated_column_names(read):
    rows = [
        [site, at.date(), at.time(), *str(at + dt.timedelta(hours=hours)).split()]
        for site, at, hours in zip(SITES, MOMENTS, HOURS, strict=True)
    ]
    check(read(text([["Site", "Date", "Time", "Date", "Time"], *rows])))


def two_row_header():
    rows = [
        [n, site, at.date(), at.time(), end.date(), end.time()]
        for n, site, at, hours in zip((1, 2, 3), SITES, MOMENTS, HOURS, strict=True)
        for end in [at + dt.timedelta(hours=hours)]
    ]
    top = ["Lp.", "Kopalnia", "Początek awarii", None, "Koniec awarii", None]
    return [top, [None, None, "data", "godz.", "data", "godz."]], rows


def test_a_merged_header_on_two_rows_below_a_title(read):
    header, rows = two_row_header()
    content = workbook(
        ["A1:F1", "A3:A4", "B3:B4", "C3:D3", "E3:F3"], Awarie=[["KSIĄŻKA AWARII"], [], *header, *rows]
    )
    check(read(content), [5, 6, 7])


def test_a_row_that_numbers_the_columns(read):
    header, rows = two_row_header()
    check(read(workbook(Awarie=[*header, [1, 2, 3, 4, 5, 6], *rows])), [4, 5, 6])


def test_cells_merged_down_belong_to_each_record(read):
    rows = [
        ["Rejon", "Data", "Od", "Do", "Opis"],
        ["Północ", dt.date(2024, 1, 15), dt.time(6), dt.time(7), "a"],
        [None, None, dt.time(9), dt.time(11), "b"],
        [None, dt.date(2024, 1, 16), dt.time(9), dt.time(12), "c"],
        [None, None, None, None, "dalszy ciąg opisu"],
    ]
    found = read(workbook(["A2:A5", "B2:B3", "B4:B5"], Awarie=rows))
    assert found.starts == ["2024-01-15 06:00", "2024-01-15 09:00", "2024-01-16 09:00"]
    assert (found.hours, found.all("site")) == ([1, 2, 3], ["Północ"] * 3)


def test_date_cells_among_text_and_elapsed_time_cells(read):
    rows = [
        [SITES[0], MOMENTS[0], dt.time(1, 30)],
        [SITES[1], "03.02.2024 14:05", dt.timedelta(hours=12.25)],
        [SITES[2], 45349 + 1430 / 1440, "0:45"],
    ]
    check(read(workbook(Arkusz1=[["Zakład", "Początek", "Czas postoju"], *rows])))


def test_a_sheet_a_month_among_other_sheets(read):
    february = [[row[2], row[1], row[3], "x"] for row in (HEADER, *ROWS[1:])]
    found = read(
        workbook(
            Podsumowanie=[
                ["Kopalnia", "Liczba awarii", "Czas [h]"],
                ["Śląsk", 1, 12.25],
                ["Łęczna", 1, 0.75],
            ],
            Pusty=[],
            Styczeń=[HEADER, ROWS[0]],
            Luty=[["Awarie w lutym"], *february],
            Marzec=[HEADER],
            Słownik=[["Kod", "Przyczyna"], ["A", "Zużycie"], ["B", "Zwarcie"]],
        )
    )
    check(found, [2, 3, 4])
    assert found.all("source_sheet") == ["Styczeń", "Luty", "Luty"]


def test_a_summary_by_day_is_not_more_outages(read):
    summary = [["Data", "Liczba awarii", "Suma czasu [h]"], *([at.date(), 1, 2.5] for at in MOMENTS)]
    check(read(workbook(Dziennie=summary, Awarie=[HEADER, *ROWS])))


def test_a_table_away_from_the_corner_with_a_legend_beside_it(read):
    rows = [[None, None, *row] for row in (HEADER, *ROWS)]
    rows[1] += [None, "Legenda:"]
    rows[2] += [None, "A - awaria"]
    check(read(workbook(Arkusz1=[[], [], *rows])), [4, 5, 6])


def test_a_short_sheet_follows_the_date_order_of_a_long_one(read):
    found = read(
        workbook(
            A=[["Site", "Start"], ["N", "03/25/2024"], ["N", "03/26/2024"]],
            B=[["Start", "Site", "Cause"], ["04/05/2024", "N", "x"]],
        )
    )
    assert found.starts[-1] == "2024-04-05 00:00"


def test_sheet_picks_one(read):
    content = workbook(A=[HEADER, ROWS[0]], B=[HEADER, ROWS[1]])
    assert read(content, sheet="b").starts == STARTS[1:2]
    with pytest.raises(InputError, match='"A", "B"'):
        read(content, sheet="C")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (b"Site,Start\n", "no rows"),
        (b"%PDF-1.7 ...", "PDF"),
        (bytes(range(256)) * 9, "neither text nor a workbook"),
        (b'[{"start": "2024-01-01"}]', "JSON"),
        (b"A,2024-01-15 10:00\nB,2024-01-16 10:00\n", "header"),
        (b"Name,Price\nTea,3\nMilk,2\n", "--map start"),
        (b"Name,Export date\nTea,2024-01-15\n", "--map start"),
        (b"Year,Day of month\n2024,15\n", "--map start"),
        (b"Alpha,Beta\n2024-01-15,2024-02-15\n", "--map start"),
        (workbook(A=[HEADER, *ROWS])[:900], "damaged"),
        (gzip.compress(text().encode())[:-20], "damaged"),
        (b"PAR1 no more", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_log_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
