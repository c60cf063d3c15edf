"""The HTML report in a real browser."""

import pytest

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def page(browser, demo):
    page, trouble = browser.new_page(offline=True), []
    address = (demo / "reports" / "report.html").as_uri()
    page.on("pageerror", lambda error: trouble.append(error))
    page.on(
        "request", lambda request: request.url.startswith((address, "data:")) or trouble.append(request.url)
    )
    page.goto(address)
    yield page
    assert trouble == []


def test_a_table_sorts_and_filters(page):
    table = page.locator(".table", has_text="League table")
    table.get_by_role("button", name="Failures").click()
    counts = [int(text) for text in table.locator("td:nth-child(3)").all_inner_texts()]
    assert counts == sorted(counts)
    assert min(counts) < 100 < max(counts)
    table.get_by_role("searchbox").fill("kamien")
    assert table.locator("tbody tr:visible td:nth-child(2)").all_inner_texts() == ["Kamienna"]


def test_navigation_and_text_alternatives(page):
    page.get_by_role("link", name="Outlook").click()
    assert 0 <= page.locator("#outlook h2").bounding_box()["y"] < 150
    labels = page.locator("svg").evaluate_all(
        "charts => charts.map(chart => chart.getAttribute('aria-label'))"
    )
    assert len(labels) > 10
    assert all(len(label) > 20 for label in labels)


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
