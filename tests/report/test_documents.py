"""The three files, for logs of every shape and for awkward names."""

import datetime as dt
import html
import io
import re
import shutil
from functools import cache

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from awaria import AwariaError, Workspace
from support import analysed, one, random_log, write_table

NAMES = [
    "<script>alert(1)</script>",
    "R&D #1 $x$ [old]",
    '=SUM(A1) "Łąka"',
    "#panic('x') @ref *b* \\n",
    "O'Neil_{1} 50%",
]


def page_of(folder):
    return (folder / "reports" / "report.html").read_text(encoding="utf-8")


def words_of(page):
    return html.unescape(re.sub(r"<[^>]+>", " ", re.sub(r"<(style|script)\b.*?</\1>", "", page, flags=re.S)))


def pages_of(folder):
    return _texts((folder / "reports" / "report.pdf").read_bytes())


@cache
def _texts(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def check_whole(folder):
    """What holds for every report. Returns the findings."""
    page, pages = page_of(folder), pages_of(folder)
    assert len(page.encode()) < 5_000_000
    assert len(pages) <= 20
    for text in (words_of(page), *pages):
        assert not re.search(r"\b(nan|NaN|inf|None|NaT)\b|0[.,]0{7}", text)
    assert not re.search(r"</h[23]>\s*(</section>|<h2)|</h3>\s*<h3", page)
    assert not re.search(r'(src|href)="(?!#|data:)', page)
    return re.findall(r"<li><strong>(.*?)</strong>", page)


def test_the_demos_report(demo):
    findings, pages = check_whole(demo), pages_of(demo)
    assert 3 <= len(findings) <= 5
    worst = one(Workspace(demo), "from site_ranking where rank = 1")
    assert findings[0].startswith(f"Kamienna has {worst['ratio']:.1f} times")
    for words in ("Ranking", "What changed", "How far the data can be trusted", "simulated"):
        assert words in pages[0]
    assert pages[1].startswith("Contents")
    assert all(f"{number} / {len(pages)}" in text for number, text in enumerate(pages, start=1))
    assert re.findall(r'<section id="(\w+)"', page_of(demo)) == [
        "summary", "last_period", "sites", "mending", "losses", "patterns", "classes", "outlook", "supply",
        "systems", "appendix",
    ]  # fmt: skip
    for page in PdfReader(demo / "reports" / "report.pdf").pages:
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        assert not page.images


def test_the_workbook_is_typed_and_whole(demo):
    book = openpyxl.load_workbook(demo / "reports" / "report.xlsx")
    assert all(sheet.freeze_panes == "A2" for sheet in book)
    views = Workspace(demo).sql("select distinct view_name from duckdb_views() where not internal")[
        "view_name"
    ]
    assert {*views, "worst_assets", "system_cut_sets"} <= set(book.sheetnames)
    header, *rows = book["site_ranking"].values
    ranking = Workspace(demo).sql("from site_ranking")
    assert pd.DataFrame(rows, columns=header)["ratio"].tolist() == pytest.approx(ranking["ratio"].tolist())
    assert isinstance(book["failure_counts"]["C2"].value, dt.datetime)


def test_a_sites_own_report_in_polish(demo, tmp_path):
    folder = shutil.copytree(demo, tmp_path / "copy")
    written = Workspace(folder).report(lang="pl", site="kamienna")
    assert folder / "reports" / "sites" / "report_Kamienna.pdf" in written
    assert check_whole(folder)[0].startswith("Kamienna ma 1,")
    text = words_of(page_of(folder))
    for term in ("ntensywność uszkodzeń", "spółczynnik zawodności", "czas odnowy", "rozkład Pólya"):
        assert term in text
    assert not re.search(r"\b(the|and|failures|of)\b", text)
    assert set(pd.read_excel(folder / "reports" / "report.xlsx", "Przerwy")["Obiekt"]) == {"Kamienna"}
    fleet = PdfReader(folder / "reports" / "report_fleet.pdf").pages[0].extract_text()
    assert fleet.splitlines()[0] == "Raport niezawodności"
    with pytest.raises(AwariaError, match="nearest are: Kamienna"):
        Workspace(folder).report(site="Kamiena")


def test_names_come_out_as_typed(tmp_path):
    log = pd.read_csv(random_log(tmp_path / "log.csv", NAMES, 30))
    log.assign(device_class=[*NAMES[1:3]] * 75, cause=NAMES * 30).to_csv(tmp_path / "log.csv", index=False)
    analysed(tmp_path, tmp_path / "log.csv").report()
    check_whole(tmp_path)
    page = page_of(tmp_path)
    assert page.count("<script") == 1
    ranking_chart = html.unescape(re.search(r"<svg.*?</svg>", page, re.S)[0])
    cells = {html.unescape(cell) for cell in re.findall(r"<td>([^<]*)</td>", page)}
    sheet = openpyxl.load_workbook(tmp_path / "reports" / "report.xlsx")["site_ranking"]
    assert {(cell.value, cell.data_type) for cell in sheet["A"][1:]} == {(name, "s") for name in NAMES}
    for name in NAMES:
        assert name in cells
        assert f">{name}</text>" in ranking_chart
        assert all(name in text for text in pages_of(tmp_path)[:2])


def test_one_row_is_too_little_and_says_so(tmp_path):
    analysed(tmp_path, write_table(tmp_path / "log.csv", "start", [("2024-05-17",)])).report()
    assert check_whole(tmp_path) == []
    assert "too little data" in pages_of(tmp_path)[0]


def test_nothing_but_dates_over_twenty_years(tmp_path):
    log = pd.read_csv(random_log(tmp_path / "log.csv", ["x"], 400, days=7300, first="2001-01-01"))
    log["start"].str[:10].to_csv(tmp_path / "log.csv", index=False)
    analysed(tmp_path, tmp_path / "log.csv").report()
    assert check_whole(tmp_path) == []
    assert "Nothing in this log stands out from chance" in pages_of(tmp_path)[0]
    assert "A site column: the ranking of sites." in words_of(page_of(tmp_path))


@pytest.mark.parametrize(
    ("failures", "headline"),
    [
        ([100, 100, 1, 1], "The sites differ, but doubts about the records leave none with a verdict."),
        ([22, 10], "There are too few failures for a verdict on any site."),
        ([10_400, 9_600], "The sites differ too little for a verdict."),
    ],
)
def test_sites_that_differ_are_not_called_alike_for_want_of_a_verdict(tmp_path, failures, headline):
    log = tmp_path / "log.csv"
    sites = [pd.read_csv(random_log(log, [f"Site {n}"], k, seed=n)) for n, k in enumerate(failures)]
    pd.concat(sites).to_csv(log, index=False)
    analysed(tmp_path, log).report()
    assert check_whole(tmp_path) == []
    assert headline in words_of(page_of(tmp_path))
    assert "cannot be told apart" not in words_of(page_of(tmp_path))
    assert (">no verdict</td>" in page_of(tmp_path)) == (1 in failures)


def test_sites_whose_names_differ_in_signs_keep_their_own_copies(tmp_path):
    workspace = analysed(tmp_path, random_log(tmp_path / "log.csv", ["Pit 1/2", "Pit 1.2"], 3))
    first, second = (set(workspace.report(site=site)[3:]) for site in ("Pit 1/2", "Pit 1.2"))
    assert len(first | second) == len(list((tmp_path / "reports" / "sites").iterdir())) == 6


def test_a_sites_report_has_that_sites_period(tmp_path):
    logs = [
        random_log(tmp_path / "a.csv", ["Old"], 400, days=1460),
        random_log(tmp_path / "b.csv", ["New"], 200, days=365, first="2024-01-01"),
    ]
    analysed(tmp_path, *logs).report(site="New")
    assert re.search(r"New \d January 2024 to \d+ December 2024", pages_of(tmp_path)[0])
    assert "January 2021 to" in PdfReader(tmp_path / "reports" / "report_fleet.pdf").pages[0].extract_text()


def test_many_rejected_rows_are_all_counted(tmp_path):
    rows = [(f"2024-05-{n % 28 + 1:02d} 10:{n // 28:02d}",) for n in range(800)] + [("99/99/9999",)] * 700
    analysed(
        tmp_path, write_table(tmp_path / "log.csv", "start,site", [(*row, "A") for row in rows])
    ).report()
    assert "8 of 700 rows" in " ".join(pages_of(tmp_path))
    assert "600 of 700 rows" in words_of(page_of(tmp_path))


def test_five_hundred_like_sites_in_a_week(tmp_path):
    log = random_log(tmp_path / "log.csv", [f"Site {number}" for number in range(500)], 3, days=7)
    analysed(tmp_path, log).report()
    assert check_whole(tmp_path) == []
    assert "The sites cannot be told apart." in words_of(page_of(tmp_path))
    assert "12 of 500 rows" in " ".join(pages_of(tmp_path))


def test_a_report_that_fails_leaves_the_last_one(tmp_path, monkeypatch):
    workspace = analysed(tmp_path, random_log(tmp_path / "log.csv", ["North"], 5))
    before = {path: path.read_bytes() for path in workspace.report()}

    def full_disk(path, *_):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("awaria.report.publish.render_workbook", full_disk)
    with pytest.raises(AwariaError, match="No space left"):
        workspace.report(lang="pl")
    assert {path: path.read_bytes() for path in (tmp_path / "reports").iterdir()} == before
